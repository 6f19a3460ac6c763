"""`cost`. The worked values are from the diploma theses of A. Papanaklis (NTUA, 2007) and V. Karalis (NTUA, 2016)."""

import json
import math
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.design.capital_cost import annuity
from hullgeom.design.cost_methods import published_inputs
from shapes import box, codes
from vessels import space

# The worked values are whole dollars.
DOLLAR = 0.5
LIGHTSHIP = '[lightship]\nweights = [{ name = "ship", mass = 1000, cog = [50, 0, 5] }]\n'
TOP = "speed = 10\nsummer_draft = 2\n"
# On the barge of 100 by 20 m, which displaces 4100 t at its summer draft.
BARGE = {"method": "small-tanker", "steel": 600, "outfit": 200, "power": 2000, "service_power": 1500}
BARGE |= {"distance": 1200, "port_days": 2}
# Takes the known power and fuel out of the small tanker's file.
UNCALIBRATED = {"service_power": None, "daily_fuel": None}


def amounts(found, group):
    return {row["name"]: row["amount"] for row in found.to_records() if row["group"] == group}


def steps(found):
    return {step.step: step for step in found.steps}


def message(found, code):
    return " ".join(finding.message for finding in found.findings if finding.code == code)


def doubts(found):
    """The codes of the warnings, but for the one that every barge gets."""
    return {finding.code for finding in found.findings if finding.severity == "warning"} - {"unchecked-power"}


@pytest.fixture(scope="module")
def tanker(ships):
    return ships["tanker1450"]


@pytest.fixture(scope="module")
def papanaklis(tanker):
    return hullgeom.cost(tanker)


@pytest.fixture(scope="module")
def karalis(ship):
    """A box of his dimensions. He burns the fuel of the whole engine at 11 kn, so that has to be given."""
    capesize = ship(top="speed = 11\nsummer_draft = 16\n", body=box((0, -25, 0), (294, 25, 24.9)))
    figures = {"steel": 22_332.8, "outfit": 2150.16, "power": 19_150.586, "service_power": 19_150.586}
    return hullgeom.cost(capesize, given=published_inputs("capesize") | figures | {"payload": 170_000})


@pytest.fixture(scope="module")
def lighter(ship):
    return ship(LIGHTSHIP, top=TOP)


@pytest.fixture(scope="module")
def costed(lighter):
    return lambda **keys: hullgeom.cost(lighter, given=BARGE | keys)


def test_the_small_tanker_s_building_cost(papanaklis):
    items, step = amounts(papanaklis, "building"), steps(papanaklis)
    assert [items[name] for name in ("steel", "outfit", "machinery")] == approx(
        [549_230, 872_111, 1_314_000], abs=DOLLAR
    )
    for group, hours, rate in (("steel", 48_696, 26), ("outfit", 22_334, 19), ("machinery", 17_145, 15)):
        assert step[f"{group}_hours"].value == approx(hours, abs=0.5)
        assert items[f"{group} labour"] == approx(rate * step[f"{group}_hours"].value)
    assert papanaklis.building == approx(4_682_971, abs=DOLLAR)


def test_the_one_labour_rate_that_papanaklis_states_gives_another_total(tanker):
    rates = {f"{group}_labour_rate": 21 for group in ("steel", "outfit", "machinery")}
    assert hullgeom.cost(tanker, given=rates).building == approx(4_587_028, abs=DOLLAR)


def test_the_small_tanker_s_running_cost(papanaklis):
    # The worked provisions are for 253 days, and the other items for 20 trips of 12.652, which is 253.04.
    rounded_days = 14 * 10 * 0.04
    worked = {"fuel": 887_361, "lubricant": 173_383, "water": 354, "provisions": 35_420 + rounded_days}
    worked |= {"wages": 118_020, "upkeep": 50_270, "insurance": 19_538, "ports": 13_475, "overheads": 9424.5}
    assert papanaklis.round_trips == approx(20)
    assert amounts(papanaklis, "running") == approx(worked, abs=DOLLAR)
    # The worked total is itself 1 $ more than the sum of the worked items.
    assert papanaklis.running == approx(1_307_247 + rounded_days, abs=1)
    assert papanaklis.income == approx(1_842_585 + rounded_days, abs=1)


