from math import hypot, inf

import pytest
from pytest import approx

import hullgeom
from shapes import codes, message, warnings_of
from vessels import Raw, condition, steps, table

NUDGE = 1e-5  # Limits are moved by 1e-7 of the length.
SHELL = table("plates", "shell", on="hull", thickness=20, group="hull")


def test_a_plate_is_its_surface_trimmed_by_limits_and_by_the_hull(ship):
    slope = table("surfaces", "slope", axes="yz", points=[[0, 1], [12, 7]])
    plates = (
        table("plates", "side", on="hull", x=[10, 90], y=[0, inf], z=[0, 4], strict=True, thickness=10, factor=1.5),
        table("plates", "wall", on=Raw("{ x = 60 }"), z=[2, inf], thickness=8, group="inside"),
        table("plates", "hopper", on="slope", x=[20, 30], y=[0, inf], twin=True, thickness=8, group="inside"),
    )
    found = hullgeom.plate_table(ship(slope, *plates))
    hopper = 10 * hypot(10, 5)
    assert found.area == approx([320, 160, hopper, hopper], rel=NUDGE)
    assert [found.mass[0], *found.tcg, *found.vcg] == approx(
        [320 * 0.0785 * 1.5, 10, 0, 5, -5, 2, 6, 3.5, 3.5], NUDGE, NUDGE
    )
    assert (found.groups[1].name, found.groups[1].area) == ("inside", approx(160 + 2 * hopper, rel=NUDGE))
    assert sum(each.mass_per_metre * (each.fore - each.aft) for each in found.strips) == approx(found.total_mass)


def test_an_empty_or_a_repeated_plate_is_pointed_out(ship):
    empty = table("plates", "ahead", on=Raw("{ x = 160 }"), thickness=8)
    assert {"empty-plate", "overlap"} <= set(
        codes(hullgeom.plate_table(ship(SHELL, SHELL.replace("shell", "b"), empty)))
    )


def test_a_condition_takes_the_plates_as_its_steel(ship):
    aft = table("plates", "aft", on="hull", x=[10, 50], thickness=20)
    loaded = ship(aft, "[lightship]\nplates = true", condition(mass=5000))
    steel, found = 40 * 60 * 0.02 * 7.85, hullgeom.strength_curves(loaded, x=[5, 30, 100])
    assert (found.displacement, *found.weight[:2]) == approx((5000 + steel, 50, 50 + steel / 40))
    assert hullgeom.intact_stability(loaded).lcg[0] == approx((250_000 + 30 * steel) / (5000 + steel))
    assert found.moment[-1] == approx(0, abs=1e-4)


def test_a_box_girder_has_its_textbook_section_and_stresses(ship):
    members = "[midship]\nmembers = [{ name = 'girder', area = 500, z = 5, count = 2 }]"
    cargo = "[[conditions]]\nname = 'a'\nweights = [{ name = 'w', mass = 8000, cog = [50, 0, 5], extent = [25, 75] }]"
    found = hullgeom.midship_section(ship(SHELL, members, cargo, top="summer_draft = 6"))
    inertia = 2 * (20 * 0.02 * 25 + 20 * 0.02**3 / 12 + 0.02 * 10**3 / 12)
    assert (found.area, found.neutral_axis, found.inertia, found.deck_modulus) == approx((1.3, 5, inertia, inertia / 5))
    assert steps(found)["sagging_moment"] == approx(-50_000)
    moment = -50_000 * 9.81 + steps(found)["sagging_wave"]
    assert (found.deck_stress, -found.keel_stress) == approx((moment / (200 * inertia),) * 2)


def test_the_worked_least_modulus_and_wave_moments(ship):
    found = hullgeom.midship_section(ship(SHELL, condition()), given={"length": 168, "breadth": 31, "cb": 0.83})
    assert (steps(found)["wave_coefficient"], found.required_modulus) == approx((9.233, 11.12), abs=0.005)
    assert (steps(found)["hogging_wave"], steps(found)["sagging_wave"]) == approx((1_274_017, -1_359_652), abs=1)
    assert not found.passed


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("name,area,z\na,5,1\n", "names no unit"),
        ("name;area (cm2);z\na;2,000;1\n", "thousands"),
        ("name,count,area (cm2),z\na,2,5,1\n", "area each"),
    ],
)
def test_a_list_of_members_that_is_open_to_doubt_is_refused(ship_file, text, said):
    path = ship_file("[midship]\nmembers_file = 'm.csv'")
    path.with_name("m.csv").write_text(text)
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.load_ship(path)


