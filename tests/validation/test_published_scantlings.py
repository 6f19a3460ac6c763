"""The worked scantlings of S. Bafaloukos and A. Papanaklis (diploma theses, NTUA, 2007).

Each value is recomputed from the thesis's printed inputs. Where the thesis errs, the test has the right value.
"""

import math

import pytest
from pytest import approx

import hullgeom
from hullgeom.rules.structure import abs_rules, buckling, common_rules
from hullgeom.rules.structure.demands import RuleShip
from shapes import ROOT, codes, message, shared_ship

LARGE = RuleShip(length=168, breadth=31, depth=17, draft=9, cb=0.83, span=2.5, yield_stress=235)


def sample(name):
    return shared_ship(ROOT / "samples" / name / "ship.toml")


def values(result):
    return {step.step: step.value for step in result.steps}


def rows(result):
    return {row["name"]: row for row in result.to_records()}


def with_keys(ship, member, **keys):
    entries = ship.to_dict()["scantlings"]["members"]
    return [entry | keys if entry["name"] == member else entry for entry in entries]


@pytest.fixture(scope="module")
def large():
    """The 37,000 t tanker at the thesis's own draft, with the pressures of its own points."""
    ship = sample("tanker37000")
    pressures = {"bottom": {"pressure": 134.84}, "bilge": {"pressure": 130.72}}
    members = [entry | pressures.get(entry["name"], {}) for entry in ship.to_dict()["scantlings"]["members"]]
    return hullgeom.scantlings(ship, given={"draft": 9, "members": members})


@pytest.fixture(scope="module")
def small():
    """The 1450 t tanker with the rule's still-water moment alone, as in the thesis."""
    ship = sample("tanker1450")
    return hullgeom.scantlings(hullgeom.build_ship(ship.to_dict() | {"conditions": []}, hull=ship.hull))


def test_the_large_tankers_hull_girder(large):
    step = values(large)
    assert large.method == "csr-2006"
    assert step["wave_coefficient"] == approx(9.2334, abs=5e-5)
    moments = {"hogging_rule": 839_623, "sagging_rule": -640_890, "hogging_wave": 1_274_017, "sagging_wave": -1_359_652}
    assert {key: step[key] for key in moments} == approx(moments, abs=0.5)
    assert step["hogging_harbour"] == approx(1.25 * 839_623, abs=1)
    assert (step["least_modulus"], step["bending_modulus"]) == approx((11.124, 11.124), abs=5e-4)
    assert rows(large)["inertia"]["required"] == approx(56.07, abs=5e-3)


def test_the_wave_is_not_added_to_the_harbour_moment(large):
    step = values(large)
    assert (step["hogging_harbour"] + step["hogging_wave"]) / 190_000 == approx(12.23, abs=5e-3)
    assert step["sagging_harbour"] + step["sagging_wave"] == approx(-2_160_765, abs=1)
    assert rows(large)["deck modulus"]["required"] == approx(11.124, abs=5e-4)


@pytest.mark.parametrize(
    ("point", "expected"),
    [((29, 0, 0.437), (90.50, 44.35, 36.67, 134.84)), ((30, 1, 0.589), (80.44, 46.61, 50.65, 131.09))],
)
def test_the_sea_pressures(point, expected):
    found = common_rules.sea_pressure(LARGE, *point, draft_ratio=1)
    assert found == approx(expected[:3], abs=0.0051)
    assert found.total == approx(expected[3], abs=2 * 0.0051)  # The printed total is the sum of two rounded parts.


def test_the_measured_points_have_nearly_the_pressures_of_the_thesis():
    step = values(hullgeom.scantlings(sample("tanker37000"), given={"draft": 9}))
    assert step["bottom.static"] == approx(90.50, abs=0.005)
    assert (step["bottom.pressure"], step["bilge.pressure"]) == approx((134.84, 131.09), rel=0.01)


def test_the_sample_takes_the_scantling_draft():
    assert values(hullgeom.scantlings(sample("tanker37000")))["bottom.static"] == approx(1.025 * 9.81 * 10.5)


def test_the_tank_pressure(large):
    step = values(large)
    assert step["acceleration"] == approx(4.307, abs=5e-4)
    assert step["inner side.head"] == approx(17.65 - 2.115, abs=1e-3)
    assert step["inner side.static"] * 15 / step["inner side.head"] == approx(132.44, abs=0.0051)
    dynamic = step["inner side.pressure"] - step["inner side.static"]
    assert dynamic * 6.76 / step["inner side.head"] == approx(26.19, abs=0.02)


