from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.ship.loads import load_of
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import LeverCurve
from shapes import codes, convex_body, message
from vessels import Raw, condition, plain_gz, space, table

TANK = space("tank", x=[40, 60], y=[-8, 2], z=[1, 5], density=0.9, net=0.98)
SHAPE, TONNES = shapely.box(-8, 1, 2, 5), 20 * 0.9 * 0.98
FSM = TONNES * 1000 / 12


@given(st.floats(0.1, 99.9), st.floats(-180, 180))
def test_a_liquid_stays_level_at_every_heel(ship, percent, heel):
    found = hullgeom.gz_curve(ship(TANK, condition(mass=8000, fill=f"tank = {percent}")), heels=[heel / 2, heel])
    assert found.gz[1] == approx(plain_gz(heel, 8000, (0, 6), [(SHAPE, TONNES, 0.4 * TONNES * percent)]), abs=1e-6)


@pytest.mark.parametrize(
    ("method", "fill", "fsm"),
    [
        ("moment", 50, FSM),
        ("moment", 98, 0),
        ("maximum", 98, FSM),
        ("maximum", 100, 0),
        ("shift", "{ percent = 50, fsm = 7 }", 7),
    ],
)
def test_a_moment_raises_the_centre_of_gravity(ship, method, fill, fsm):
    loaded = ship(TANK, condition(fill=f"tank = {fill}", free_surface=method))
    found, row = hullgeom.gz_curve(loaded, heels=[20, 50]), hullgeom.intact_stability(loaded)
    raised = np.add(found.cog, (0, 0, fsm / found.displacement))
    assert found.gz == approx(hullgeom.gz_curve(loaded, displacement=found.displacement, cog=raised, heels=[20, 50]).gz)
    assert (row.fsm[0], (row.gm_solid - row.gm)[0] * found.displacement) == approx((fsm, fsm), abs=1e-6)


def test_a_liquid_runs_to_the_low_end(ship):
    found = hullgeom.intact_stability(
        ship(space("tank", x=[10, 90], z=[0, 4], density=1), condition(mass=7050, cog=(48, 0, 4), fill="tank = 50"))
    )
    slope = found.trim[0] / 100
    # G is over B, with the liquid's wedge and the hull's both in closed form.
    tank, hull = 20 * 80**3 / 12 * slope, 1.025 * 20 * 100**3 / 12 * slope
    along, up = -2 * 7050 - tank + hull, 7050 * 4 + 3200 + tank * slope / 2 - 10250 * 2.5 - hull * slope / 2
    assert along - slope * up == approx(0, abs=1e-3)
    assert found.trim[0] > 1


@pytest.mark.parametrize(("kg", "y"), [(6, 0.5), (6, -0.001), (9.3, 0), (9.17, 0), (9.3, 0.001), (9.3, -0.1)])
def test_list_and_loll_follow_the_wall_sided_formula(ship, kg, y):
    heel = hullgeom.intact_stability(ship(condition(cog=(50, y, kg)))).heel[0]
    tangent = np.tan(np.radians(heel))
    assert tangent * (55 / 6 - kg + 10 / 3 * tangent**2) == approx(-y, abs=1e-8)
    assert np.sign(heel) == (-np.sign(y) or 1)
    assert abs(heel) > 0.01


def test_capsizing_fails_and_an_overload_is_no_answer(ship):
    found = hullgeom.intact_stability(ship(condition(cog=(50, 0, 12))))
    assert (found.status, np.isnan(found.heel[0]), "capsizes" in codes(found)) == (("fail",), True, True)
    with pytest.raises(hullgeom.EquilibriumError, match=r'30000 t of "a".*20500 t'):
        hullgeom.intact_stability(ship(condition(mass=30000)))


@given(st.integers(0, 3), st.floats(44, 56), st.floats(5, 70))
def test_slope_and_area_are_those_of_the_levers_on_any_hull_with_trim(ship_file, seed, x, end):
    path = ship_file(
        space("tank", x=[30, 65], z=[2, 6], density=1), condition(mass=3000, cog=(x, 0.5, 4), fill="tank = 30")
    )
    path.write_text(path.read_text().replace("barge.stl", "body.stl"))
    hullgeom.save(convex_body(seed), path.with_name("body.stl"))
    loaded = hullgeom.load_ship(path)
    curve, angles = LeverCurve(Afloat(loaded, load_of(loaded, None)), 1), np.linspace(0, end, 201)
    levers = hullgeom.gz_curve(loaded, heels=angles).gz
    assert curve.area(0, end) == approx(np.trapezoid(levers, np.radians(angles)), abs=2e-5)
    assert curve.slope(angles[100]) == approx((levers[101] - levers[99]) / (angles[2]), abs=2e-4)


