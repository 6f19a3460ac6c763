"""The pages that a master uses, against closed forms for the barge of 100 × 20 × 10 m."""

import numpy as np
import pytest
from pytest import approx

import hullgeom
from booklet_reader import grids_in, read, text_in, values_in, verdicts_in
from hullgeom.report.booklet.master_notes import MEANINGS
from hullgeom.report.booklet.ship_results import ShipResults
from hullgeom.report.booklet.weight_lists import MOST_ON_THE_PAGE
from hullgeom.report.plots.deadweight_plot import marks_of
from hullgeom.report.trade_words import CRITERIA
from vessels import MARPOL, Raw, condition, plain_gz, space, table

LIGHTSHIP = '[lightship]\nweights = [{ name = "steel", mass = 2050, cog = [50, 0, 5], extent = [0, 100] }]\n'
TANK = space("tank", x=[40, 60], y=[-5, 5], z=[0, 4], density=1)
LOADED = condition("loaded", mass=7800, cog=(49, 0, 6), fill="tank = 50", free_surface="moment")
MASS, KG = 10250, (2050 * 5 + 7800 * 6 + 400 * 1 + 20 * 10**3 / 12) / 10250


@pytest.fixture(scope="module")
def loaded(ship):
    light = condition("light", mass=4100, cog=(50, 0, 4))
    return read(ship(LIGHTSHIP, TANK, LOADED, light, top="summer_draft = 6"))


def numbers(cells):
    return np.array([float(cell or "nan") for cell in cells])


def test_the_cover_has_the_main_particulars_and_the_verdicts(loaded):
    assert values_in(loaded.front) == {
        "Length overall": 100,
        "Length between perpendiculars": 100,
        "Breadth, moulded": 20,
        "Depth amidships": 10,
        "Summer draft, moulded": 6,
        "Displacement at that draft": 12300,
        "Deadweight at that draft": 10250,
        "Lightship": 2050,
    }
    assert loaded.cover == {"Intact stability, 2 conditions": "pass", "Summer load line": "pass"}


def test_a_condition_has_its_weights_its_drafts_and_its_verdict_on_one_page(loaded):
    [weights], values = grids_in(page := loaded.page("loaded"), "Item"), values_in(page)
    assert weights["Item"] == ["ship", "tank", "Deadweight", "Lightship", "Displacement"]
    assert weights["Mass"] == ["7800.0", "400.0", "8200.0", "2050.0", "10250.0"]
    assert (values["Draft amidships"], values["KG, corrected"]) == approx((5, KG), abs=1e-3)
    assert values["GM, corrected"] == approx(2.5 + 20**2 / 12 / 5 - KG, abs=2e-3)
    assert values["Trim by the stern"] == approx(values["Draft aft"] - values["Draft forward"], abs=1.1e-3)
    assert KG < values["Maximum KG, intact"] < 2.5 + 20**2 / 12 / 5
    assert verdicts_in(page) == {"Intact stability": "pass", "Summer load line": "pass"}
    assert len(grids_in(page, "Criterion")[0]["Status"]) == 6


def test_the_example_can_be_followed_in_the_printed_tables(loaded):
    [upright], [cross] = loaded.grids("Hydrostatics", "Draft"), loaded.grids("Cross curves", "Displacement")
    [steps], [levers] = (loaded.grids("Notes for the master", first) for first in ("Step", "Heel"))
    hand, direct = (dict(zip(steps["Step"], numbers(steps[key]), strict=True)) for key in ("By hand", "Direct"))
    draft, lcb, lcf, kmt, mtc = (
        np.interp(MASS, numbers(upright["Displacement"]), numbers(upright[key]))
        for key in ("Draft", "LCB", "LCF", "KMT", "MTC")
    )
    trim = MASS * (lcb - (50 - 7800 / MASS)) / (100 * mtc)
    expected = {"3. Trim by the stern, m": trim, "3. Draft aft, m": draft + trim * lcf / 100}
    expected |= {"3. Draft forward, m": 5 - trim / 2, "4. KG, corrected, m": KG, "4. GM, corrected, m": kmt - KG}
    assert {key: hand[key] for key in expected} == approx(expected, abs=1e-3)
    assert {key: direct[key] for key in expected} == approx(expected, abs=0.01)
    kn = np.interp(MASS, numbers(cross["Displacement"]), numbers(cross["30°"]))
    assert numbers(levers["GZ by hand"])[2] == approx(kn - KG / 2, abs=1.5e-3)
    assert numbers(levers["GZ by hand"]) == approx([plain_gz(h, MASS, (0, KG)) for h in range(10, 61, 10)], abs=5e-3)


