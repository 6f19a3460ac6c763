"""The booklet's 3D view, as Chromium shows it."""

import base64
import io
import json
import re
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from jinja2 import Environment, FileSystemLoader
from PIL import Image
from pytest import approx

import hullgeom
from browsers import CHROMIUM, launched
from hullgeom.report.booklet import scene as scenes
from vessels import condition, house, plain_gz, space, table

ODD = "=1+$x^$ <b>Ω&amp;油舱</script><img src=x onerror=alert(1)>"
FUNNEL = [[20, 16], [20, 20], [24, 20], [24, 16]]
NO_WEBGL = "HTMLCanvasElement.prototype.getContext = () => null"
TEMPLATES = Path(scenes.__file__).parent
in_chromium = pytest.mark.skipif(CHROMIUM is None, reason="It needs Chromium.")


@pytest.fixture(scope="module")
def ship(ship_file):
    """The barge, with a house aft, a funnel, and one tank amidships."""
    path = ship_file(
        space(ODD, x=[40, 60], y=[-5, 5], z=[0, 4], density=1, group=ODD),
        house("house", [15, 30], 16, half=4, buoyant=False),
        table("windage", "funnel", profile=FUNNEL),
        condition("by the bow", cog=(55, 0, 6)),
        condition(ODD, mass=9850, fill='"=*" = 50', free_surface="moment"),
        top=f"name = '{ODD}'",
    )
    return hullgeom.load_ship(path)


@pytest.fixture(scope="module")
def view(ship, tmp_path_factory):
    return view_of(ship, tmp_path_factory.mktemp("view") / "a.html")


def view_of(model, path):
    """Write a page that holds the view alone."""
    template = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True).get_template("view.html")
    view = template.render(document={"scene": scenes.scene_of(model, 1.025)})
    path.write_text(f'<!doctype html><meta charset="utf-8">{view}', encoding="utf-8")
    return path


@contextmanager
def opened(path, script=None, **options):
    """The page, which must ask for nothing but itself, and raise no error and no dialog."""
    seen = []
    with launched() as browser:
        page = browser.new_page(**options)
        page.set_default_timeout(60_000)
        for event in ("pageerror", "dialog", "request"):
            page.on(event, lambda what: seen.append(getattr(what, "url", what)))
        if script:
            page.add_init_script(script)
        page.goto(path.as_uri())
        yield page
    assert [each for each in seen if not str(each).startswith("data:")] == [path.as_uri()]


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def heel_to(page, degrees):
    page.fill("#heel", str(degrees))
    settle(page)


def colours(page):
    """Where the picture has the red of the bottom, the blue-grey of the topsides, and the orange of the liquid."""
    settle(page)
    picture = page.locator("#view canvas").screenshot(style="#marks, #pointed { display: none }")
    red, green, blue = np.array(Image.open(io.BytesIO(picture)).convert("RGB"), dtype=int).transpose(2, 0, 1)
    return {
        "bottom": (red > green + 50) & (abs(green - blue) < 30),
        "topsides": (blue > red + 25) & (green > red + 10) & (blue < 215),
        "liquid": (red > green + 30) & (green > blue + 30),
    }


def mark(page, parent, letter):
    return np.array([float(page.get_attribute(f"{parent} .at-{letter}", name)) for name in ("cx", "cy")])


def unpacked(packed):
    counts = np.frombuffer(base64.b64decode(packed["data"]), f"<u{packed['bytes']}").reshape(-1, len(packed["low"]))
    return packed["low"] + packed["step"] * counts


def test_the_scene_has_the_house_and_the_windage_profile_in_their_places(ship):
    house_points, funnel_points = (unpacked(mesh["points"]) for mesh in scenes.scene_of(ship, 1.025)["houses"])
    assert [*house_points.min(axis=0), *house_points.max(axis=0)] == approx([15, -4, 10, 30, 4, 16])
    assert [*funnel_points.min(axis=0), *funnel_points.max(axis=0)] == approx([20, -0.2, 16, 24, 0.2, 20])


@pytest.mark.long
def test_the_view_of_a_tanker_with_all_its_tanks_is_under_half_a_megabyte():
    tanker = hullgeom.load_ship(Path(__file__).parents[3] / "samples/tanker37000/ship.toml")
    scripts = sum(path.stat().st_size for path in TEMPLATES.glob("view*"))
    assert scripts + len(json.dumps(scenes.scene_of(tanker, 1.025), separators=(",", ":"))) < 500_000


@pytest.mark.long
@in_chromium
def test_a_heel_to_starboard_sinks_the_right_side_seen_from_aft_and_the_lever_is_drawn_to_scale(view):
    with opened(view) as page:
        page.select_option("#case", label=ODD)
        page.click("[data-eye=aft]")
        lever = plain_gz(30, 10250, (0, (9850 * 6 + 400 + 20 * 10**3 / 12) / 10250))
        for sign, side in ((1, "starboard"), (-1, "port")):
            heel_to(page, 30 * sign)
            assert page.inner_text("#reading").startswith(f"Heel 30° to {side}, GZ {sign * lever:.3f} m, trim 0.00 m.")
            shown, (at_b, _) = colours(page), mark(page, "#marks", "B")
            wet, dry = (np.nonzero(shown[name])[1].mean() for name in ("bottom", "topsides"))
            assert sign * (wet - dry) > 20
            assert wet == approx(at_b, abs=4)  # B is the centre of the wetted transom.

            outline = np.array(re.findall(r"([\d.]+),[\d.]+", page.get_attribute("#section .outline", "d")), float)
            scale = np.ptp(outline) / (20 * np.cos(np.radians(30)) + 10 * np.sin(np.radians(30)))
            drawn = (mark(page, "#section", "B") - mark(page, "#section", "G"))[0] / scale
            assert drawn == approx(sign * lever, abs=2e-3)