def test_the_small_tanker_s_freight_rate(papanaklis):
    assert amounts(papanaklis, "capital")["instalment"] == approx(286_183, abs=DOLLAR)
    assert steps(papanaklis)["annuity"].value == approx(7.469444, abs=5e-7)
    assert papanaklis.freight_rate == approx(77.15, abs=0.005)
    assert (papanaklis.method, papanaklis.year, papanaklis.payload) == ("small-tanker", 2007, 1194.1)
    assert papanaklis.deadweight == approx(1452, abs=0.5)


def test_the_capesize_s_building_cost(karalis):
    worked = {"steel": 6_253_184, "steel labour": 7_178_884, "outfit": 9_272_357, "machinery": 21_134_598}
    assert amounts(karalis, "building") == approx(worked, abs=DOLLAR)
    assert karalis.building == approx(43_839_023, abs=DOLLAR)


def test_the_capesize_s_running_cost_and_daily_rate(karalis):
    worked = {"fuel": 2_516_051, "provisions": 99_400, "wages": 980_000}
    worked |= {"upkeep": 219_195, "insurance": 140_000, "ports": 109_140}
    assert karalis.round_trips == approx(7.7263, abs=5e-5)
    assert amounts(karalis, "running") == approx(worked, abs=DOLLAR)
    assert karalis.running == approx(4_063_786, abs=DOLLAR)
    assert amounts(karalis, "capital")["instalment"] == approx(2_679_061, abs=DOLLAR)
    assert karalis.income == approx(8_980_975, abs=DOLLAR)
    assert karalis.daily_rate == approx(24_605.41, abs=0.005)
    assert karalis.year == 2016
    assert not doubts(karalis)


def test_the_small_tanker_s_file_holds_the_published_prices(tanker):
    assert published_inputs("small-tanker").items() <= tanker.to_dict()["cost"].items()
    with pytest.raises(hullgeom.InputError, match='Did you mean "capesize"'):
        published_inputs("capsize")


def test_the_samples_say_what_is_in_doubt(ships, papanaklis):
    assert doubts(papanaklis) == {"coarse-grid", "calibration-differs"}
    assert "2416 kW, and [weights] has 1100" in message(papanaklis, "power-differs")
    large = hullgeom.cost(ships["tanker37000"])
    assert doubts(large) == {"out-of-range", "deadweight-differs"}
    assert "Karalis's capesize formulas" in message(large, "out-of-range")
    assert codes(large).count("estimate") == 1


def test_the_rows_add_up_and_go_into_json(papanaklis):
    sums = {group: sum(amounts(papanaklis, group).values()) for group in ("building", "running", "capital")}
    assert (sums["building"], sums["running"]) == approx((papanaklis.building, papanaklis.running))
    assert sums["running"] + sums["capital"] == approx(papanaklis.income)
    printed = json.loads(json.dumps(papanaklis.to_dict(), allow_nan=False))
    assert {"building", "running", "freight_rate", "daily_rate", "rows"} <= printed.keys()
    assert "passed" not in printed


def test_the_bars_of_the_picture_add_up(papanaklis):
    building, freight = ([bar.get_width() for bar in axes.patches] for axes in hullgeom.plot(papanaklis).axes)
    assert (1e6 * sum(building), sum(freight)) == approx((papanaklis.building, papanaklis.freight_rate))


PERCENTAGES = st.sampled_from([0.0, 1e-12]) | st.floats(0.5, 30)


@settings(max_examples=25)
@given(st.integers(1, 40), st.floats(0, 100), PERCENTAGES, PERCENTAGES, st.floats(0, 100))
def test_at_the_required_rate_the_net_present_value_is_zero(costed, life, loan, interest, discount, scrap):
    found = costed(life=life, loan_share=loan, interest=interest, discount_rate=discount, scrap_share=scrap)
    instalment, debt = amounts(found, "capital")["instalment"], loan / 100 * found.building
    value = debt - found.building
    for year in range(1, life + 1):
        debt += debt * interest / 100 - instalment
        earned = found.freight_rate * found.payload * found.round_trips - found.running - instalment
        value += earned / (1 + discount / 100) ** year
    value += scrap / 100 * found.building / (1 + discount / 100) ** life
    assert (debt, value) == approx((0, 0), abs=1e-9 * found.building)


def test_without_interest_the_capital_is_shared_evenly_between_the_years(costed):
    found = costed(interest=0, discount_rate=0, scrap_share=0)
    assert found.income == approx(found.running + found.building / 20)
    assert annuity(1e-15, 20) == approx(20)