def test_the_example_allows_for_other_water_and_for_a_list(ship):
    found = read(ship(condition(mass=10000, cog=(50, -0.2, 6), density=1)))
    [steps], [levers] = (found.grids("Notes for the master", first) for first in ("Step", "Heel"))
    assert steps["By hand"][:2] == ["10250.000", "5.000"]
    assert numbers(levers["GZ by hand"]) == approx([plain_gz(h, 10250, (-0.2, 6)) for h in range(10, 61, 10)], abs=5e-3)
    assert values_in(found.page("a"))["Heel to starboard"] == approx(3.6, abs=0.05)
    assert float(steps["By hand"][-2]) == approx(-np.degrees(np.arctan(0.2 / (19 / 6))), abs=0.01)
    assert "BRING HER UPRIGHT" in steps["Working"][-2] and "does not hold" in steps["Working"][-1]


def test_the_example_says_so_when_its_kg_is_too_high(ship):
    [steps] = read(ship(condition(cog=(50, 0, 9.1)))).grids("Notes for the master", "Step")
    assert "TOO HIGH" in steps["Working"][-1]


def test_the_criteria_in_words_take_their_limits_from_the_rules(loaded):
    [words] = loaded.grids("Notes for the master", "Criterion")
    assert words["Limit"][::2] == ["At least 0.055 m·rad", "At least 0.03 m·rad", "At least 25°"]


def test_the_ships_own_limits_are_among_the_criteria_in_words(ship):
    cited = table("limits", "gm", quantity="gm", min=0.5, clause="Flag 3.1")
    found = read(ship(cited, table("limits", "propeller", quantity="draft_aft", min=3), condition()))
    [words] = found.grids("Notes for the master", "Criterion")
    assert [words[head][-2:] for head in ("Limit", "Clause")] == [
        ["At least 0.5 m", "At least 3 m"],
        ["Flag 3.1", "Ship file"],
    ]
    assert words["What it measures"][-1].startswith("Draft aft. ")


def test_each_intact_criterion_has_its_meaning():
    of_damage = ("marpol-", "solas-", "attained", "bow-damage", "side-damage", "subdivision")
    assert set(MEANINGS) == {name for name in CRITERIA if not name.startswith(of_damage)}


def test_the_maximum_kg_spans_the_drafts_of_service(loaded):
    drafts = numbers(loaded.grids("Limiting KG", "Draft")[0]["Draft"])
    assert 2.4 < drafts[0] < 3 and 6 * (1 + 2 / 48) < drafts[-1] < 7 and {3, 5} < set(drafts)


@pytest.mark.parametrize(("draft", "trim"), [(3.1, 0), (3.37, -0.6), (4.45, 0.3), (5.9, 0.9), (6.1, -1)])
def test_the_maximum_kg_as_the_master_reads_it_is_no_higher_than_the_true_one(ship, draft, trim):
    model = ship(LIGHTSHIP, TANK, LOADED, condition("light", mass=4100, cog=(50, 0, 4)), top="summer_draft = 6")
    true = hullgeom.limit_kg_table(model, [draft], trim=trim).kg[0]
    assert true - 1.3 < ShipResults(model).limits.lowest_around(draft, trim) <= true + 1e-3


def test_the_maximum_kg_has_a_column_for_each_trim_and_nothing_outside_them(ship):
    model = ship(condition(cog=(47.5, 0, 6)), top="summer_draft = 6")
    [grid, _] = (part for part in read(model).parts["Limiting KG"] if hasattr(part, "columns"))
    assert [" ".join(column.heads).strip() for column in grid.columns[1:]] == [
        "Trim 1 m by the bow",
        "Even keel",
        "Trim 1 m by the stern",
        "Trim 2 m by the stern",
    ]
    limits = ShipResults(model).limits
    assert np.isnan([limits.lowest_around(*at) for at in ((5, 2.1), (5, -1.1), (9, 0), (1, 0))]).all()


def test_the_cross_curves_give_the_downflooding_angle_of_a_box(ship):
    [rows] = read(ship(table("openings", "vent", at=[50, -10, 10]), condition())).grids("Cross curves", "Displacement")
    angles = numbers(cell.removeprefix("over ") for cell in rows["Downflooding"])
    at_half_the_depth = np.interp(10250, numbers(rows["Displacement"]), angles)
    assert at_half_the_depth == approx(np.degrees(np.arctan(5 / 10)), abs=0.1)


def test_a_hull_off_the_centreline_has_cross_curves_to_both_sides(barge_stl):
    starboard, port = read(hullgeom.load(barge_stl, origin=(0, -1, 0))).grids("Cross curves", "Displacement")
    assert numbers(port["30°"]) - numbers(starboard["30°"]) == approx(2 * np.cos(np.radians(30)), abs=2e-3)


def test_a_lightship_that_the_load_line_cannot_carry_is_no_pass(ship):
    found = read(ship(LIGHTSHIP.replace("2050", "13000"), condition(mass=-3000), top="summer_draft = 6"))
    assert not found.booklet.passed and "displaces only 12300 t" in found.text("Deadweight scale")


def test_the_freeboard_chapter_says_that_the_ship_has_a_lesser_draft(ship):
    found = read(
        ship("[freeboard]\ntype = 'A'\nstringer = 10\nrudder_stock = 0\n", condition(), top="summer_draft = 5")
    )
    assert "is 5.000 m" in found.text("Freeboard") and "her summer freeboard is 5010 mm" in found.text("Freeboard")


