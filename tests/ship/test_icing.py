"""Ice as a part of a condition."""

import numpy as np
import pytest
from pytest import approx

import hullgeom
from booklet_reader import grids_in, text_in
from hullgeom.report.booklet.condition_pages import condition_chapter
from hullgeom.report.booklet.ship_results import ShipResults
from shapes import box, codes, message
from wall_sided import weighing

HOUSE = {"name": "house", "x": [0, 20], "y": [-5, 5], "z": [-np.inf, 16], "buoyant": False}
SIDES = 2 * 0.0075


def iced(hull, icing=True, keys=None, **tables):
    return hullgeom.build_ship({"conditions": [weighing(10250, 6, icing=icing, **(keys or {}))], **tables}, hull=hull)


def ice_of(ship):
    """The mass of the ice, and its moments about x = 0 and z = 0."""
    found = hullgeom.intact_stability(ship)
    mass = found.displacement[0]
    return mass - 10250, mass * found.lcg[0] - 10250 * 50, mass * found.vcg[0] - 10250 * 6


@pytest.mark.parametrize(("icing", "factor"), [(True, 1), (0.5, 0.5), (2, 2), (False, 0)])
def test_ice_lies_on_the_deck_and_on_both_sides_with_their_rigging(barge, icing, factor):
    mass, height = 60 + SIDES * 500 * 1.05, 60 * 10 + SIDES * 500 * 7.5 * 1.1
    assert ice_of(iced(barge, icing)) == approx(factor * np.array([mass, 50 * mass, height]), abs=1e-6)


def test_ice_lies_on_the_roof_of_a_house_and_not_under_it(barge):
    decks, sides = 0.03 * np.array([2000, 100_000, 1800 * 10 + 200 * 16]), np.array([620, 26200, 3750 + 120 * 13])
    assert ice_of(iced(barge, superstructures=[HOUSE])) == approx(decks + SIDES * sides * (1.05, 1.05, 1.1), rel=1e-4)


def test_ice_lies_on_top_of_deck_cargo(barge):
    cargo = [{"name": "boxes", "profile": [[33, 10], [67, 10], [67, 18], [33, 18]]}]
    mass, _, height = ice_of(iced(barge, keys={"windage": cargo}))
    assert mass == approx(60 + SIDES * 772 * 1.05)
    assert height == approx(0.6 * (66 * 10 + 34 * 18) + SIDES * (3750 + 272 * 14) * 1.1)


def test_the_side_s_moment_is_taken_about_the_keel_wherever_the_origin_is(barge):
    raised = iced(box((0, -10, 2), (100, 10, 12)))
    mass, _, height = ice_of(iced(barge))
    assert ice_of(raised)[2] == approx(height + 2 * mass)


def test_a_trimmed_ship_has_more_ice_at_its_high_end(barge):
    ship = iced(barge).with_condition("a", weights=[{"name": "ship", "mass": 10250, "cog": [47, 0, 6]}])
    bare, found = hullgeom.intact_stability(ship.with_condition("a", icing=None)), hullgeom.intact_stability(ship)
    moment = found.displacement[0] * found.lcg[0] - 10250 * 47 - 50 * found.ice[0]
    assert moment == approx(SIDES * 1.05 * bare.trim[0] * 100**2 / 12)


def test_ice_is_listed_among_the_weights_and_spread_along_the_ship(barge):
    parts = list(condition_chapter(ShipResults(ship := iced(barge))))
    assert grids_in(parts, "Item")[0]["Item"] == ["ship", "ice on the decks", "ice on the sides", "Displacement"]
    assert "30 kg/m² on 2000.0 m² of deck, and at 7.5 kg/m² on 500.0 m² of each side" in text_in(parts)
    strength = hullgeom.strength_curves(ship)
    assert (strength.weight, "point-load" in codes(strength)) == (approx(np.full(41, 103.17875)), False)


def test_an_iced_condition_is_compared_with_the_limiting_kg_by_its_own_vcg(barge):
    def at(kg):
        return hullgeom.build_ship({"conditions": [weighing(10250, kg, icing=2)]}, hull=barge)

    for kg, status in ((8.4, "pass"), (9, "fail")):
        found = hullgeom.intact_stability(at(kg))
        limit = hullgeom.limit_kg_table(at(kg), found.draft_aft[0]).kg[0]
        assert (found.status[0], found.vcg[0] < limit, found.vcg[0] > kg) == (status, status == "pass", True)


def test_a_load_in_place_of_the_factor_is_doubted(barge):
    assert "30 times the standard" in message(hullgeom.intact_stability(iced(barge, 30)), "rule-range")
    with pytest.raises(hullgeom.InputError, match=r'conditions\["a"\].icing'):
        iced(barge, "yes")


def test_an_iced_ship_that_sinks_says_so(barge):
    with pytest.raises(hullgeom.EquilibriumError, match="cannot float"):
        hullgeom.intact_stability(iced(barge).with_condition(**weighing(30000, 6)))
