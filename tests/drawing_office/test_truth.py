"""The true figures agree with closed forms, and with the curves that are drawn."""

from dataclasses import fields, replace

import numpy as np
import pytest
import shapely

from drawing_office import SHIPS, SINGLE_HABITS, Habits, cuts, write_sheet
from drawing_office.ship import Ship, Tier
from drawing_office.truth import ends_of, figures_of


def ship_of(shell, **parts):
    """100 m by 10 m, with a level deck at 8 m and a draft of 5 m."""
    return Ship("test", 100, 10, 5, shell, lambda x: np.full(np.shape(x), 8.0), (0, 100), (0, 10), 1, 1, **parts)


def test_wigley_hull_has_a_block_coefficient_of_four_ninths():
    ship = ship_of(lambda x, z: 5 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - np.minimum(z / 5, 1)) ** 2))
    truth = figures_of(ship, *ends_of(ship))
    assert truth.volume == pytest.approx(4 / 9 * 100 * 10 * 5, rel=1e-4)
    assert truth.total_volume == pytest.approx(4 / 9 * 100 * 10 * 5 + 2 / 3 * 100 * 10 * 3, rel=1e-4)
    assert (truth.lcb, truth.length, truth.breadth) == pytest.approx((50, 100, 10), rel=1e-4)


def test_wedge_has_its_centre_of_buoyancy_a_third_from_the_blunt_end():
    truth = figures_of(ship_of(lambda x, z: 5 * (1 - x / 100)), 0, 100)
    assert (truth.volume, truth.lcb) == pytest.approx((2500, 100 / 3), rel=1e-4)


def test_poop_forecastle_and_camber_count_and_bulwarks_do_not():
    erections = Tier("POOP DECK", -np.inf, 20, 2), Tier("FORECASTLE DECK", 90, np.inf, 3)
    box = ship_of(lambda x, z: 5.0, erections=erections, camber=0.3, bulwark=1)
    assert figures_of(box, 0, 100).total_volume == pytest.approx(8000 + 400 + 300 + 2 / 3 * 0.3 * 1000)


def test_body_plan_alone_has_the_figures_between_its_end_sections(tmp_path):
    truth = write_sheet(SHIPS["yacht"], tmp_path / "body.dxf", Habits(body_at="alone"))
    assert truth.length == truth.options["lpp"] == 10


@pytest.mark.long
@pytest.mark.parametrize("name", SHIPS)
def test_drawn_sections_enclose_the_true_volume(name):
    ship = replace(SHIPS[name], erections=(), bulwark=0, camber=0)
    aft, fore = ends_of(ship)
    places = aft + (fore - aft) * (np.arange(100) + 0.5) / 100
    pieces = [piece for x in places for piece in cuts.section(ship, x)]
    area = sum(shapely.Polygon([*piece, (0, piece[-1, 1])]).area for piece in pieces)
    assert 2 * area * (fore - aft) / 100 == pytest.approx(figures_of(ship, aft, fore).total_volume, rel=3e-3)


@pytest.mark.parametrize("name", SHIPS)
def test_drawn_profile_has_the_true_length(name):
    ship = replace(SHIPS[name], bulwark=0)
    x = np.vstack(cuts.profile(ship))[:, 0]
    assert (x.min(), x.max()) == pytest.approx(ends_of(ship), abs=5e-4 * ship.lpp)


def test_every_habit_is_tried_singly():
    tried = [habits for _, habits in SINGLE_HABITS.values()]
    assert not [part.name for part in fields(Habits) if all(getattr(h, part.name) == part.default for h in tried)]