def test_a_criterion_of_one_condition_names_it(ship):
    only = table("limits", "deep", quantity="draft_aft", min=3, conditions=["b"])
    [words] = read(ship(only, condition(), condition("b"))).grids("Notes for the master", "Criterion")
    assert [text.endswith("It applies to: b.") for text in words["What it measures"]] == [False] * 6 + [True]


def test_the_deadweight_scale_of_a_box(loaded):
    [grid] = [part for part in loaded.parts["Deadweight scale"] if hasattr(part, "columns")]
    draft, displacement, salt, fresh, tpc, _ = (numbers(column.cells) for column in grid.columns)
    assert draft[0] > 1 and draft[-1] > 6 and tpc == approx(20.5)
    assert np.array([displacement, salt, fresh]) == approx(np.outer([2050, 2050, 2000], draft) - [[0], [2050], [2050]])
    assert "summer draft, which is 6.000 m, the deadweight is 10250.0 t" in loaded.text("Deadweight scale")


def test_a_mark_stands_at_each_draft_where_its_value_is_reached():
    drafts = np.linspace(0, 4, 401)
    found = marks_of(drafts, (drafts - 2) ** 2, np.array([0.25, 1, 9]))
    assert np.array(found) == approx(np.array([(1, 1), (1.5, 0.25), (2.5, 0.25), (3, 1)]))


def test_a_condition_that_meets_the_criteria_shows_what_else_it_fails(ship):
    hold = space("hold", x=[20, 80]), table("damages", "hold", spaces=["hold"])
    found = read(
        ship(MARPOL, *hold, condition("deep"), condition("light", mass=5000, cog=(50, 0, 3)), top="summer_draft = 4.5")
    )
    assert list(verdicts_in(found.page("deep")).values()) == ["pass", "fail", "fail"]
    assert list(verdicts_in(found.page("light")).values()) == ["pass", "pass", "pass"]
    assert "9225 t" in text_in(found.page("deep")) and "9225 t" not in text_in(found.page("light"))
    assert "intact stability only" in found.text("Notes for the master")


def test_a_condition_does_not_pass_while_a_clause_is_left_out(ship):
    found = read(ship("[passengers]\ncount = 100\n", condition()))
    assert verdicts_in(found.page("a")) == {"Intact stability": "not-evaluated"} and not found.booklet.passed


def test_many_tanks_are_summed_on_the_page_and_listed_after_it(ship):
    count = MOST_ON_THE_PAGE + 4
    tanks = [space(f"T{k}", x=[3 * k, 3 * k + 1], z=[0, 1], density=1, group="Ballast") for k in range(count)]
    short, full = read(ship(*tanks, condition(fill='"T*" = 100'))).grids("Loading conditions", "Item")
    assert short["Item"] == ["ship", f"Ballast, {count} tanks", "Displacement"] and len(full["Item"]) == count + 2
    assert (float(short["Mass"][1]), float(short["LCG"][1])) == (20 * count, 1.5 * count - 1)
    assert [cells[-1] for cells in short.values()] == [full[head][-1] for head in short]


def test_many_solid_weights_keep_their_sum(ship):
    items = ", ".join(f'{{ name = "box {k}", mass = {100 + k}, cog = [50, 0, 4] }}' for k in range(40))
    short, full = read(ship(table("conditions", "a", weights=Raw(f"[{items}]")))).grids("Loading conditions", "Item")
    assert len(short["Item"]) == MOST_ON_THE_PAGE + 1 and short["Item"][-2] == "15 lighter items"
    assert numbers(short["Mass"])[:-1].sum() == float(full["Mass"][-1]) == 4780


def test_plates_in_the_lightship_count_once(ship):
    plates = table("plates", "shell", on="hull", thickness=10)
    found = read(model := ship(plates, "[lightship]\nplates = true\n", condition(mass=9000)))
    [weights], steel = found.grids("Loading conditions", "Item"), hullgeom.plate_table(model).total_mass
    assert numbers(weights["Mass"]) == approx([9000, 9000, steel, 9000 + steel], abs=0.05)


def test_only_mirror_images_share_a_sounding_table(ship):
    def tank(name, y, density=1):
        return space(name, x=[40, 60], y=y, z=[0, 2], density=density)

    tanks = tank("port", [6, 10]), tank("stbd", [-10, -6]), tank("fuel", [2, 6], 0.9), tank("water", [-6, -2])
    grids = [grid for pair in read(ship(*tanks)).parts["Soundings"][2:] for grid in (*pair.left, *pair.right)]
    assert [grid.caption.partition(",")[0] for grid in grids] == ["port", "fuel", "water"]
    assert "For stbd, reverse the sign of TCG" in grids[0].caption
    assert [column.cells[-1] for column in grids[0].columns][3:8] == ["160.0", "160.0", "50.00", "8.00", "1.00"]
    assert [grids[0].columns[k].cells[-2] for k in (0, 2, 8)] == ["1.960", "98.0", "106.7"]
