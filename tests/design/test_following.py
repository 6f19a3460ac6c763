"""A ship follows its hull through a transformation."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from hullgeom.design.fates import FATES, OPENED, fates_of
from hullgeom.ship.loads import load_of
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.schema.shapes import Surface
from hullgeom.ship.validation import tables_in
from shapes import ROOT, box, codes, message, prism, rectangle, shared_ship, warnings_of

INF = np.inf
LIGHTSHIP = {"name": "steel", "mass": 2000, "cog": [50, 0, 5], "extent": [0, 100]}
CARGO = {"name": "cargo", "mass": 7850, "cog": [50, 0, 6], "extent": ["#20", "#180"]}


def on_the_barge(barge, **tables):
    """It floats level at its summer draft, with 400 t of water in a tank."""
    usual = {
        "summer_draft": 5,
        "frames": {"spacing": 0.5},
        "spaces": [{"name": "tank", "x": ["#80", 60], "y": [-5, 5], "z": [0, 4], "density": 1}],
        "lightship": {"weights": [LIGHTSHIP]},
        "conditions": [{"name": "full", "weights": [CARGO], "fill": {"t*": {"sounding": 2}}}],
    }
    return hullgeom.build_ship(usual | tables, hull=barge)


@pytest.fixture(scope="module")
def pointed(tmp_path_factory):
    """A hull with pointed ends, which is divided by each kind of surface, and has a mesh for one space."""
    folder = tmp_path_factory.mktemp("pointed")
    hullgeom.save(
        prism([(x, rectangle(y, 10)) for x, y in ((0, 2), (30, 10), (70, 10), (100, 1))]), folder / "hull.obj"
    )
    hullgeom.save(prism([(42, rectangle(1, 3)), (64, rectangle(4, 5))]), folder / "ship_mesh1.obj")
    (folder / "weights.csv").write_text("name,mass,lcg,vcg,aft,fore\nsteel,2000,49,5,#0,#170\n")
    (folder / "rules.toml").write_text('[[limits]]\nname = "stiff"\nquantity = "gm"\nmin = 50\n')
    tables = {
        "summer_draft": 5,
        "hull": {"file": "hull.obj"},
        "frames": {"origin": 1, "spacing": {0: 0.5, 40: 0.6}},
        "rules": {"file": "rules.toml"},
        "surfaces": [
            {"name": "raked", "through": [["#30", 0, 0], [24, 0, 10], [18, 5, 0]]},
            {"name": "sloping", "axes": "xz", "points": [[0, 8], [100, 2]]},
            {"name": "wing", "grid": [[[10, 2, 0], [90, 7, 0]], [[10, 3, 10], [90, 8, 10]]]},
        ],
        "spaces": [
            {"name": "aft", "x": [-INF, "raked"]},
            {"name": "low", "x": ["raked", "#130+0.25"], "z": [-INF, "sloping"], "subtract": ["mesh"]},
            {"name": "wing", "x": ["raked", "#130+0.25"], "y": ["wing", INF], "z": ["sloping", INF]},
            {"name": "high", "x": ["raked", 75.25], "y": [-INF, "wing"], "z": ["sloping", INF], "subtract": ["mesh"]},
            {"name": "mesh", "file": "ship_mesh1.obj", "density": 1},
            {"name": "fore", "x": [75.25, INF]},
        ],
        "lightship": {"weights_file": "weights.csv"},
        "conditions": [
            {"name": "a", "weights": [CARGO | {"mass": 4000, "extent": [5, 95]}], "fill": {"mesh": {"mass": 200}}}
        ],
    }
    hullgeom.save_ship(hullgeom.build_ship(tables, folder=folder), folder / "parent.toml")
    return hullgeom.load_ship(folder / "parent.toml")


def stations_of(parent, new):
    """The new x of an old one, between the frames of the two ships."""
    frames = [f"#{k}" for k in range(-2, 173)]
    return lambda x: np.interp(x, parent.x(frames), new.x(frames))


def volume_of_the_image(space, along):
    """By the divergence theorem on the old space, with many points in each triangle."""
    a, b = (part.ravel() for part in np.meshgrid(*[(np.arange(64) + 0.5) / 64] * 2))
    a, b = np.where(a + b > 1, 1 - a, a), np.where(a + b > 1, 1 - b, b)
    corners = space.vertices[space.faces]
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 0] / 2
    weights = np.array([1 - a - b, a, b])
    return facing @ np.mean([along(corners[..., 0] @ np.roll(weights, k, axis=0)) for k in range(3)], axis=(0, 2))


def test_every_key_of_a_ship_file_has_one_fate():
    tables, seen = [ShipFile], set()
    while tables:
        seen.add(table := tables.pop())
        assert fates_of(table).keys() == table.model_fields.keys(), table
        for key, fate in fates_of(table).items():
            if fate.action == OPENED.action:
                tables.append(next(tables_in(table.model_fields[key].annotation)))
    for table, fates in FATES.items():
        keys = " ".join(fates.values()).split()
        assert (len(keys), any(issubclass(kind, table) for kind in seen)) == (len(set(keys)), True), table


def test_a_scaled_box_follows_the_closed_forms(barge):
    ship = hullgeom.transform(on_the_barge(barge, deadweight=8250), length=120, breadth=22, depth=13).ship
    tank, block = ship.spaces["tank"], 1.2 * 1.1 * 1.3
    assert (tank.volume, *tank.centre) == approx((800 * block, 60, 0, 2.6), abs=1e-9)
    assert (ship.to_dict()["frames"]["spacing"], ship.to_dict()["spaces"][0]["x"]) == (0.6, ["#80", 72])
    assert (ship.inner.tables.summer_draft, ship.inner.tables.deadweight) == approx((6.5, 8250 * block))
    [row], kg = hullgeom.intact_stability(ship).to_records(), 1.3 * (2000 * 5 + 7850 * 6 + 400 * 1) / 10250
    gm = 6.5 / 2 + 22**2 / 12 / 6.5 - kg - 24 * 11**3 / 12 / (10250 * block)
    assert [row[key] for key in ("draft_aft", "draft_fwd", "vcg", "gm")] == approx([6.5, 6.5, kg, gm])
    assert ("the lightship by 1.7160, as L B D" in message(ship, "followed"), warnings_of(ship)) == (True, [])


def test_every_kind_of_position_is_moved(barge):
    line = [[0, 10, 10], ["#200", 10, 10]]
    parent = on_the_barge(
        barge,
        deck={"edge": line, "margin_line": line},
        superstructures=[{"name": "house", "x": [10, 20], "y": [-5, 5], "z": [-INF, 13]}],
        recesses=[{"name": "tunnel", "x": [90, 91], "z": [1, 2]}],
        plates=[{"name": "bulkhead", "on": {"x": "#40"}, "z": [0, 5], "thickness": 10}],
        openings=[{"name": "vent", "at": ["#10+1", 4, 11]}],
        windage=[{"name": "mast", "profile": [[1, 10], [2, 10], [2, 20]]}],
        waves=[{"name": "wave", "crest": 30}],
        draft_marks=[{"name": "aft", "x": 2, "y": 1, "keel": -0.1}],
        passengers={"count": 0, "areas": [{"x": [10, 20], "y": [-5, 5]}]},
        subdivision={"bulkheads": [10, "#60"], "light": {"draft": 2, "kg": 6, "trim": 1}},
    )
    ship = hullgeom.transform(parent, length=200, breadth=60, depth=40, draft=10).ship
    tables = ship.inner.tables
    assert tables.deck.edge == tables.deck.margin_line == ((0, 30, 40), (200, 30, 40))
    assert (ship.envelope.volume, hullgeom.plate_table(ship).total_area) == approx((24 * parent.envelope.volume, 1200))
    assert (tables.openings[0].at, tables.windage[0].profile) == ((12, 12, 44), ((2, 40), (4, 40), (4, 80)))
    mark, [area], light = tables.draft_marks[0], tables.passengers.areas, tables.subdivision.light
    assert (tables.waves[0].crest, mark.x, mark.y, mark.keel, area.x, area.y) == (60, 4, 3, -0.4, (20, 40), (-15, 15))
    assert (tables.subdivision.bulkheads, light.draft, light.kg, light.trim) == ((20, 60), 4, 24, 4)


@pytest.mark.parametrize("change", [{"draft": 6}, {"depth": 12, "draft": 5}, {"lengthen": 30}])
def test_a_condition_at_the_summer_draft_stays_there(barge, change):
    [row] = hullgeom.intact_stability(hullgeom.transform(on_the_barge(barge), **change).ship).to_records()
    assert (row["draft_aft"], row["draft_fwd"]) == approx([change.get("draft", 5)] * 2, abs=1e-6)


def test_a_condition_that_its_tanks_overload_is_reported(barge):
    spaces, conditions = [{"name": "tank", "z": [0, 4], "density": 1}], [{"name": "full", "fill": {"tank": 100}}]
    parent = on_the_barge(barge, spaces=spaces, conditions=conditions)
    assert "too-deep" not in codes(hullgeom.transform(parent, depth=12).ship)
    assert '"full" the ship displaces 12000 t' in message(
        hullgeom.transform(parent, depth=12, draft=5).ship, "too-deep"
    )
    with pytest.raises(hullgeom.InputError, match="would weigh 2000 t as lightship"):
        hullgeom.transform(parent, draft=0.5).ship  # noqa: B018


def test_the_parents_figures_are_measured_again_or_else_scaled_with_a_warning(barge):
    conditions = [{"name": "a", "weights": [CARGO | {"fsm": 100}], "fill": {"tank": {"percent": 50, "fsm": 1}}}]
    parent = on_the_barge(
        barge, conditions=conditions, tonnage={"volume": 5, "berthed": 0}, scantlings={"span": 2, "draft": 6}
    )
    ship = hullgeom.transform(parent, length=150, breadth=40).ship
    assert (ship.to_dict()["tonnage"], ship.to_dict()["scantlings"]) == ({"berthed": 0}, {"span": 3, "draft": 6})
    assert hullgeom.intact_stability(ship).fsm == approx([1.5 * 8 * (100 + 1)])
    assert "tonnage.volume" in message(ship, "measured-again")
    assert "weights.fsm, conditions.fill.fsm, scantlings.span" in message(
        hullgeom.intact_stability(ship), "from-the-parent"
    )


def test_grain_keeps_its_share_and_a_moment_that_cannot_be_measured(barge):
    conditions = [{"name": "a", "grain": {"t*": {"volume": 800, "stowage": 1.25, "volumetric_moment": 100}}}]
    [grain] = load_of(hullgeom.transform(on_the_barge(barge, conditions=conditions), breadth=40).ship, "a").grain
    assert (grain.share, grain.mass, grain.volumetric_moment(1)) == approx((1, 1280, 800))


@settings(max_examples=6)
@given(st.floats(0.66, 0.8), st.floats(-15, 30), st.floats(15, 25))
def test_bent_spaces_are_the_images_of_the_old_and_still_fill_the_hull(pointed, cb, lengthen, breadth):
    variant = hullgeom.transform(pointed, cb=cb, lengthen=lengthen, breadth=breadth)
    ship = variant.meshed_ship
    along = stations_of(pointed, ship)
    assert along(np.array([0, 30, 70, 100])) == approx(
        [variant.hull.vertices[k, 0] for k in np.unique(pointed.hull.vertices[:, 0], return_index=True)[1]], abs=0.01
    )
    for name, space in pointed.spaces.items():
        assert ship.spaces[name].volume == approx(breadth / 20 * volume_of_the_image(space, along), rel=1e-3), name
    assert sum(space.volume for space in ship.spaces.values()) == approx(ship.hull.volume, rel=1e-9)
    assert "overlap" not in codes(hullgeom.tank_table(ship))


def test_each_frame_lands_on_its_image_and_stays_a_frame():
    """The corners of a hull's sections show where the hull has gone."""
    hull = prism([(x, rectangle(10 - abs(x - 50) ** 2 / 400, 10)) for x in range(0, 101, 10)])
    variant = hullgeom.transform(on_the_barge(hull), cb=0.86, lengthen=7)
    images = variant.hull.vertices[np.unique(hull.vertices[:, 0], return_index=True)[1], 0]
    assert variant.ship.x([f"#{k}" for k in range(0, 201, 20)]) == approx(images, abs=2e-9)
    assert variant.ship.to_dict()["conditions"][0]["weights"][0]["extent"] == ["#20", "#180"]