def test_the_barge_s_voyage_by_hand(costed):
    found = costed(port_fuel=1.5, working_days=360)
    fuel = 10 * 24 * 1500 * 200e-6 + 2 * 1.5
    aboard = fuel * (1 + 0.571 / 15.94) + 14 * 0.2 * 12 + 14 * (0.2 + 0.017 * 12)
    assert (found.round_trips, found.fuel) == approx((30, 30 * fuel))
    assert (found.deadweight, found.payload) == approx((3100, 3100 - aboard))
    assert amounts(found, "running")["wages"] == approx(14 * 12 * 1000)
    assert steps(found)["gt"].value == math.floor(20_000 * (0.2 + 0.02 * math.log10(20_000)))
    assert not doubts(found)


def test_the_cargo_that_is_offered_caps_the_payload(costed):
    full, capped = costed(), costed(cargo=1000)
    assert (capped.payload, costed(cargo=9000).payload) == (1000, full.payload)
    assert capped.freight_rate == approx(full.freight_rate * full.payload / 1000)


def test_the_brake_power_is_the_effective_power_with_its_losses_and_its_margin(tanker):
    found = hullgeom.cost(tanker, speed=11, given=UNCALIBRATED | {"propulsive_efficiency": 0.6, "sea_margin": 20})
    [effective] = hullgeom.resistance_table(tanker, 11, draft=3.9).power
    assert found.service_power == approx(effective / 0.6 * 1.2)
    assert steps(found)["sea_fuel"].value == approx(found.service_power * 200 * 24e-6)


@pytest.mark.parametrize("known", [{}, {"service_power": None}, {"daily_fuel": None}, UNCALIBRATED])
def test_fuel_and_lubricant_follow_the_effective_power_whatever_is_known(tanker, known):
    slow, fast = (hullgeom.cost(tanker, speed=speed, given=known | {"port_fuel": 0}) for speed in (11, 14))
    low, high = hullgeom.resistance_table(tanker, [11, 14], draft=3.9).power
    assert slow.service_power / fast.service_power == approx(low / high)
    for key in ("trip_fuel", "trip_lubricant"):
        assert steps(slow)[key].value / steps(fast)[key].value == approx(low / high * 14 / 11)


def test_a_speed_in_the_table_does_not_move_the_known_point(tanker):
    assert hullgeom.cost(tanker, given={"speed": 11}).fuel == hullgeom.cost(tanker, speed=11).fuel
    assert hullgeom.cost(tanker, speed=12, given={"speed": 11}).speed == 12


def test_a_known_power_follows_the_draft_too(tanker, papanaklis):
    light, loaded = (hullgeom.resistance_table(tanker, 14, draft=draft).power[0] for draft in (3.4, 3.9))
    found = hullgeom.cost(tanker, given={"draft": 3.4, "payload": None})
    assert found.service_power == approx(papanaklis.service_power * light / loaded)
    assert "deadweight-differs" not in codes(found)


def test_a_speed_that_does_not_suit_the_engine_is_warned_of(tanker):
    fast = hullgeom.cost(tanker, speed=16)
    assert "underpowered" in codes(fast)
    assert "Froude number" in message(fast, "out-of-range")
    assert "low-load" in codes(hullgeom.cost(tanker, speed=5))
    assert "calibration-differs" not in codes(hullgeom.cost(tanker, given={"service_power": 1600, "daily_fuel": 8}))


def test_a_hull_with_no_estimate_of_its_resistance_is_costed_only_at_its_known_point(costed):
    assert "unchecked-power" in codes(costed())
    for keys in ({"speed": 9}, {"draft": 1.5}, {"service_power": None}):
        with pytest.raises(hullgeom.InputError, match="the power cannot be estimated"):
            costed(**keys)


def test_the_masses_are_estimated_where_they_are_not_given(tanker):
    found, weights = hullgeom.cost(tanker, given={"steel": None, "outfit": None}), hullgeom.weight_table(tanker)
    assert (steps(found)["steel"].value, steps(found)["outfit"].value) == (weights.steel, weights.outfit)
    assert "estimates" in steps(found)["steel"].description
    assert "713 t, and the ship's own is 853 t" in message(found, "masses-differ")


def test_without_a_lightship_in_the_file_the_estimate_gives_the_deadweight(ship):
    weights = '[weights]\ntype = "tanker"\npower = 2000\nengine_rpm = 750\nmachinery_cog = [9, 0, 2]\n'
    barge = ship(weights, top="speed = 10\nsummer_draft = 6\n")
    keys = {"service_power": 1500, "distance": 1200, "port_days": 2}
    for found in (hullgeom.cost(barge, given=keys), hullgeom.cost(barge, given=keys | {"payload": 5000})):
        assert found.deadweight == approx(12_300 - hullgeom.weight_table(barge).lightship)
        assert found.method == "small-tanker"