def test_a_fixed_trim_is_held(ship):
    assert hullgeom.gz_curve(ship(TANK, condition(fill="tank = 50")), heels=[0, 30], trim=1.5).trim == approx(
        [1.5, 1.5]
    )


def test_threads_share_a_ship_whose_spaces_are_not_yet_built(ship):
    pieces = [space(f"t{k}", x=[5 * k, 5 * k + 5], z=[0, 2]) + condition(f"c{k}", fill=f"t{k} = 50") for k in range(16)]
    one, other = ship(*pieces), ship(*pieces)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda name: hullgeom.gz_curve(one, condition=name).gz, one.conditions))
    assert np.array(found) == approx(np.array([hullgeom.gz_curve(other, condition=name).gz for name in one.conditions]))


def test_a_weight_in_the_wrong_unit_is_pointed_out(ship):
    stray = '[lightship]\nweights = [{ name = "pump", mass = 0.1, cog = [50, 0, 3500] }]\n'
    assert "outside" in codes(hullgeom.gz_curve(ship(stray, condition()), heels=0))


@pytest.mark.parametrize(("mass", "is_warned"), [(10250, False), (10300, True)])
def test_a_condition_below_the_load_line_is_pointed_out(ship, mass, is_warned):
    found = hullgeom.intact_stability(ship(condition(mass=mass), top="summer_draft = 5"))
    assert ("too-deep" in codes(found)) == is_warned


CARGO = space("cargo", x=[10, 90], y=[-8, 8], z=[5, 10], density=0.85, cargo=True)


@pytest.mark.parametrize(
    ("percent", "method"), [(98, "moment"), (99, "moment"), (100, "moment"), (100, "shift"), (100, "maximum")]
)
def test_a_full_cargo_tank_is_corrected_at_98_per_cent(ship, percent, method):
    loaded = ship(CARGO, condition(mass=5000, cog=(50, 0, 10.5), fill=f"cargo = {percent}", free_surface=method))
    found = hullgeom.intact_stability(loaded)
    # At 5° the void of 1.6 m² is a triangle, and the surface is its longest side.
    surface = np.sqrt(2 * 1.6 / np.tan(np.radians(5))) / np.cos(np.radians(5))
    assert found.fsm[0] == approx(0.85 * 80 * surface**3 / 12)
    assert percent > 98 or (found.gm[0], found.passed) == (approx(0.085, abs=0.005), False)
    shifting, top = 0.98 * 5440, (percent - 98) / 100 * 5440
    kg = (5000 * 10.5 + top * (5 + (98 + percent) / 40)) / (5000 + top)
    real = plain_gz(30, 5000 + top, (0, kg), [(shapely.box(-8, 5, 8, 10), 80 * 0.85, shifting)])
    assert hullgeom.gz_curve(loaded, heels=30).gz[0] == approx(real, abs=1e-6)
    assert "as the cargo in its full tanks shifts" in message(found, "loll")


def test_a_stated_moment_replaces_that_of_a_full_cargo_tank(ship):
    loaded = ship(CARGO, condition(mass=5000, fill="cargo = { percent = 100, fsm = 0 }"))
    assert hullgeom.intact_stability(loaded).fsm[0] == approx(0, abs=1e-6)


def test_a_stated_moment_counts_on_an_empty_tank(ship):
    loaded = ship(CARGO, condition(cog=(50, 0, 8), fill="cargo = { percent = 0, fsm = 15000 }"))
    found = hullgeom.intact_stability(loaded)
    assert (found.gm[0], found.displacement[0], found.passed) == (approx(7 / 6 - 15000 / 10250), approx(10250), False)
    assert hullgeom.strength_curves(loaded).moment[-1] == approx(0, abs=1e-4)


def test_a_lightship_that_is_listed_twice_is_pointed_out(ship):
    weights = '[{ name = "Lightship", mass = 4000, cog = [50, 0, 5] }]'
    loaded = ship(f"[lightship]\nweights = {weights}\n", table("conditions", "a", weights=Raw(weights)))
    assert "added as well" in message(hullgeom.intact_stability(loaded), "weights")


def test_cargo_that_reaches_into_a_narrow_trunk_is_still_corrected_at_98_per_cent(ship):
    trunk = Raw("[{ x = [40, 60], y = [-1, 1], z = [9, 10] }]")
    tank = space("cargo", x=[10, 90], y=[-8, 8], z=[4, 9], add=trunk, density=0.85, cargo=True)
    found = hullgeom.intact_stability(ship(tank, *(condition(f"{p}", 5000, fill=f"cargo = {p}") for p in (99.9, 100))))
    assert (found.fsm[0], found.fsm[1] > 50 * 0.85 * 20 * 2**3 / 12) == (approx(found.fsm[1]), True)