def test_frames_too_far_apart_become_numbers(barge):
    ship = hullgeom.transform(on_the_barge(barge), length=10_000).ship
    assert (ship.to_dict()["spaces"][0]["x"], "frames" in message(ship, "measured-again")) == ([4000, 6000], True)


def test_a_plane_stays_one_unless_it_bends(pointed):
    scaled, shifted = (hullgeom.transform(pointed, **change).ship for change in ({"length": 200}, {"cb": 0.8}))
    assert scaled.inner.tables.surfaces[0] == Surface(name="raked", through=((32, 0, 0), (48, 0, 10), (36, 5, 0)))
    assert shifted.inner.tables.surfaces[0].grid


def decked(pointed, **surface):
    """A ship whose hull is cut off at a surface with a plate on it, and its transformation."""
    tables = {
        "deck": {"surface": "deck"},
        "surfaces": [{"name": "deck", **surface}],
        "plates": [{"name": "deck", "on": "deck", "thickness": 10}],
    }
    parent = hullgeom.build_ship(tables, hull=pointed.hull)
    return parent, hullgeom.transform(parent, draft=5, cb=0.8)


def test_a_deck_that_bends_keeps_its_plate(pointed, tmp_path):
    parent, variant = decked(pointed, axes="xz", points=[[-1, 7], [101, 9.5]])
    hullgeom.save_ship(variant.ship, tmp_path / "ship.toml")
    # The sides are upright, so the deck grows as the displacement does.
    area = hullgeom.plate_table(parent).total_area * variant.volume / hullgeom.hydrostatics(parent, 5).volume
    for ship in (variant.ship, hullgeom.load_ship(tmp_path / "ship.toml")):
        assert (hullgeom.plate_table(ship).total_area, warnings_of(ship)) == (approx(area, rel=1e-4), [])
        assert ship.hull.volume == approx(variant.hull.volume, rel=5e-4)