def test_with_a_payload_the_lightship_is_not_needed(ship):
    barge = ship(top=TOP + "deadweight = 3000")
    found = hullgeom.cost(barge, given=BARGE | {"payload": 2500})
    assert math.isnan(found.deadweight)
    assert not doubts(found)
    assert doubts(hullgeom.cost(barge, given=BARGE | {"payload": 3500})) == {"overloaded", "deadweight-differs"}


def test_each_price_is_a_step_with_its_year_and_its_source(costed):
    step = steps(costed(fuel_price={"value": 600, "year": 2026}))
    assert (step["fuel_price"].description, step["fuel_price"].source) == ("Fuel, of 2026", "given")
    assert (step["steel_price"].description, step["steel_price"].source) == ("Steel, Papanaklis's of 2007", "rule")


@pytest.mark.parametrize("method", ["small-tanker", "capesize"])
def test_every_price_is_an_input(costed, method):
    inputs = published_inputs(method)
    doubled = {key: 2 * value for key, value in inputs.items() if key not in ("method", "year", *BARGE)}
    once, twice = costed(**inputs), costed(**inputs | doubled)
    assert twice.amount == approx(2 * once.amount)
    assert "unused-keys" not in codes(twice)


def test_mixed_years_are_warned_of_unless_inflation_joins_them(costed):
    mixed = costed(year=2026, fuel_price=600)
    assert mixed.year is None
    assert "of 2026: fuel_price" in message(mixed, "mixed-years")
    joined = costed(year=2026, fuel_price=600, inflation=3)
    assert (joined.year, doubts(joined)) == (2026, set())
    assert joined.building == approx(mixed.building * 1.03**19)
    assert amounts(joined, "running")["fuel"] == approx(600 * joined.fuel)


def test_another_year_does_not_change_the_year_of_the_file_s_prices(tanker, papanaklis):
    assert hullgeom.cost(tanker, given={"year": 2027, "inflation": 2}).income == approx(papanaklis.income * 1.02**20)
    asked = hullgeom.cost(tanker, given={"year": 2027})
    assert (asked.year, asked.income) == (2007, papanaklis.income)
    assert "other-year" in codes(asked)


def test_a_capesize_takes_the_items_that_karalis_leaves_out(costed):
    keys = {"lubricant_share": 2, "lubricant_price": 1500, "overheads": 9000, "overheads_by_size": 0, "year": 2016}
    found = costed(method="capesize", **keys)
    items = amounts(found, "running")
    assert (items["lubricant"], items["overheads"]) == approx((0.02 * found.fuel * 1500, 9000))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"steel": 240, "lightship": 500}, "out-of-range"),
        ({"power": 5000}, "out-of-range"),
        ({"steel": 900}, "masses-differ"),
        ({"lightship": 2000}, "masses-differ"),
        ({"length": 328}, "dimension-differs"),
        ({"payload": 3100}, "overloaded"),
        ({"service_power": 2100}, "underpowered"),
        ({"service_power": 150}, "low-load"),
        ({"daily_fuel": 20}, "odd-consumption"),
        ({"fuel_capacity": 60}, "fuel-does-not-fit"),
        ({"steel_price": 1, "year": 2007}, "odd-price"),
        (published_inputs("small-tanker") | {"year": 2026, "inflation": 3}, "redated-prices"),
        ({"insurance": 1e5, "year": 2007}, "unused-keys"),
        ({"stowage": 1.3}, "unused-keys"),
        ({"interest": 0.08}, "small-percentage"),
        ({"discount_rate": 0.12}, "small-percentage"),
        ({"loan_share": 0.6}, "small-percentage"),
        ({"scrap_share": 0.18}, "small-percentage"),
        ({"inflation": 0.03, "year": 2026}, "small-percentage"),
    ],
)
def test_an_input_that_is_in_doubt_gets_its_own_warning(costed, keys, code):
    assert doubts(costed(**keys)) == {code}


def test_a_draft_deeper_than_the_load_line_is_warned_of(tanker):
    assert "deeper than the summer draft" in message(hullgeom.cost(tanker, given={"draft": 4.2}), "overloaded")


