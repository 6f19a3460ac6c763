"""What the lines of a V-shaped prism, 20 m long, 10 m wide and 4 m deep, say of the hull past its end sections."""

import numpy as np
import pytest
from pytest import approx

from hullgeom.geometry.lines import KNUCKLE
from hullgeom.geometry.wireframe.bays import half_breadths
from hullgeom.geometry.wireframe.ends import End
from hullgeom.geometry.wireframe.wires import Wireframe
from sketches import line

LEVELS = (1.0, 2.0, 3.0)
SHARES = np.linspace(0, 1, 41)


def bow(profile=None, waterlines=(), y=0.0, last=None):
    sections = {x: [line((0, 0), (5, 4))] for x in (0.0, 10.0, 20.0)}
    sections[20.0] = last or sections[20.0]
    buttocks = [] if profile is None else [(y, line(*profile))]
    return End("hull", Wireframe(sections, list(waterlines), buttocks), 1)


def closing(end):
    """Parabolic waterlines that close at x = end(z)."""
    return [(z, np.column_stack([20 + (end(z) - 20) * SHARES, 1.25 * z * (1 - SHARES**2)])) for z in LEVELS]


def blunt(end):
    """Straight waterlines that end at x = end(z) with 0.8 of their breadth."""
    return [(z, line((10, 1.25 * z), (20, 1.25 * z), (end(z), z))) for z in LEVELS]


RAKED = [(0, 0), (22, 0), (26, 4)]


@pytest.mark.parametrize(("y", "reach"), [(0.02, 26), (0.5, 20)])
def test_only_a_buttock_in_the_centreplane_is_the_profile(y, reach):
    assert bow(RAKED, y=y).reach == reach


def test_a_line_in_the_centreplane_that_meets_no_keel_is_no_profile():
    assert bow([(10, 3), (26, 4)]).profile is None


@pytest.mark.parametrize("step", [1, -1], ids=["drawn upward", "drawn downward"])
def test_the_profile_runs_from_the_keel_to_the_head_and_not_on_along_the_deck(step):
    assert bow([*RAKED, (0, 4.2)][::step]).profile.tolist() == [[10, 0], [22, 0], [26, 4]]


def test_a_head_that_is_raked_back_is_followed_up_to_the_deck():
    assert bow([(0, 0), (22, 0), (26, 3), (24.2, 4), (0, 4)]).profile[-1].tolist() == [24.2, 4]


def test_the_profiles_of_the_two_ends_share_no_bay():
    sections = {x: [line((0, 0), (5, 4))] for x in (0.0, 10.0, 11.0, 20.0)}
    wires = Wireframe(sections, buttocks=[(0.0, line((-4, 4), (-1, 0), (22, 0), (26, 4)))])
    assert End("hull", wires, -1).profile[:, 0].max() <= End("hull", wires, 1).profile[:, 0].min()


def test_without_a_profile_the_stem_runs_through_the_ends_of_the_waterlines_to_the_keel_and_the_deck():
    profile = bow(waterlines=closing(lambda z: 24 + z / 2)).profile
    assert profile == approx(line((20, 0), (24, 0), (24.5, 1), (25, 2), (25.5, 3), (26, 4)))


def test_a_stem_that_is_cut_away_gets_no_heel():
    profile = bow(waterlines=closing(lambda z: 21 + 2 * z)).profile
    assert profile[:2] == approx(line((20, 0), (23, 1)))


def test_one_waterline_makes_no_stem():
    assert bow(waterlines=closing(lambda z: 24)[:1]).profile is None


def test_sections_in_the_overhang_lie_on_the_waterlines():
    sections = bow([(0, 0), (26, 0), (26, 4)], closing(lambda z: 26)).sections(None)
    assert len(sections) > 2
    for x, lines in sections.items():
        assert 20 < x < 26
        assert half_breadths(lines, np.array([2.0])) == approx(2.5 * (1 - ((x - 20) / 6) ** 2), abs=5e-3)


def test_a_very_short_overhang_needs_no_section():
    assert bow([(0, 0), (20.05, 0), (20.05, 4)], closing(lambda z: 20.05)).sections(None) == {}


def test_waterlines_that_end_together_with_a_breadth_end_at_an_upright_transom():
    end = bow(waterlines=blunt(lambda z: 23))
    assert end.reach == 23
    assert half_breadths(end.sections(None)[23], np.array(LEVELS)) == approx(LEVELS, abs=5e-3)
    assert end.transom(None) is None


def test_without_a_profile_a_rising_keel_goes_on_as_it_came_to_an_upright_transom():
    end = bow(waterlines=blunt(lambda z: 23), last=[line((0, 0.5), (1.25, 1), (5, 4))])
    assert end.profile == approx(line((20, 0.5), (23, 0.65)))


def test_waterlines_that_end_with_a_breadth_on_a_straight_rake_give_the_outline_of_a_transom():
    outline = bow(RAKED, blunt(lambda z: 22 + z)).transom(None)
    assert outline[[0, -1], 1] == approx([0, 4])
    assert outline[:, 0] == approx(outline[:, 1], abs=5e-3)


def test_waterlines_that_close_on_a_straight_rake_make_a_stem_and_no_transom():
    assert bow(RAKED, closing(lambda z: 22 + z)).transom(None) is None


def test_the_foot_of_a_raked_transom_is_a_knuckle():
    guide = bow(RAKED, blunt(lambda z: 22 + z)).guide()
    assert guide.points[-2:].tolist() == [[22, 0, 0], [26, 0, 4]]
    assert guide.marks[-2] == KNUCKLE


def test_blunt_waterlines_on_a_curved_profile_are_followed_by_sections_and_make_no_plane_transom():
    def end_at(z):
        return 22 + 4 * np.sin(np.pi * z / 5)

    heights = np.linspace(0, 4, 41)
    end = bow([(0, 0), *zip(end_at(heights), heights, strict=True)], blunt(end_at))
    assert end.transom(None) is None
    assert end.guide().points[:, 0].max() == 20
    assert max(end.sections(None)) > 25.5


def test_the_profile_of_a_bulb_that_just_touches_the_bow_above_it_reaches_that_station():
    last = [line((0, 0), (1, 1), (0, 2)), line((0, 2.002), (3, 4))]
    points = bow([(0, 0), (20, 0), (23, 1), (20.004, 2), (24, 4)], last=last).guide().points
    assert points[np.abs(points[:, 2] - 2).argmin()] == approx([20, 0, 2.001])


def test_without_a_profile_the_waterlines_under_a_collar_end_where_they_are_drawn():
    ends = {1.0: 20.5, 2.0: 21.0, 3.0: 24.0, 3.5: 24.0}
    end = bow(waterlines=[(z, line((10, 1.25 * z), (20, 1.25 * z), (x, z))) for z, x in ends.items()])
    assert np.interp([1, 2, 3], end.profile[:, 1], end.profile[:, 0]) == approx([20.5, 21, 24])
