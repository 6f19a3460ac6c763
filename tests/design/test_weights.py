from math import inf

import pytest
from pytest import approx

import hullgeom
from shapes import codes, load_sample
from vessels import space, table

TANKER = {"type": "tanker", "draft": 6, "power": 0}


def test_schneekluth_s_worked_example(ship):
    given = {"length": 168, "breadth": 31, "depth": 17, "draft": 9, "cb_depth": 0.86778, "cm": 0.97, "cb_watson": 0.85}
    found = hullgeom.weight_table(ship(), given=TANKER | given | {"volume": 78_885.89, "schneekluth": 0.12})
    assert found.schneekluth == approx(6186.4, abs=0.05)


def test_the_barge_by_hand(ship):
    house = table("superstructures", "house", x=[10, 30], y=[-5, 5], z=[-inf, 15], outfit="lounge", tiers=2)
    loaded = ship(house, space("engine", x=[0, 20], machinery=True))
    found = hullgeom.weight_table(loaded, given=TANKER | {"power": 2000, "engine_mass": 30, "margin": 2})
    rows, numeral = {(row["name"], row["group"]): row for row in found.to_records()}, 100 * 26 + 85 * 4
    assert found.watson == approx(0.032 * numeral**1.36 * 1.15)
    assert found.steel == approx((found.watson + found.schneekluth) / 2 * (1 + 75 / numeral) ** 1.36)
    assert (rows["house", "outfit"]["mass"], found.outfit) == approx((0.12 * 400, (900 + 480) / 2))
    assert found.machinery == approx(30 + (12.5 * 20_000 + 85_000) / 2000 + 15)
    assert found.lightship == approx(1.02 * (found.steel + found.outfit + found.machinery))
    assert found.cog[0] == approx(found.mass @ found.lcg / found.lightship)
    assert [rows["Main engines", "machinery"][key] for key in ("lcg", "vcg")] == approx([10, 3.5])
    assert {"estimate", "out-of-range"} <= set(codes(found))


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({}, "type"),
        ({"type": "tanker"}, "draft"),
        (TANKER | {"type": "ro-pax"}, "watson"),
        (TANKER | {"power": 9}, "machinery_cog"),
    ],
)
def test_what_cannot_be_measured_is_asked_for(ship, given, key):
    with pytest.raises(hullgeom.InputError, match=f"weights.{key}"):
        hullgeom.weight_table(ship(), given=given)


def test_the_regressions_for_50000_t_and_their_range():
    found = hullgeom.size(50_000)
    assert (found.lpp, found.breadth, found.depth, found.draft, found.cb) == approx(
        (193, 31.51, 17.74, 11.31, 0.848), rel=5e-4
    )
    assert ("out-of-range" in codes(found), "out-of-range" in codes(hullgeom.size(12_000))) == (False, True)


def test_a_sized_ship_floats_level_at_its_draft_and_is_never_overwritten(tmp_path):
    hullgeom.save(load_sample("series60", tolerance=2e-3, origin=(30, 0, 4)), tmp_path / "parent.stl")
    parent = hullgeom.load(tmp_path / "parent.stl")
    found = hullgeom.size(80_000, parent=parent, folder=tmp_path)
    ship = hullgeom.load_ship(found.ship_file)
    afloat = hullgeom.intact_stability(ship)
    assert [*afloat.draft_aft, *afloat.draft_fwd] == approx([found.draft] * 2, abs=0.03)
    assert (afloat.passed, "overlap" in codes(hullgeom.check(ship))) == (True, False)
    with pytest.raises(hullgeom.OutputError, match="exists already"):
        hullgeom.size(80_000, parent=parent, folder=tmp_path)
