import hashlib
import io

import pytest
from pytest import approx

import hullgeom
from browsers import CHROMIUM, launched
from vessels import condition, plain_gz, space, table

ODD = "=1+$x^$ <b>Ω&amp;油舱</script><img src=x onerror=alert(1)>"
EYE = "document.getElementById('view')._fullLayout.scene._scene.getCamera().eye"


@pytest.fixture(scope="module")
def written(ship_file, tmp_path_factory):
    folder = tmp_path_factory.mktemp("booklet")
    path = ship_file(
        "[rules]\ndamage = ['marpol-28']\n[freeboard]\ntype = 'A'",
        space(ODD, x=[40, 60], y=[-5, 5], z=[0, 4], density=1, cargo=True, group=ODD),
        table("openings", "vent", at=[50, 8, 11]),
        condition("dry"),
        condition(ODD, mass=9850, fill='"=*" = 50', free_surface="moment"),
        table("damages", "hold", spaces=[ODD]),
        top=f"name = '{ODD}'",
    )
    ship = hullgeom.load_ship(path)
    booklet = hullgeom.save_report(ship, [folder / "a.html", folder / "a.pdf"])
    return ship, booklet, folder, hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.long
@pytest.mark.skipif(CHROMIUM is None, reason="It needs Chromium.")
def test_the_page_needs_no_network_and_its_view_follows_the_slider(written):
    from PIL import Image
    from playwright.sync_api import expect

    url, seen = (written[2] / "a.html").as_uri(), []
    with launched() as browser:
        page = browser.new_page()
        page.set_default_timeout(60_000)
        for event in ("pageerror", "dialog", "request"):
            page.on(event, lambda what: seen.append(getattr(what, "url", what)))
        page.goto(url)
        assert page.inner_text("h1").startswith(ODD)
        assert page.evaluate("[...document.images].every((each) => each.naturalWidth > 0)")
        upright = page.locator("#view").screenshot()
        assert len(Image.open(io.BytesIO(upright)).getcolors(1 << 24)) > 50

        page.select_option("#case", label=ODD)
        page.fill("#heel", "30")
        lever = plain_gz(30, 10250, (0, (9850 * 6 + 400 + 20 * 10**3 / 12) / 10250))
        expect(page.locator("#reading")).to_contain_text(f"Heel 30°, GZ {lever:.3f} m", timeout=60_000)
        at_g, at_b = page.evaluate("document.getElementById('section').data.find((each) => each.name == 'lever').x")
        assert at_g - at_b == approx(lever, abs=1e-3)
        assert page.locator("#view").screenshot() != upright

        eye, box = page.evaluate(f"{EYE}.y"), page.locator("#view").bounding_box()
        for _ in range(3):  # Plotly misses a drag that comes at once after it has drawn.
            page.mouse.move(box["x"] + 100, box["y"] + 100)
            page.mouse.down()
            page.mouse.move(box["x"] + 160, box["y"] + 100, steps=3)
            page.mouse.up()
            page.wait_for_timeout(400)
        page.wait_for_function(f"Math.abs({EYE}.y - {eye}) > 0.01")
    assert [each for each in seen if not str(each).startswith("data:")] == [url]