def test_a_plate_that_leaves_the_hull_with_its_twisted_deck_is_reported(pointed):
    _, variant = decked(pointed, grid=[[[-1, -11, 7], [101, -11, 9]], [[-1, 11, 9], [101, 11, 7]]])
    assert "deck has" in message(variant.ship, "not-followed")


def test_a_saved_ship_loads_as_that_ship_without_its_parents_files(pointed, tmp_path):
    ship = hullgeom.transform(pointed, cb=0.8, length=120).ship
    hullgeom.save_ship(ship, tmp_path / "ship.toml")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["ship.toml", "ship_hull.obj", "ship_mesh1.obj"]
    assert (tmp_path / "ship.toml").read_text(encoding="utf-8").startswith("# note [followed]")
    again = hullgeom.load_ship(tmp_path / "ship.toml")
    assert hullgeom.tank_table(again).volume == approx(hullgeom.tank_table(ship).volume, rel=1e-7)
    results = [hullgeom.intact_stability(each) for each in (again, ship)]
    assert (results[0].gm, results[0].passed) == (approx(results[1].gm, rel=1e-7), False)  # The shared limit holds.
    with pytest.raises(hullgeom.InputError, match="moved mesh"):
        hullgeom.build_ship(ship.to_dict(), hull=ship.hull)