def test_a_mirrored_plate_that_crosses_the_centreline_is_pointed_out(ship):
    wall = table("plates", "wall", on=Raw("{ x = 60 }"), y=[-2, inf], symmetric=True, thickness=8)
    assert "wall and its mirror image by 40 m²" in message(hullgeom.plate_table(ship(wall)), "overlap")


def hogged(ship, thickness, *loads, **given):
    """The box girder with so many tonnes at each of some x, on a weight that is spread evenly."""
    weights = [
        f'{{ name = "{x}", mass = {mass}, cog = [{x}, 0, 5], extent = [{x - 10}, {x + 10}] }}' for x, mass in loads
    ]
    even = f'{{ name = "hull", mass = {14350 - sum(mass for _, mass in loads)}, cog = [50, 0, 5], extent = [0, 100] }}'
    load = table("conditions", "a", weights=Raw(f"[{', '.join([even, *weights])}]"))
    shell = table("plates", "shell", on="hull", thickness=thickness)
    return hullgeom.midship_section(ship(shell, load, top="summer_draft = 7"), given=given)


def test_an_overstressed_section_does_not_pass_though_it_has_the_least_modulus(ship):
    found = hogged(ship, 10.5, (10, 3000), (90, 3000))
    assert (found.deck_modulus > found.required_modulus, found.deck_stress) == (True, approx(298, abs=1))
    assert (found.passed, "298 MPa" in message(found, "high-stress")) == (False, True)


@pytest.mark.parametrize(
    ("member", "top"),
    [
        ({"z": 10.4}, 10),  # On a camber of B/50.
        ({"z": 12}, 12),
        ({"z": 11, "inertia": 900 * 200**2 / 12}, 12),
        ({"z": 12, "area": -10}, 10),
    ],
)
def test_a_coaming_that_counts_in_the_section_is_where_the_stress_is_taken(ship, member, top):
    given = {"members": [{"name": "coaming", "area": 900} | member], "hogging_moment": 31000}
    found = hogged(ship, 15, **given)
    assert found.deck_modulus == approx(found.inertia / (top - found.neutral_axis))
    assert (found.passed, "above-deck" in codes(found)) == (top == 10, top > 10)


@pytest.mark.parametrize(("effective", "top"), [(1, 13), (0, 10)])
def test_so_is_the_top_of_a_trunk_s_plates(ship, effective, top):
    trunk = table("superstructures", "trunk", x=[10, 90], y=[-6, 6], z=[-inf, 14])
    plates = (
        table("plates", "shell", on="hull", thickness=12),
        table("plates", "trunk deck", on=Raw("{ z = 13 }"), within=["trunk"], thickness=8, effective=effective),
    )
    moments = {"hogging_moment": 0, "sagging_moment": 0}
    found = hullgeom.midship_section(ship(trunk, *plates, top="summer_draft = 7"), given=moments)
    assert found.deck_modulus == approx(found.inertia / (top - found.neutral_axis))


@pytest.mark.parametrize(("given", "passed"), [({}, False), ({"material_factor": 0.78}, True)])
def test_higher_tensile_steel_bears_more(ship, given, passed):
    found = hogged(ship, 15, (10, 3000), (90, 3000), **given)
    assert (175 < found.deck_stress < 175 / 0.78, found.passed) == (True, passed)


def test_the_greatest_moment_amidships_counts_though_it_is_not_at_the_station(ship):
    found = hogged(ship, 16.5, (10, 3000), (90, 3000), x=40)
    assert (found.deck_stress < steps(found)["greatest_stress"], steps(found)["hogging_amidships"]) == (
        True,
        approx(3000 * 40 - 3000 * 25),
    )


@pytest.mark.parametrize(
    ("given", "code", "passed"),
    [
        ({"length": 80}, "not-applied", False),
        ({"length": 200, "wave_coefficient": 2}, "low-inertia", False),
        ({"length": 117}, "net-scantlings", True),
    ],
)
def test_a_section_says_what_its_verdict_rests_on(ship, given, code, passed):
    found = hogged(ship, 16 if passed else 11.5, **given, cb=1)
    assert ([name for name in warnings_of(found) if name != "no-openings"], found.passed) == ([code], passed)
