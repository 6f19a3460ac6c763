import os
import re
import subprocess
import sys
from contextlib import contextmanager

import pytest

from browsers import CHROMIUM, launched
from hullgeom.core.wording import in_a_command


@pytest.fixture(autouse=True)
def with_flags_in_messages():
    """The workbench runs as a command."""
    with in_a_command():
        yield


@contextmanager
def served(folder, *arguments):
    """The address of a workbench that runs in a folder. It must end quietly, and leave no temporary file."""
    (temporary := folder / "temporary").mkdir()
    command = [sys.executable, "-m", "hullgeom", "open", *map(str, arguments), "--no-browser"]
    environment = os.environ | {"TMPDIR": str(temporary), "HULLGEOM_TRACEBACK": "1"}
    with (
        (folder / "errors.log").open("w+") as errors,
        subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True
        ) as server,
    ):
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/\?token=\S{32}", server.stdout.readline())[0]
        finally:
            server.terminate()
            server.wait(60)
    assert (server.returncode, (folder / "errors.log").read_text(), list(temporary.iterdir())) == (0, "", [])


@pytest.fixture(scope="session")
def serve():
    return served


@pytest.fixture
def workbench(tmp_path):
    """Starts a workbench in the test's folder, and gives its page in Chromium at a laptop's size."""
    if CHROMIUM is None:
        pytest.skip("It needs Chromium.")

    @contextmanager
    def start(*arguments):
        with served(tmp_path, *arguments) as address, launched() as browser:
            page, faults, site = browser.new_page(viewport={"width": 1366, "height": 680}), [], address.split("?")[0]
            page.set_default_timeout(120_000)
            for event in ("pageerror", "dialog"):
                page.on(event, faults.append)
            page.on("request", lambda sent: sent.url.startswith((site, "data:")) or faults.append(sent.url))
            page.goto(address)
            page.wait_for_function("window.did_handshake")
            yield page
            assert faults == []

    return start