@pytest.mark.parametrize("name", ["parent.toml", "ship.toml"])
def test_the_command_writes_nothing_if_an_input_would_be_lost(pointed, tmp_path, name):
    shutil.copytree(Path(next(iter(pointed.inner.inputs))).parent, tmp_path, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    words = ["transform", str(tmp_path / "parent.toml"), str(tmp_path / name), "--length", "120"]
    assert "would be lost" in str(CliRunner().invoke(app, words).exception)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    words[2] = str(tmp_path / "longer.toml")
    assert "[followed]" in CliRunner().invoke(app, words, catch_exceptions=False).output
    assert hullgeom.load_ship(words[2]).hull.lpp == approx(120)


def test_nothing_is_written_if_one_file_cannot_be(pointed, tmp_path):
    (tmp_path / "ship_hull.obj").mkdir()
    with pytest.raises(hullgeom.OutputError, match="folder"):
        hullgeom.save_ship(hullgeom.transform(pointed, length=120).ship, tmp_path / "ship.toml")
    assert [path.name for path in tmp_path.iterdir()] == ["ship_hull.obj"]


def test_a_bare_hull_has_no_ship():
    with pytest.raises(hullgeom.InputError, match="bare hull"):
        hullgeom.transform(box((0, -1, 0), (9, 1, 1)), length=5).ship  # noqa: B018


@pytest.mark.long
@pytest.mark.parametrize("name", ["box120", "ferry60", "tanker1450", "tanker37000"])
def test_a_sample_follows_and_is_itself_if_nothing_changes(name, tmp_path):
    parent = shared_ship(ROOT / "samples" / name / "ship.toml")
    same = hullgeom.transform(parent, length=parent.hull.lpp).meshed_ship
    assert same.findings == parent.findings
    calculate = hullgeom.intact_stability if parent.conditions else hullgeom.subdivision_index
    for key in ("displacement", "gm", "trim") if parent.conditions else ("attained",):
        assert getattr(calculate(same), key) == approx(getattr(calculate(parent), key), abs=1e-6)
    if name.startswith("tanker"):
        assert hullgeom.midship_section(same).value == approx(hullgeom.midship_section(parent).value, nan_ok=True)

    draft = parent.inner.tables.summer_draft
    cb = draft and hullgeom.hydrostatics(parent.hull, draft).cb - 0.01
    ship = hullgeom.transform(parent, lengthen=parent.hull.lpp / 20, cb=cb).ship
    hullgeom.save_ship(ship, tmp_path / "ship.toml")
    tanks = [hullgeom.tank_table(each) for each in (parent, ship, hullgeom.load_ship(tmp_path / "ship.toml"))]
    assert tanks[2].volume == approx(tanks[1].volume, rel=2e-3, abs=1e-6 * ship.hull.volume)
    assert {codes(table).count("overlap") for table in tanks} == {codes(tanks[0]).count("overlap")}
    assert "not-followed" not in codes(ship)
    if parent.conditions:
        assert calculate(ship).trim == approx(calculate(parent).trim, abs=0.003 * ship.hull.lpp)


def test_weights_that_nearly_cancel_keep_their_size(barge):
    moved = [
        {"name": "taken off", "mass": -500, "cog": [50, 0, 6], "extent": [40, 60]},
        {"name": "put on", "mass": 510, "cog": [5, 0, 6], "extent": [0, 10]},
    ]
    parent = on_the_barge(barge, conditions=[{"name": "a", "weights": moved}])
    for metres in (0.4, 0.7, 0.8, 3):
        weights = hullgeom.transform(parent, lengthen=metres).ship.to_dict()["conditions"][0]["weights"]
        assert [weight["mass"] / (1 + metres / 100) for weight in weights] == approx([-500, 510])


def test_a_lightship_among_a_conditions_weights_is_warned_of_when_the_draft_changes(barge):
    parent = on_the_barge(barge, lightship={}, conditions=[{"name": "a", "weights": [LIGHTSHIP, CARGO]}])
    assert "no [lightship]" in message(hullgeom.transform(parent, draft=6).ship, "from-the-parent")
    assert "from-the-parent" not in codes(hullgeom.transform(parent, depth=12).ship)


def test_a_millimetre_more_of_breadth_leaves_the_cost_as_it_was():
    parent = shared_ship(ROOT / "samples/tanker1450/ship.toml")
    before, after = hullgeom.cost(parent), hullgeom.cost(hullgeom.transform(parent, breadth=12.801).meshed_ship)
    assert (after.building, after.freight_rate) == approx((before.building, before.freight_rate), rel=5e-4)