def test_a_stated_deadweight_is_checked(ship):
    assert not doubts(hullgeom.cost(ship(LIGHTSHIP, top=TOP + "deadweight = 3120"), given=BARGE))
    found = hullgeom.cost(ship(LIGHTSHIP, top=TOP + "deadweight = 2800"), given=BARGE)
    assert "2800 t" in message(found, "deadweight-differs")


def test_the_cargo_must_fit_its_spaces(ship):
    tank = ship(LIGHTSHIP, space("tank", x=[20, 35], cargo=True, density=0.8), top=TOP)
    assert "hold 2400 t" in message(hullgeom.cost(tank, given=BARGE), "cargo-does-not-fit")
    assert not doubts(hullgeom.cost(tank, given=BARGE | {"cargo": 2400}))
    hold = ship(LIGHTSHIP, space("hold", x=[20, 35], cargo=True), top=TOP)
    assert not doubts(hullgeom.cost(hold, given=BARGE | {"stowage": 0.9}))
    assert "hold 2000 t" in message(hullgeom.cost(hold, given=BARGE | {"stowage": 1.5}), "cargo-does-not-fit")


def test_the_fuel_must_fit_its_tanks_between_bunkerings(ship):
    tanks = space("HFO_1", x=[0, 2], z=[-inf, 1], density=0.95), space("ballast", x=[2, 9])
    barge = ship(LIGHTSHIP, *tanks, top=TOP)
    assert "72 t of fuel" in message(hullgeom.cost(barge, given=BARGE), "fuel-does-not-fit")
    assert not doubts(hullgeom.cost(barge, given=BARGE | {"bunkerings": 2}))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"method": None}, r"cost.method: this key is needed: \[weights\] gives no type"),
        ({"distance": None}, "cost.distance: this key is needed"),
        ({"port_days": None}, "cost.port_days: this key is needed"),
        ({"power": None}, "cost.power: this key is needed"),
        ({"steel": None}, "the masses cannot be estimated.*weights.type"),
        ({"fuel_price": 600}, "cost.year: this key is needed: the year of the price fuel_price = 600"),
        ({"inflation": 3}, "cost.year: this key is needed"),
        ({"fuel_price": {"value": 600}}, "cost.fuel_price.year: this key is needed"),
        ({"fuel_price": {"value": 600, "year": 26}}, "26 is not valid"),
        ({"fuel_price": -1}, "-1 is not valid"),
        ({"fuel_price": "600"}, "Give a number"),
        ({"method": "capesize", "lubricant_share": 2}, "cost.lubricant_price: this key is needed"),
        ({"method": "capesize", "water_price": 1, "year": 2016}, "cost.water: this key is needed"),
        ({"consumption": 0.169}, "Give it in grams"),
        ({"consumption": 180, "daily_fuel": 7}, "Give only two of these three"),
        ({"propulsive_efficiency": 70}, "Give a fraction"),
        ({"working_days": 400}, "400 is not valid"),
        ({"life": 0}, "0 is not valid"),
        ({"speed": 0.01}, "Give the speed in knots"),
        ({"draft": 11}, "more than the depth"),
        ({"distance": 60_000}, "the ship can carry no cargo on this voyage"),
    ],
)
def test_an_input_that_cannot_be_costed_is_refused(costed, keys, words):
    with pytest.raises(hullgeom.InputError, match=words):
        costed(**keys)


@pytest.mark.parametrize(
    ("text", "top", "keys", "words"),
    [
        (LIGHTSHIP, "speed = 10", {}, "cost.draft: this key is needed"),
        (LIGHTSHIP, "summer_draft = 2", {}, "cost.speed: this key is needed"),
        (
            LIGHTSHIP,
            "summer_draft = 2",
            {"speed": 10},
            "cost.service_power: this value is for the ship's service speed",
        ),
        ('[weights]\ntype = "ro-ro"', TOP, {"method": None}, "no formulas were made for a ro-ro ship"),
        ('[weights]\ntype = "tanker"', TOP, {}, "cost.lightship: this key is needed"),
    ],
)
def test_a_ship_file_that_lacks_a_figure_is_refused(ship, text, top, keys, words):
    with pytest.raises(hullgeom.InputError, match=words):
        hullgeom.cost(ship(text, top=top), given=BARGE | keys)


def test_a_bare_hull_and_a_speed_of_zero_are_refused(barge, lighter):
    with pytest.raises(hullgeom.InputError, match="bare hull"):
        hullgeom.cost(barge)
    with pytest.raises(hullgeom.InputError, match="The speed must be greater than zero"):
        hullgeom.cost(lighter, speed=0, given=BARGE)