@pytest.mark.parametrize(
    ("member", "net", "corrosion", "rounded"),
    [
        ("keel", 10.50, 3, 14),
        ("bottom", 10.50, 3, 14),
        ("deck", 8.55, 4, 13),
        ("inner bottom", 11.79, 3, 15),
        ("corrugation", 10.66, 2.5, 14),
        ("bilge", 10.93, 3, 14),
        ("side", 10.05, 3, 14),
        ("sheer strake", 10.05, 3, 14),
        ("centre girder", 9.70, 3, 13),
        ("side stringers", 7.52, 3, 11),
    ],
)
def test_the_large_tankers_plating(large, member, net, corrosion, rounded):
    row = rows(large)[member]
    assert row["required"] == approx(net + corrosion, abs=0.0051)
    assert row["status"] == ("pass" if row["actual"] == rounded else "fail")
    assert math.ceil(row["required"]) == rounded


def test_the_printed_inner_bottom_needs_another_factor():
    assert common_rules.plating_thickness(LARGE, 760, 158.62, ca=0.75) == approx(11.39, abs=0.005)


def test_the_keel_and_the_sheer_strake_have_the_rules_width(large):
    sheer = next(strake for strake in large.strakes if strake.member == "sheer strake")
    assert values(large)["strake_width"] == 1640
    assert sheer.top - sheer.bottom == approx(1.64, abs=1e-3)


@pytest.mark.parametrize(
    ("member", "required", "actual"),
    [("bottom", 302.83, 310.8), ("inner bottom", 356.24, 398.4), ("deck", 175.43, 190.3), ("side", 93.04, 175.9)],
)
def test_the_large_tankers_longitudinals(large, member, required, actual):
    row = rows(large)[f"{member} longitudinals"]
    assert (row["required"], row["actual"], row["status"]) == (approx(required, abs=0.0051), actual, "pass")


def test_the_printed_factors_of_the_longitudinals_ask_for_more(large):
    assert "bottom 324.5 against 310.8" in message(large, "doubtful-factor")
    ship = sample("tanker37000")
    members = with_keys(ship, "deck", factor=0.75)
    deck = rows(hullgeom.scantlings(ship, given={"members": members}))["deck longitudinals"]
    assert deck["required"] == approx(187.13, abs=0.005)
    members = with_keys(ship, "bottom", factor=0.7, pressure=134.84)
    bottom = rows(hullgeom.scantlings(ship, given={"members": members}))["bottom longitudinals"]
    assert (bottom["required"], bottom["status"]) == (approx(324.46, abs=0.0051), "fail")


@pytest.mark.parametrize(
    ("thickness", "in_bending", "evenly", "in_shear"),
    [
        (14, (387.29, 199.35), (203.84, 167.27), (290.96, 119.86)),
        (13, (333.94, 193.66), (175.76, 156.45), (250.88, 117.33)),
    ],
)
def test_the_buckling_stresses(large, thickness, in_bending, evenly, in_shear):
    def stresses(factor, limit):
        elastic = buckling.elastic_stress(factor, thickness, 760)
        return elastic, buckling.critical_stress(elastic, limit)

    assert buckling.buckling_factor(0) == approx(7.6, abs=0.05)
    assert stresses(7.6, 235) == approx(in_bending, abs=0.0051)
    assert stresses(buckling.shear_factor(760, 2.5), 235 / math.sqrt(3)) == approx(in_shear, abs=0.0051)
    step, name = values(large), "bottom buckling" if thickness == 14 else "deck buckling"
    assert (step[f"{name}.elastic"], rows(large)[name]["actual"]) == approx(evenly, abs=0.0051)
    assert step[f"{name}.shear"] == approx(in_shear[1], abs=0.0051)


def test_the_deck_just_passes_at_sea_and_buckles_under_the_thesis_moment(large):
    """The thesis has z = 17.6, 7.215 m and 135.95 m⁴; the crown is at 17.65, and the rows give 7.219 and 136.06."""
    assert (large.neutral_axis, rows(large)["inertia"]["actual"]) == approx((7.215, 135.95), rel=1e-3)
    assert rows(large)["deck modulus"]["actual"] == approx(13.894, rel=1.5e-3)
    deck = rows(large)["deck buckling"]
    assert (deck["required"], deck["status"]) == (approx(152.8, rel=5e-3), "pass")
    harbour = hullgeom.scantlings(sample("tanker37000"), given={"sagging_moment": -1.25 * 640_890 / 9.81})
    deck = rows(harbour)["deck buckling"]
    assert (deck["required"], deck["status"]) == (approx(165.1, rel=5e-3), "fail")