@pytest.mark.long
@in_chromium
def test_a_trim_by_the_bow_sinks_the_right_end_seen_from_starboard(view, ship):
    trim = hullgeom.gz_curve(ship.hull, displacement=10250, cog=(55, 0, 6), heels=[0]).trim[0]
    with opened(view) as page:
        page.click("[data-eye=side]")
        assert f"trim {-trim:.2f} m by the bow" in page.inner_text("#reading")
        drafts = colours(page)["bottom"].sum(axis=0)
        columns = np.flatnonzero(drafts > 5)[20:-20]
        assert np.polyfit(columns, drafts[columns], 1)[0] == approx(-trim / 100, rel=0.02)
        assert mark(page, "#marks", "B")[0] == approx(mark(page, "#marks", "G")[0], abs=0.01)


@pytest.mark.long
@in_chromium
def test_a_see_through_hull_shows_a_level_liquid_and_names_its_tank_as_text(view):
    with opened(view) as page:
        page.select_option("#case", label=ODD)
        page.click("[data-eye=aft]")
        heel_to(page, 15)
        solid = colours(page)
        assert not solid["liquid"].any()
        page.select_option("#hull-style", "see-through")
        assert colours(page)["liquid"].any()

        page.select_option("#hull-style", "hidden")
        liquid = colours(page)["liquid"]
        rows, columns = np.nonzero(liquid)
        assert liquid.sum() / solid["bottom"].sum() == approx(20 / 100, rel=0.1)
        assert liquid[rows.min() + 2].sum() > 0.9 * np.ptp(columns)
        page.locator("#view canvas").hover(position={"x": columns.mean(), "y": rows.mean()})
        assert page.text_content("#pointed") == f"{ODD}: 50 % full"
        page.locator("#view canvas").hover(position={"x": 5, "y": 5})
        assert page.is_hidden("#pointed")


@pytest.mark.long
@in_chromium
def test_a_drag_turns_the_ship_and_the_wheel_and_a_pinch_zoom(view):
    def apart():
        settle(page)
        return np.linalg.norm(mark(page, "#marks", "G") - mark(page, "#marks", "B"))

    with opened(view, has_touch=True) as page:
        page.click("[data-eye=side]")
        page.locator("#view").hover()
        box, level = page.locator("#view").bounding_box(), apart()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.down()
        page.mouse.move(x, y + 150, steps=2)
        page.mouse.up()
        assert apart() == approx(level * np.cos(np.radians(60)), rel=0.02)
        page.click("[data-eye=side]")
        fingers = page.context.new_cdp_session(page)
        for kind, gap in (("touchStart", 40), ("touchMove", 80), ("touchEnd", 0)):
            points = [{"x": x + side * gap, "y": y} for side in (-1, 1) if gap]
            fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            settle(page)
        assert apart() == approx(2 * level, rel=0.02)
        page.mouse.move(x, y)
        page.mouse.wheel(0, 200)
        assert apart() < 1.8 * level


@pytest.mark.long
@in_chromium
def test_without_webgl_the_page_says_so_and_a_bare_hull_keeps_its_two_panels_with_kn(barge, tmp_path):
    with opened(view_of(barge, tmp_path / "a.html"), NO_WEBGL) as page:
        assert page.is_visible("#no-webgl") and page.is_hidden("#view") and page.is_hidden("#hull-style")
        heel_to(page, 10)
        draft = float(re.match(r"Draft ([\d.]+)", page.inner_text("#case option:checked"))[1])
        assert f"KN {plain_gz(10, 2050 * draft, (0, 0)):.3f} m" in page.inner_text("#reading")
        assert mark(page, "#section", "B")[0] > mark(page, "#section", "K")[0]
        page.locator("#curve text", has_text=re.compile("^40$")).click()
        assert page.input_value("#heel") == "40"
        page.locator("#curve text", has_text=re.compile("^20$")).hover()
        assert page.text_content("#curve .pointed") == f"KN {plain_gz(20, 2050 * draft, (0, 0)):.3f} m at 20°"


@pytest.mark.long
@in_chromium
def test_the_whole_booklet_needs_no_network_and_shows_its_pictures_and_its_view(ship, tmp_path):
    hullgeom.save_report(ship, tmp_path / "a.html")
    with opened(tmp_path / "a.html") as page:
        assert page.inner_text("h1").startswith(ODD)
        assert page.evaluate("[...document.images].every((each) => each.naturalWidth > 0)")
        assert colours(page)["bottom"].sum() > 1000
