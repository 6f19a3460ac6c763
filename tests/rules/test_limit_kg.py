from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from shapes import codes, message, prism, rectangle
from vessels import MARPOL, Raw, by_id, condition, intact_rules, space, table

VENT = table("openings", "vent", at=[50, 8, 11])
MAST = table("openings", "vent", at=[50, 0, 16])
WING = space("wing", x=[40, 60], y=[-inf, -4], permeability=0.9, density=1)
CONTAINERS = Raw('[{ name = "containers", profile = [[5, 10], [95, 10], [95, 28], [5, 28]] }]')
ALL_RULES = "is2008-general,is2008-weather,marpol-28"


def test_the_limiting_kg_names_what_governs(ship):
    found = hullgeom.limit_kg_table(ship(VENT), [5, 9.9])
    assert (found.kg[0], found.gm[0], found.criterion[0]) == (approx(55 / 6 - 0.15), approx(0.15), "gm")
    assert (np.isnan(found.kg[1]), "no-limit" in codes(found)) == (True, True)


@pytest.mark.parametrize(("draft", "trim"), [(2, 0), (4, 0), (6, 2)])
def test_a_condition_passes_just_below_the_limit_and_fails_just_above(ship, draft, trim):
    found = hullgeom.limit_kg_table(ship(intact_rules("general", "weather"), VENT), draft, trim=trim)
    upright, kg = hullgeom.hydrostatics(ship().hull, draft, trim=trim), float(found.kg[0])
    loads = [
        condition(f"{z}", upright.displacement, (upright.lcb + trim / 100 * (z - upright.kb), 0, z))
        for z in (kg, kg + 0.001)
    ]
    result = hullgeom.intact_stability(ship(intact_rules("general", "weather"), VENT, *loads))
    assert (result.status, by_id(result, 1)[found.criterion[0]].status) == (("pass", "fail"), "fail")
    assert result.trim[0] == approx(trim, abs=1e-6)


def test_the_limiting_kg_takes_the_damage_rules(ship):
    pieces = [
        MARPOL,
        WING,
        space("hold", x=[10, 20]),
        *(table("damages", name, spaces=[name]) for name in ("hold", "wing")),
    ]
    found = hullgeom.limit_kg_table(ship(*pieces), 5, rules="is2008-general,marpol-28")
    loads = [condition(f"{kg}", cog=(50, 0, kg)) for kg in (found.kg.item(), found.kg.item() + 0.001)]
    assert (found.damage, found.kg[0] < 9) == (("wing",), True)
    assert hullgeom.damage_stability(ship(*pieces, *loads)).status == ("pass", "pass", "pass", "fail")


def test_the_limit_allows_for_the_cargo_that_runs_out(ship):
    def loaded(kg):
        tanks = [space(f"cargo {y[0]}", x=[35, 65], y=y, density=1, cargo=True) for y in ([-10, -4], [4, 10])]
        solids = condition("loaded", 2550, (50, 0, (6150 * kg - 3600 * 5) / 2550), '"cargo *" = 100')
        return ship(MARPOL, MAST, *tanks, solids, table("damages", "side", spaces="cargo -10"))

    found = hullgeom.limit_kg_table(loaded(8.73), 3, rules="marpol-28,is2008-general")
    solid_kg = found.kg[0] - hullgeom.intact_stability(loaded(8)).fsm[0] / 6150
    assert (found.kg[0] < 8.7, found.condition, found.damage) == (True, ("loaded",), ("side",))
    assert [hullgeom.damage_stability(loaded(float(solid_kg) + more)).passed for more in (-1e-3, 1e-3)] == [True, False]
    assert 'the tank fillings of "loaded"' in message(found, "limit-basis")


def test_the_limit_allows_for_deck_cargo_at_every_draft(ship):
    def loaded(mass, kg):
        return ship(intact_rules("general", "weather"), MAST, condition("boxes", mass, (50, 0, kg), windage=CONTAINERS))

    found = hullgeom.limit_kg_table(loaded(8200, 10), [4, 5.5])
    assert (found.kg[0] < 9.99, found.condition) == (True, ("boxes", "boxes"))
    for mass, kg in zip(found.displacement.tolist(), found.kg.tolist(), strict=True):
        assert [hullgeom.intact_stability(loaded(mass, kg + more)).passed for more in (-1e-3, 1e-3)] == [True, False]
    assert 'the deck cargo of "boxes"' in message(found, "limit-basis")


def test_the_file_s_own_limits_hold_with_named_rules_and_for_their_own_conditions(ship):
    limits = [
        table("limits", "all", quantity="gm", min=0.5),
        table("limits", "one", quantity="gm", min=1, conditions="b"),
    ]
    assert hullgeom.limit_kg_table(ship(limits[0]), 5, rules="is2008-general").gm == approx([0.5], abs=1e-4)
    assert hullgeom.limit_kg_table(ship(*limits, condition("b")), 5).gm == approx([1], abs=1e-4)


def test_a_condition_that_fails_for_being_too_stiff_leaves_no_limit_above_it(ship):
    loaded = ship(table("limits", "stiff", quantity="gm", max=4), condition(cog=(50, 0, 4)))
    found = hullgeom.limit_kg_table(loaded, [5, 6])
    assert (np.isnan(found.kg).tolist(), "no-limit" in codes(found)) == ([True, False], True)


