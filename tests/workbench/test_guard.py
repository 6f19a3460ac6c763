"""The server of a real `hullgeom open`, asked without a browser."""

import http.client
import socket
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest
from click.testing import CliRunner

import hullgeom
from hullgeom.cli.main import app

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def server(serve, tmp_path_factory):
    with serve(folder := tmp_path_factory.mktemp("served")) as address:
        parts = urlsplit(address)

        def ask(path, headers=(), method="GET", body=None):
            connection = http.client.HTTPConnection("127.0.0.1", parts.port, timeout=60)
            try:
                connection.request(method, path, body, dict(headers))
                response = connection.getresponse()
                return SimpleNamespace(status=response.status, headers=response.headers, text=response.read().decode())
            finally:
                connection.close()

        welcome = ask(f"/?{parts.query}")
        own = {"Cookie": welcome.headers["Set-Cookie"].partition(";")[0], "Origin": f"http://{parts.netloc}"}
        yield SimpleNamespace(ask=ask, welcome=welcome, own=own, port=parts.port, query=parts.query, folder=folder)


def test_the_token_is_exchanged_for_a_cookie_that_scripts_cannot_read(server):
    assert (server.welcome.status, server.welcome.headers["Location"]) == (303, "/")
    assert "HttpOnly" in server.welcome.headers["Set-Cookie"]
    page = server.ask("/", server.own)
    assert page.status == 200
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]


def test_it_listens_on_the_loopback_address_alone(server):
    listening = [connection.laddr for connection in psutil.net_connections() if connection.status == "LISTEN"]
    assert [address.ip for address in listening if address.port == server.port] == ["127.0.0.1"]


@pytest.mark.parametrize(
    "path", ["/", "/?token=", "/?token=wrong", "/?token=%C3%A9", "/handouts/a", SOCKET + "polling"]
)
def test_nothing_is_served_without_the_token(server, path):
    assert server.ask(path).status == 403
    assert server.ask(path, {"Cookie": f"hullgeom-{server.port}=wrong"}).status == 403


@pytest.mark.parametrize(
    "other",
    [{"Host": "ships.example"}, {"Host": "127.0.0.1:1"}, {"Origin": "http://127.0.0.1:1"}, {"Origin": "null"}],
    ids=str,
)
def test_another_host_or_origin_is_refused_even_with_the_token_and_on_the_socket(server, other):
    assert server.ask(f"/?{server.query}", server.own | other).status == 403
    assert server.ask(SOCKET + "polling", server.own | other).status == 403
    assert server.ask(SOCKET + "websocket", server.own | UPGRADE | other).status == 403
    assert server.ask("/uploads/0123abcd?name=a.stl", server.own | other, "PUT", b"a").status == 403


def test_the_socket_needs_both_the_cookie_and_the_origin(server):
    assert server.ask(SOCKET + "websocket", server.own | UPGRADE).status == 101
    for header in server.own:
        assert server.ask(SOCKET + "websocket", {header: server.own[header]} | UPGRADE).status == 403


def test_an_upload_is_stored_in_its_drop_and_one_that_is_too_large_is_refused_unread(server):
    assert server.ask("/uploads/0123abcd?name=ship/a.stl", server.own, "PUT", b"a").status == 204
    assert server.ask("/uploads/0123abcd?name=../b.stl", server.own, "PUT", b"a").status == 400
    large = server.ask("/uploads/0123abcd?name=c.stl", server.own | {"Content-Length": "1000000001"}, "PUT")
    assert (large.status, "1000 MB" in large.text) == (400, True)
    assert server.ask(SOCKET + "polling", server.own | {"Content-Length": "2000000"}, "POST").status == 413
    assert [path.parts[-3:] for path in server.folder.rglob("*.stl")] == [("0123abcd", "ship", "a.stl")]


def test_the_command_says_why_it_cannot_start(tmp_path, monkeypatch):
    def refusal(*arguments):
        with pytest.raises(hullgeom.InputError) as error:
            CliRunner().invoke(app, ["open", *map(str, arguments), "--no-browser"], catch_exceptions=False)
        return str(error.value)

    (tmp_path / "ship.toml").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Give another --port" in refusal("--port", taken.getsockname()[1])
    assert "from 0 to 65535" in refusal("--port", 70000)
    assert "no such file" in refusal(tmp_path / "a.stl")
    assert "Give the file too" in refusal("--units", "mm")
    assert "under [hull]" in refusal(tmp_path / "ship.toml", "--units", "mm")
    monkeypatch.setattr("hullgeom.workbench.launch.find_spec", lambda _: None)
    assert 'pip install ".[app]"' in refusal()
