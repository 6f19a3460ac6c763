"""The samples' ship files against NAPA and TRIBON. The tolerances are those of IACS UR L5, or tighter."""

import itertools

import numpy as np
import pytest
from pytest import approx

import hullgeom
from shapes import published, warnings_of
from vessels import by_id, steps


def test_the_54_rooms_agree_with_napa(ships):
    ours, napa = hullgeom.tank_table(ships["tanker37000"]).to_records(), published("tanker37000", "tanks")
    assert len(ours) == 54
    for room, theirs in zip(ours, napa, strict=True):
        assert room["volume"] == approx(theirs["volume"], rel=0.008, abs=0.05), room["name"]
        for key, allowed in (("lcg", 0.1), ("tcg", 0.05), ("vcg", 0.05)):
            assert np.isnan(theirs[key]) or room[key] == approx(theirs[key], abs=allowed), room["name"]


@pytest.mark.long
def test_the_tanks_whose_limits_are_printed_agree_with_tribon(ships):
    ours = {row["name"]: row for row in hullgeom.tank_table(ships["tanker1450"]).to_records()}
    for theirs in published("tanker1450", "tanks"):
        if theirs["name"].startswith(("CARGO", "DB3", "DB4", "DB5", "WING TK 5")):
            assert (ours[theirs["name"]]["volume"], ours[theirs["name"]]["lcg"]) == (
                approx(theirs["volume"], rel=0.02),
                approx(theirs["lcg"], abs=0.05),
            )


@pytest.mark.parametrize("row", range(5))
def test_the_five_conditions_agree_with_tribon(ships, row):
    theirs, curve = published("tanker1450", "conditions")[row], published("tanker1450", "gz")
    result = hullgeom.intact_stability(ships["tanker1450"], condition=theirs["name"])
    ours = result.to_records()[0] | {key: each.actual for key, each in by_id(result).items()}
    for key, allowed in {
        "displacement": 0.5,
        "draft_aft": 0.015,
        "draft_fwd": 0.015,
        "gm": 0.03,
        "deck_edge_angle": 0.2,
    }.items():
        assert ours[key] == approx(theirs[key], abs=allowed), key
    assert np.isnan(theirs["flooding_angle"]) or ours["flooding_angle"] == approx(theirs["flooding_angle"], abs=0.3)
    levers = hullgeom.gz_curve(ships["tanker1450"], condition=theirs["name"], heels=[each["heel"] for each in curve]).gz
    assert levers == approx([each[theirs["name"]] for each in curve], abs=0.05)


def test_the_floodable_length_peaks_where_tribon_s_volumes_put_it(ships):
    table = published("tanker1450", "hydrostatics")
    spare = np.diff(np.interp([3.9, 5.024], *([row[key] for row in table] for key in ("draft", "volume"))))[0]
    section = 12.8 * 5.024 - 0.035 * 6.4**2
    found = hullgeom.floodable_lengths(
        ships["tanker1450"], condition="full_load_departure", x=np.arange(28.8, 29.7, 0.1)
    )
    assert found.length.max() == approx(spare / 0.95 / section, rel=0.005)


@pytest.mark.long
def test_the_ferry_passes_every_rule_and_survives_any_two_compartments(ships):
    ferry = ships["ferry60"]
    intact, damaged = hullgeom.intact_stability(ferry), hullgeom.damage_stability(ferry)
    assert (intact.passed, damaged.passed, warnings_of(damaged)) == (True, True, [])
    rooms = list(ferry.spaces)[:8]
    assert all(any({a, b} <= set(each) for each in damaged.spaces) for a, b in itertools.pairwise(rooms))


def test_the_large_tanker_s_conditions_pass_and_their_curves_close(ships):
    tanker = ships["tanker37000"]
    assert hullgeom.intact_stability(tanker).passed
    for name in tanker.conditions:
        found = hullgeom.strength_curves(tanker, condition=name, wave="hogging")
        assert abs(found.moment[-1]) < 1e-7 * abs(found.max_moment)


@pytest.mark.long
def test_at_least_230_plates_agree_with_napa(ships):
    ours = {row["name"]: row["area"] for row in hullgeom.plate_table(ships["tanker37000"]).to_records()}
    assert (
        sum(ours.get(row["name"]) == approx(row["area"], rel=0.02) for row in published("tanker37000", "plates")) >= 230
    )


def test_the_midship_sections_agree_with_their_published_tables(ships):
    large, small = (hullgeom.midship_section(ships[name]) for name in ("tanker37000", "tanker1450"))
    assert (large.neutral_axis, large.inertia, large.deck_modulus) == approx((7.215, 135.95, 13.894), rel=0.002)
    assert (small.neutral_axis, small.inertia) == approx((2.067, 2.4182), rel=0.001)


def test_the_small_tanker_s_measures_are_near_those_of_its_thesis(ships):
    tanker = ships["tanker1450"]
    assert (hullgeom.tonnage(tanker).gt, hullgeom.equipment(tanker).number) == approx((1137, 420.39), rel=0.015)
    assert steps(hullgeom.freeboard(tanker))["corrected"] == approx(992, abs=5)