@pytest.mark.parametrize(
    ("more", "drafts", "said"),
    [
        ([], [4, 7], "Do not interpolate"),
        ([table("limits", "deep", quantity="draft", max=4)], [5], "A lower KG does not correct"),
    ],
)
def test_a_condition_that_fails_under_the_drawn_curve_is_pointed_out(ship, more, drafts, said):
    loaded = ship(*more, table("limits", "gm", quantity="gm", min=3), condition(cog=(50, 0, 6 if more else 6.2)))
    assert said in message(hullgeom.limit_kg_table(loaded, drafts), "under-the-limit")


def test_the_usual_drafts_include_those_of_the_conditions(ship):
    found = hullgeom.limit_kg_table(ship(MARPOL, condition(mass=9000)))
    assert (4.39 in found.draft, 'rules="is2008-general,marpol-28"' in message(found, "limit-basis")) == (True, True)


class RandomShip:
    """A tapered barge with wing and centre tanks, and conditions that trim, list and carry deck cargo."""

    def __init__(self, ship, seed):
        self.ship, random = ship, np.random.default_rng(seed)
        half, depth, inner = random.uniform([8, 8, 0.4], [12, 12, 0.7]).tolist()
        bow = rectangle(half * random.uniform(0.3, 1), depth)
        self.body = prism([(0, rectangle(half, depth)), (75, rectangle(half, depth)), (100, bow)])
        limits = {
            "port": [inner * half, inf],
            "centre": [-inner * half, inner * half],
            "starboard": [-inf, -inner * half],
        }
        self.pieces = [
            *(space(name, x=[38, 58], y=y, density=0.9, cargo=bool(random.integers(2))) for name, y in limits.items()),
            table("openings", "vent", at=[30, 0.5 * half, 1.35 * depth], symmetric=True),
            table("damages", "side", spaces="starboard"),
            table("damages", "deep", spaces=["port", "centre"]),
        ]
        self.loads = {name: self._load(random, half, depth) for name in "abc"}
        self.heights = {name: random.uniform(0.5, 1.1) * depth for name in self.loads}

    @staticmethod
    def _load(random, half, depth):
        wings, centre = random.choice([0, 30, 70, 98, 100], 2).tolist()
        cargo = Raw(
            f'[{{ name = "deck", profile = [[10, {depth}], [70, {depth}], [40, {random.uniform(2, 4) * depth}]] }}]'
        )
        return {
            "mass": random.uniform(0.25, 0.4) * 200 * half * depth,
            "cog": (random.uniform(45, 49), float(random.choice([0, 0.1]))),
            "fill": f"port = {wings}, starboard = {wings}, centre = {centre}",
            "free_surface": str(random.choice(["shift", "moment", "maximum"])),
            "density": float(random.choice([1, 1.025])),
            "windage": cargo if random.integers(2) else [],
        }

    def build(self, heights):
        loads = (condition(name, **load | {"cog": (*load["cog"], heights[name])}) for name, load in self.loads.items())
        return self.ship(*self.pieces, *loads, body=self.body)

    def judged(self, heights):
        """For each condition its mean draft, its KG with free surfaces, and whether it passes every rule."""
        loaded = self.build(heights)
        intact = hullgeom.intact_stability(loaded, rules="is2008-general,is2008-weather")
        damaged = np.reshape(hullgeom.damage_stability(loaded, rules="marpol-28").status, (3, -1))
        passes = (np.array(intact.status) == "pass") & (damaged == "pass").all(axis=1)
        return (intact.draft_aft + intact.draft_fwd) / 2, intact.vcg + intact.fsm / intact.displacement, passes, intact


def check_a_random_ship(ship, seed):
    """As the conditions are, and moved to a centimetre under their limits. A long move changes a condition's trim and
    heel, so they are moved twice. It returns how many have a limit.
    """
    random_ship = RandomShip(ship, seed)
    heights, limits = random_ship.heights, np.full(3, np.nan)
    for _ in range(2):
        drafts, kg, passes, intact = random_ship.judged(heights)
        if (afloat := np.isfinite(drafts)).any():
            limits[afloat] = hullgeom.limit_kg_table(random_ship.build(heights), drafts[afloat], rules=ALL_RULES).kg
        assert not ((kg <= limits) & ~passes).any()
        moments = np.nan_to_num(limits - 0.01 - kg) * intact.displacement
        heights = {
            name: heights[name] + float(moment) / load["mass"]
            for moment, (name, load) in zip(moments, random_ship.loads.items(), strict=True)
        }
    assert random_ship.judged(heights)[2][np.isfinite(limits)].all()
    return int(np.isfinite(limits).sum())


@pytest.mark.long
@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_no_condition_lies_under_the_limit_and_fails(ship, seed):
    check_a_random_ship(ship, seed)


@pytest.mark.long
def test_no_condition_of_60_random_ships_lies_under_the_limit_and_fails(ship):
    assert sum(check_a_random_ship(ship, seed) for seed in range(60)) > 120


def test_a_passenger_ship_s_limit_by_the_default_rules_says_what_it_lacks(ship):
    assert "A 3.1" in message(hullgeom.limit_kg_table(ship("[passengers]\ncount = 800\n"), 5), "not-applied")
