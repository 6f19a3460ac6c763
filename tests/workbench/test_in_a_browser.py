"""The page, by real clicks in Chromium. Each figure is held against a closed form or the page's own command."""

import base64
import io
import json
import math
import shlex
import tomllib

import ezdxf
import numpy as np
import pytest
import trimesh
from click.testing import CliRunner
from PIL import Image
from playwright.sync_api import expect
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from shapes import box_mesh
from sketches import BODY, DEPTH, VOLUME, half_breadth, quarter, saved, station_numbers, three_views

pytestmark = pytest.mark.long
expect.set_options(timeout=120_000)

SHEET = "getElement(document.querySelector('.sheet-view')).sheet"
STAGE = "getElement(document.querySelector('.hull-view')).stage"
ODD = "<img src=x onerror=alert(1)>{{7*7}}`${1}`"
SHIP = f"""# The barge.
format = 1
name = "{ODD}"

[hull]
file = "barge.stl"  # Drawn in 2024.

[[spaces]]
name = "{ODD}"
x = [40, 60]
y = [-5, 5]
z = [0, 4]
density = 1.0

[[spaces]]
name = "hold"
x = [30, 70]
z = [4, 10]
permeability = 1.0

[[conditions]]
name = "trial"
weights = [
  {{ name = "ship", mass = 9850, cog = [50, 0, 6], extent = [0, 100] }},  # As inclined.
]
fill = {{ "<*" = {{ percent = 100, density = 0.8 }} }}

# The yard's worst case.
[[damages]]
name = "amidships"
spaces = ["hold"]
"""


def drop(page, *files):
    """Drop files on the page, as from a file manager."""
    named = [(file.name, base64.b64encode(file.read_bytes()).decode()) for file in files]
    transfer = page.evaluate_handle(
        """(named) => {
          const transfer = new DataTransfer();
          const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt());
          for (const [name, text] of named) transfer.items.add(new File([bytesOf(text)], name));
          return transfer;
        }""",
        named,
    )
    page.dispatch_event(".frame", "drop", {"dataTransfer": transfer})


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def choose(page, label, option):
    page.get_by_label(label, exact=True).click()
    page.get_by_role("option", name=option).first.click()


