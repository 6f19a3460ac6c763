"""What the booklet says and what it passes. These tests read its chapters, and draw none of them."""

import pytest
from pytest import approx

import hullgeom
from booklet_reader import read
from hullgeom.cli.terminal import as_text
from shapes import codes
from vessels import condition, plain_gz, space, table

FREEBOARD = "[freeboard]\ntype = 'A'\nstringer = 10\nrudder_stock = 0\n"
MARPOL = "[rules]\ndamage = ['marpol-28']\n"
HOLD = space("hold", x=[45, 55]), table("damages", "hold", spaces=["hold"])
LONG = "No. 3 double bottom water ballast tank, frames 44 to 62, "


def test_a_sound_ship_passes(ship):
    found = read(ship(MARPOL, FREEBOARD, *HOLD, condition(), top="summer_draft = 5"))
    assert found.booklet.passed and list(found.cover.values())[:3] == ["pass"] * 3
    assert "intact stability only" in found.text("Limiting KG")


@pytest.mark.parametrize(
    ("pieces", "title", "said"),
    [
        ((MARPOL, condition()), "Damage stability", "could not be made"),
        ((*HOLD, condition()), "Damage stability", "under no rule"),
        ((MARPOL, *HOLD), "Damage stability", "could not be made"),
        (("[rules]\nintact = ['is2008-general']",), "Loading conditions", "could not be made"),
        (("[freeboard]\n", condition()), "Freeboard", "type"),
    ],
    ids=["no spaces", "no rule", "no condition to damage", "no condition", "an empty table"],
)
def test_a_check_that_was_asked_for_and_not_made_is_no_pass(ship, pieces, title, said):
    found = read(ship(*pieces))
    assert not found.booklet.passed and said in found.text(title)


@pytest.mark.parametrize(
    ("pieces", "top"),
    [
        ((condition(),), "summer_draft = 4.9"),
        ((FREEBOARD, condition()), "summer_draft = 9"),
        ((FREEBOARD, condition(mass=14000, cog=(50, 0, 4))), ""),
    ],
    ids=["condition past the line", "line past the freeboard", "condition past the freeboard"],
)
def test_a_ship_past_its_load_line_is_no_pass(ship, pieces, top):
    found = read(ship(*pieces, top=top))
    assert list(found.cover.values())[:2] == ["pass", "fail"] and not found.booklet.passed


def test_a_condition_that_sinks_costs_only_itself(ship):
    found = read(ship(MARPOL, *HOLD, condition("heavy", mass=30000), condition()))
    [summary] = found.grids("Loading conditions", "Condition")
    assert (summary["Intact"], summary["Draft aft"]) == (["fail", "pass"], ["", "5.000"])
    assert summary["Damage"] == ["not evaluated", "pass"]
    assert found.cover["Intact stability, 2 conditions"] == "fail"
    assert found.cover["Damage stability, 2 cases"] == "not-evaluated"
    assert "heaviest condition, a," in found.text("Floodable length") and "left-out" in codes(found.booklet)


def test_a_condition_gives_its_water_its_free_surfaces_and_its_levers_to_both_sides(ship):
    tank = space("tank", x=[40, 60], z=[0, 2], density=1)
    light = condition("light", mass=2000, cog=(50, 0, 3), density=1.003, fill="tank = 10", free_surface="maximum")
    found = read(ship(tank, condition(cog=(50, 1, 6)), light))
    listing, even = found.grids("Loading conditions", "Heel")
    assert (set(listing), set(even)) == ({"Heel", "Stbd", "Port"}, {"Heel", "GZ"})
    levers = plain_gz(20, 10250, (1, 6)), -plain_gz(-20, 10250, (1, 6))
    assert [float(listing[side][listing["Heel"].index("20")]) for side in ("Stbd", "Port")] == approx(levers, abs=1e-3)
    assert "1.003 t/m³. Free surfaces count by each tank's maximum moment" in found.text("Loading conditions")
    assert float(found.grids("Limiting KG", "Draft")[1]["Displacement"][0]) <= 2080


def test_long_names_can_be_told_apart(ship):
    sides = {"port": [0, 10], "starboard": [-10, 0]}
    twins = ship(*(space(LONG + side, x=[40, 60], y=y) for side, y in sides.items()))
    assert read(twins).grids("Capacities", "No.")[0]["Space"] == [LONG + side for side in sides]
    text = as_text(hullgeom.tank_table(twins))
    assert all(f"62, {side} " in text for side in sides) and LONG not in text


def test_a_bare_hull_takes_a_density_and_a_ship_keeps_its_own(barge, ship):
    found = read(barge, density=1)
    [rows] = found.grids("Hydrostatics", "Draft")
    assert rows["Displacement"] == rows["Displaced volume"]
    assert all(float(mass) < 20000 for mass in found.grids("Cross curves", "Displacement")[0]["Displacement"])
    with pytest.raises(hullgeom.InputError, match="sets the density"):
        read(ship(), density=1)


def test_soundings_span_the_tank_and_not_its_pipe(ship):
    low = ship(space("low", x=[40, 60], z=[0, 1], pipe=[[50, 0, 0], [50, 0, 9]]))
    found = hullgeom.sounding_table(low, "low")
    assert found.sounding[-2:] == approx([1, 9]) and (found.percent < 100).sum() >= 15


def test_a_summer_draft_off_the_hull_is_refused(ship):
    with pytest.raises(hullgeom.InputError, match=r"summer_draft.*from z = 0 to 10 m"):
        ship(top="summer_draft = 6000")