def test_the_large_tankers_steel(large):
    """The thesis takes 7.8 t/m³ for the members along the ship alone, and the sample's 7.9 for the rest."""
    step = values(large)
    along, frame, bulkhead = large.longitudinal_mass * 7.8 / 7.9, step["web_mass"], step["bulkhead_mass"]
    assert (step["area"] / 2, along / 2) == approx((1.600, 12.4822), rel=4e-4)
    assert (frame / 2, 6 * bulkhead / 2) == approx((6.6585, 179.17), rel=2e-5)
    block = 120 * (large.mass_per_metre - large.longitudinal_mass + along)
    assert (block, round(block / 120, 1)) == (approx(3993.3, rel=2e-4), 33.3)
    assert 171 * along + 52 * frame + 6 * bulkhead == approx(5319.7, rel=2e-4)


def test_the_proposal_weighs_about_as_much_as_the_published_design():
    proposal = hullgeom.scantlings(sample("tanker37000"), propose=True)
    assert proposal.passed
    assert proposal.mass_per_metre == approx(33.3, rel=0.1)


def test_the_small_tankers_hull_girder(small):
    step = values(small)
    assert small.method == "abs-small"
    assert step["span"] == approx(2.75)
    assert (step["hogging_wave"], step["sagging_wave"]) == approx((45_785, -53_014), abs=0.5)
    assert step["still_water"] == approx(3361.1, abs=0.05)
    assert small.design_hogging_moment - step["hogging_wave"] == approx(32_961, abs=0.5)
    moduli = [1e4 * step[f"{name}_modulus"] for name in ("least", "hogging", "sagging")]
    assert moduli == approx([4797.7, 4499.8, 4912.9], abs=0.051)
    assert abs_rules.least_inertia(64, moduli[0]) == approx(9220.9, abs=0.05)


def test_sagging_governs_the_small_tanker(small):
    assert rows(small)["deck modulus"]["required"] == approx(0.49129, abs=5e-6)
    assert rows(small)["inertia"]["required"] == approx(64 * 0.49129 / 33.3, abs=1e-5)


def test_the_small_tankers_own_conditions_bend_it_more_than_the_rule_does():
    ship = sample("tanker1450")
    own = max(hullgeom.strength_curves(ship, condition=name, x=[32]).moment[0] for name in ship.conditions)
    assert own > 3361.1
    assert hullgeom.scantlings(ship).design_hogging_moment == approx(9.81 * own + 45_785, rel=1e-3)


@pytest.mark.parametrize(
    ("member", "required", "chosen"),
    [
        ("side", 7.13, 9),
        ("bottom", 11.39, 12),
        ("keel", 12.89, 13),
        ("deck", 8.66, 9),
        ("inner bottom", 9.87, 11),
        ("floors", 8.50, 9),
        ("webs", 8.50, 9),
        ("side girders", 8.50, 9),
        ("centre girder", 9.08, 10),
        ("inner side", 5.69, 7),
    ],
)
def test_the_small_tankers_plating(small, member, required, chosen):
    row = rows(small)[member]
    assert (row["required"], row["actual"], row["status"]) == (approx(required, abs=0.0051), chosen, "pass")


@pytest.mark.parametrize(
    ("member", "required"), [("bottom", 126.79), ("inner bottom", 107.77), ("side", 103.82), ("inner side", 61.35)]
)
def test_the_small_tankers_longitudinals(small, member, required):
    assert rows(small)[f"{member} longitudinals"]["required"] == approx(required, abs=0.0051)


def test_the_small_tankers_deck_longitudinals_are_too_weak(small):
    assert abs_rules.deck_factor(4797.738, 24_864.38 / (5.1 - 2.14883)) == approx(0.747, abs=5e-4)
    assert rows(small)["deck longitudinals"]["status"] == "fail"
    ship = sample("tanker1450")
    printed = hullgeom.scantlings(ship, given={"members": with_keys(ship, "deck", factor=0.5)})
    assert rows(printed)["deck longitudinals"]["required"] == approx(60.17, abs=0.0051)


def test_the_doubts_about_the_small_tanker_are_told(small):
    assert {"doubtful-factor", "narrow-panel", "estimate"} <= set(codes(small))