def enter(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")


def cell(page, label, column=1):
    return page.locator(".readout tr", has=page.get_by_text(label, exact=True)).first.locator("td").nth(column)


def download(page, button, folder):
    with page.expect_download() as event:
        click(page, button)
    event.value.save_as(file := folder / event.value.suggested_filename)
    return file


def run_the_commands(page, *more):
    """What each command on the page prints, in the current folder."""
    lines = [line for line in page.locator(".command .lines").inner_text().splitlines() if not line.startswith("#")]
    return [json.loads(CliRunner().invoke(app, [*shlex.split(line)[1:], *more, "--json"]).stdout) for line in lines]


def click_on_the_sheet(page, point):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    x, y = page.locator(".sheet-view").evaluate(
        """(element, [x, y]) => {
          const { sheet } = getElement(element);
          return sheet.onScreen(x - sheet.data.origin[0], y - sheet.data.origin[1]);
        }""",
        list(map(float, point)),
    )
    page.locator(".sheet-view canvas").click(position={"x": x, "y": y})


def mark(page, point, role, position):
    click_on_the_sheet(page, point)
    expect(page.locator(".picked")).to_contain_text("1 curve on UNUSED")
    choose(page, "Role", role)
    page.get_by_label("Position x").fill(f"{position:g}")
    click(page, "Apply")
    expect(page.locator(".picked")).to_contain_text(f"STATION {position:g}")


def share_of_the_view(page, is_of_the_colour):
    red, green, blue = np.array(Image.open(io.BytesIO(page.locator(".hull-view").screenshot())).convert("RGB"), int).T
    return is_of_the_colour(red, green, blue).mean()


def is_red(red, green, blue):
    return (red > green + 25) & (red > blue + 10)


def test_a_drawing_is_dropped_a_curve_is_corrected_and_the_stl_has_the_right_volume(workbench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The office has put the section at x = 8 on the layer of another station.
    hullgeom.trace(saved(tmp_path / "a.dxf", three_views(), station_numbers()), plan := tmp_path / "plan.dxf")
    document = ezdxf.readfile(plan)
    for entity in document.modelspace().query('LWPOLYLINE[layer=="STATION 8"]'):
        if len(entity) > 2:
            entity.dxf.layer = "STATION 5"
    document.save()

    with workbench() as page:
        drop(page, plan)
        expect(page.locator(".finding.warning", has_text="sheet-differs")).to_be_visible()
        assert float(cell(page, "Enclosed volume").inner_text()) > 1.005 * VOLUME
        page.locator(".finding.warning", has_text="sheet-differs").click()
        click(page, "Correct it on the drawing")
        expect(page.locator(".legend")).to_contain_text("Drawn, but not on the hull")
        whole = page.wait_for_function(f"{SHEET}.scale").json_value()
        click(page, "Body plan")
        page.wait_for_function(f"{SHEET}.scale > {whole}")
        click_on_the_sheet(page, quarter(-half_breadth(8))[20] + (BODY, 0))
        expect(page.locator(".picked")).to_have_text("1 curve on STATION 5")
        enter(page, "Position x, m, or a list", "8,5")
        expect(page.locator(".banner")).to_contain_text("one position or two")
        page.get_by_label("Position x").fill("8")
        click(page, "Apply")
        expect(cell(page, "Drawn curves reproduced")).to_have_text("100.0")
        assert float(cell(page, "Enclosed volume").inner_text()) == approx(VOLUME, rel=1e-3)
        expect(page.get_by_text("Not saved")).to_be_visible()

        marked = download(page, "Save the marked DXF", tmp_path)
        expect(page.get_by_text("Not saved")).to_be_hidden()
        assert marked.name == "plan_marked.dxf"
        expect(cell(page, "Enclosed volume")).to_have_text(f"{run_the_commands(page)[0]['volume']:.2f}")

        click(page, "Export", "tab")
        stl = download(page, "Download", tmp_path / "downloads")
        mesh = trimesh.load(stl)
        assert mesh.is_watertight
        assert (mesh.volume, *mesh.extents) == approx((VOLUME, 40, 8, DEPTH), rel=2e-3)
        run_the_commands(page)
        assert (tmp_path / stl.name).read_bytes() == stl.read_bytes()


def test_a_refused_drawing_becomes_a_hull_once_its_curves_and_its_axes_are_marked(workbench, tmp_path):
    # Two sections are too few for a body plan, and the sheet has no axes.
    curves = [quarter(4.0), quarter(-4.0)]
    with workbench(saved(tmp_path / "prism.dxf", curves)) as page:
        expect(page.get_by_role("alert").filter(has_text="No hull yet")).to_contain_text("no body plan was found")
        expect(page.locator(".sheet-view")).to_have_attribute("data-curves", "2")
        mark(page, curves[0][12], "Station", 30)
        mark(page, curves[1][3], "Station", 0)
        click(page, "Add a centreline")
        expect(page.locator(".sheet-view")).to_have_attribute("data-curves", "3")
        click(page, "Undo")
        expect(page.locator(".sheet-view")).to_have_attribute("data-curves", "2")
        click_on_the_sheet(page, curves[1][0])
        expect(page.locator(".picked")).to_be_visible()
        click(page, "Add a centreline")
        expect(page.locator(".sheet-view")).to_have_attribute("data-curves", "3")
        click(page, "Add a baseline")
        expect(cell(page, "Length overall")).to_have_text("30.000")
        assert float(cell(page, "Enclosed volume").inner_text()) == approx(30 * math.pi / 2 * 4 * DEPTH, rel=2e-3)


def test_a_remedy_is_a_button_the_sliders_float_the_hull_and_a_bad_file_loses_nothing(workbench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    box_mesh((0, -10_000, 0), (100_000, 10_000, 10_000)).export(tmp_path / "my barge.stl")
    (tmp_path / "bad.stl").write_text("solid nothing")
    with workbench() as page:
        with page.expect_file_chooser() as dialogue:
            click(page, "Choose files…")
        dialogue.value.set_files(tmp_path / "my barge.stl")
        page.locator(".finding.warning", has_text="No ship is so large").click()
        click(page, "Apply --units mm")
        expect(cell(page, "Length overall")).to_have_text("100.000")
        expect(page.locator(".command .lines")).to_have_text("hullgeom check 'my barge.stl' --units mm")
        expect(page.locator(".hull-view")).to_have_attribute("data-triangles", "12")
        enter(page, "AP at x, m", "4")
        expect(cell(page, "Aft perpendicular")).to_have_text("4.000")
        enter(page, "AP at x, m", "4,5")
        expect(page.locator(".banner")).to_contain_text("Write decimals with a point")
        expect(page.get_by_label("AP at x, m")).to_have_value("4")
        click(page, "Undo")
        expect(cell(page, "Aft perpendicular")).to_have_text("0.000")

        drop(page, tmp_path / "bad.stl")
        expect(page.locator(".banner")).to_contain_text("bad.stl")
        page.reload()
        expect(cell(page, "Length overall")).to_have_text("100.000")

        click(page, "Float", "tab")
        expect(cell(page, "Displacement")).to_have_text("10250.0")
        expect(page.locator(".hull-view")).to_have_attribute("data-triangles", "12")
        click(page, "Side")
        page.wait_for_function(f"Math.abs({STAGE}.camera.position.x - {STAGE}.controls.target.x) < 1e-6")
        wet = share_of_the_view(page, is_red)
        slider = page.get_by_label("Draft, m slider")
        slider.click(position={"x": 0.75 * slider.bounding_box()["width"], "y": 5})
        expect(cell(page, "Displacement")).not_to_have_text("10250.0")
        draft = float(page.get_by_label("Draft, m", exact=True).input_value())
        assert float(cell(page, "Displacement").inner_text()) == approx(2050 * draft, abs=0.05)
        assert share_of_the_view(page, is_red) / wet == approx(draft / 5, rel=0.15)
        for label, text in (("Draft, m", "5"), ("KG, m", "6"), ("Heel to starboard, °", "21")):
            enter(page, label, text)
        heel, radius = math.radians(21), 20**2 / 12 / 5
        lever = math.sin(heel) * (2.5 + radius - 6 + radius / 2 * math.tan(heel) ** 2)
        expect(cell(page, "GZ at 21°")).to_have_text(f"{lever:.3f}")
        _, heeled, levers = run_the_commands(page)
        assert {row["heel"]: row["gz"] for row in levers["rows"]}[21] == approx(lever)
        expect(cell(page, "TCB", 2)).to_have_text(f"{heeled['rows'][0]['tcb']:.3f}")

        enter(page, "Draft, m", "12")
        expect(page.locator(".notice")).to_contain_text("no waterline at a draft of 12 m")
        expect(page.locator(".readout tbody tr")).to_have_count(0)


def test_a_tank_is_filled_a_damage_floods_and_the_file_keeps_its_comments(workbench, tmp_path, barge_stl, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (file := tmp_path / "ship.toml").write_text(SHIP)
    with workbench("ship.toml") as page:
        expect(page.locator(".file-name")).to_have_text(ODD)
        click(page, "Load", "tab")
        expect(cell(page, "Displ.")).to_have_text("10490.0")
        slider = page.get_by_label(f"{ODD} fill slider")
        slider.click(position={"x": slider.bounding_box()["width"] / 2, "y": 8})
        expect(cell(page, "Displ.")).to_have_text("10170.0")
        enter(page, f"{ODD} fill", "120")
        expect(page.locator(".banner")).to_contain_text("100")
        expect(page.get_by_label(f"{ODD} fill", exact=True)).to_have_value("50")
        enter(page, f"{ODD} fill", "25")
        expect(cell(page, "Displ.")).to_have_text("10010.0")
        click(page, "Undo")
        expect(cell(page, "Displ.")).to_have_text("10170.0")
        enter(page, f"{ODD} density", "1")
        expect(cell(page, "Displ.")).to_have_text("10250.0")
        gm = 2.5 + 20**2 / 12 / 5 - (9850 * 6 + 400 + 20 * 10**3 / 12) / 10250
        expect(cell(page, "GM")).to_have_text(f"{gm:.3f}")
        expect(page.locator(".verdict")).to_contain_text("Intact: passes all")

        click(page, "Weights")
        enter(page, "VCG, m", "9.3")
        expect(page.locator(".verdict")).to_contain_text("fails")
        enter(page, "Mass, t", "30000")
        expect(page.locator(".verdict")).to_contain_text("cannot float")
        expect(cell(page, "Displ.")).to_be_hidden()
        enter(page, "LCG, m", "101")
        expect(page.get_by_label("Spread from x, to x")).to_have_value("51,151")
        for _ in range(3):
            click(page, "Undo")
        expect(cell(page, "GM")).to_have_text(f"{gm:.3f}")

        assert file.read_text() == SHIP
        click(page, "Save")
        expect(page.get_by_text("Not saved")).to_be_hidden()
        (changed,) = set(file.read_text().splitlines()) - set(SHIP.splitlines())
        assert len(file.read_text().splitlines()) == len(SHIP.splitlines())
        assert tomllib.loads(changed)["fill"][ODD] == {"percent": 50, "density": 1}
        stability, _, strength = run_the_commands(page)
        assert stability["rows"][0]["gm"] == approx(gm)
        assert f"{strength['max_moment']:.1f}" in page.get_by_label("Greatest loads").inner_text()

        dry = share_of_the_view(page, is_red)
        choose(page, "Damage", "amidships")
        expect(cell(page, "Draft aft")).to_have_text(f"{4 + 2000 / (60 * 20):.3f}")
        expect(page.locator(".verdict")).to_contain_text("Damaged: no pass")
        assert share_of_the_view(page, is_red) > dry + 0.01


def test_a_dropped_ship_file_reads_only_what_was_dropped(workbench, tmp_path, barge_stl):
    (file := tmp_path / "ship.toml").write_text(SHIP.replace("barge.stl", barge_stl.as_posix()))
    with workbench() as page:
        drop(page, file)
        expect(page.locator(".finding.error")).to_contain_text("was not uploaded with it")
        drop(page, barge_stl)
        expect(cell(page, "Enclosed volume")).to_have_text("20000.0")
        click(page, "Load", "tab")
        expect(page.get_by_role("button", name="Save", exact=True)).to_have_count(0)
        click(page, "Copy to a new condition")
        enter(page, "Name", "second")
        expect(page.locator(".command .lines")).to_contain_text("--condition second")
        text = download(page, "Download the ship file", tmp_path / "downloads").read_text()
        assert [table["name"] for table in tomllib.loads(text)["conditions"]] == ["trial", "second"]
        assert "# The yard's worst case.\n[[damages]]" in text
