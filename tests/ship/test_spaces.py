from math import inf

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.geometry.mesh.deck_line import deck_edges
from shapes import box, codes, convex_body, message
from vessels import Raw, condition, filled, space, table

TANK = space("tank", x=[40, 60], y=[-5, 5], z=[0, 4], density=0.9, net=0.98)


@pytest.mark.parametrize(
    ("surface", "limits", "volume", "centre"),
    [
        ({"z": 2}, {"z": ["s", inf]}, 16000, (50, 0, 6)),
        ({"through": [[0, 0, 0], [100, 0, 10], [0, 1, 0]]}, {"z": [-inf, "s"]}, 10000, (200 / 3, 0, 10 / 3)),
        ({"through": [[0, 0, 0], [100, 0, 10], [0, 1, 0]]}, {"x": ["s", inf]}, 10000, (200 / 3, 0, 10 / 3)),
        ({"axes": "yz", "points": [[0, 6], [10, 0]], "symmetric": True}, {"z": [0, "s"]}, 6000, (50, 0, 2)),
        ({"axes": "zx", "points": [[8, 30], [5, 30], [5, 10], [2, 10]]}, {"x": [0, "s"]}, 4000, (12.5, 0, 6.25)),
        ({"grid": [[[0, 0, 0], [100, 0, 0]], [[0, 0, 10], [100, 8, 10]]]}, {"y": [0, "s"]}, 2000, None),
    ],
)
def test_each_kind_of_surface_bounds_a_space(ship, surface, limits, volume, centre):
    found = ship(table("surfaces", "s", **surface), space("a", **limits)).spaces["a"]
    assert found.volume == approx(volume)
    assert centre is None or found.centre == approx(centre, abs=1e-9)


@given(st.lists(st.integers(1, 99), min_size=2, max_size=9), st.booleans())
def test_a_corrugated_bulkhead_divides_the_hull_without_a_gap(ship, depths, backward):
    points = [[y, x] for y, x in zip(np.linspace(-10, 10, len(depths)).tolist(), depths, strict=True)]
    surface = table("surfaces", "s", axes="yx", points=points[:: -1 if backward else 1])
    found = hullgeom.tank_table(ship(surface, space("a", x=[-inf, "s"]), space("b", x=["s", inf])))
    aft = 10 * np.trapezoid(depths, np.linspace(-10, 10, len(depths)))
    assert found.volume == approx([aft, 20000 - aft])
    assert codes(found) == []


@pytest.mark.parametrize(
    ("surface", "said"),
    [({"x": 5}, "is parallel to the z axis"), ({"axes": "yz", "points": [[0, 1], [5, 2], [3, 4]]}, "folds back")],
)
def test_a_surface_that_cannot_be_a_limit_is_refused(ship, surface, said):
    with pytest.raises(hullgeom.InputError, match=rf'spaces\["a"\].z: the surface "s" {said}'):
        hullgeom.tank_table(ship(table("surfaces", "s", **surface), space("a", z=["s", inf])))


def test_spaces_are_added_subtracted_and_mirrored(ship):
    found = ship(
        space("wing", x=[0, 10], y=[8, inf], density=0.9, net=0.5),
        space("other", mirror="wing", net=1),
        space(
            "u",
            x=[0, 10],
            y=[0, inf],
            z=[0, 1],
            add=["wing"],
            symmetric=True,
            subtract=Raw("[{ x = [0, 5], y = [0, inf] }]"),
        ),
        space("sum", add=["wing", "other"]),
    )
    table = hullgeom.tank_table(found)
    assert table.volume == approx([100, 200, 420, 400])
    assert table.mass[:2] == approx([90, 180])
    assert table.tcg[1] == approx(-9)


def test_a_space_from_a_mesh_is_cut_to_the_hull_and_says_so(ship_file):
    path = ship_file(space("a", file="part.stl", units="mm"))
    hullgeom.save(box((10, 5, 0), (20, 15, 2)), path.with_name("part.stl"), out_units="mm")
    found = hullgeom.tank_table(hullgeom.load_ship(path))
    assert (found.volume[0], codes(found)) == (approx(100), ["cut-to-hull"])


def test_empty_and_overlapping_spaces_are_reported_and_neighbours_are_not(ship):
    found = ship(
        TANK,
        space("next", x=[60, 70]),
        space("over", x=[58, 60]),
        space("out", x=[110, 120]),
        condition(fill="out = 5"),
    )
    table = hullgeom.tank_table(found)
    assert codes(table) == ["empty-space", "overlap"]
    assert "tank overlaps over by 80 m³" in message(table, "overlap")
    with pytest.raises(hullgeom.InputError, match=r'"out".*has no volume'):
        hullgeom.intact_stability(found)


def test_a_box_tank_has_its_textbook_soundings(ship):
    found = hullgeom.sounding_table(ship(TANK), "tank", [0, 1, 4])
    assert [*found.volume, *found.ullage, *found.percent] == approx([0, 196, 784, 4, 3, 0, 0, 25, 100])
    assert found.fsm == approx([0, 0.9 * 0.98 * 20 * 1000 / 12, 0])
    assert found.vcg == approx([np.nan, 0.5, 2], nan_ok=True)
    with pytest.raises(hullgeom.InputError, match=r"from 0 to 4.0000"):
        hullgeom.sounding_table(ship(TANK), "tank", 5)


def test_a_pipe_in_a_corner_reads_the_trim_and_the_heel(ship):
    piped = ship(TANK + "pipe = [[41, 4, 0], [41, 4, 4], [41, 7, 8]]")
    found = hullgeom.sounding_table(piped, "tank", 2, trim=2, heel=5)
    depth = 2 - 9 * 0.02 + 4 * np.tan(np.radians(5))
    assert (found.volume[0], found.ullage[0]) == approx((196 * depth, 7))
    assert found.lcg[0] == approx(50 - 0.02 * 400 / 12 / depth)


@given(st.floats(-70, 70), st.floats(0.05, 3.95))
def test_soundings_at_any_heel_agree_with_the_section(ship, heel, sounding):
    found = hullgeom.sounding_table(ship(TANK), "tank", sounding, heel=heel)
    height, moment = filled([(shapely.box(-5, 0, 5, 4), 20 * 0.98)], heel, found.volume[0])
    assert height == approx(sounding * np.cos(np.radians(heel)))
    assert [*found.tcg, *found.vcg] == approx(moment / found.volume[0], abs=1e-9)


@pytest.mark.parametrize(
    "fill",
    [
        "50",
        "{ mass = 352.8 }",
        "{ volume = 392 }",
        "{ sounding = 2 }",
        "{ ullage = 2 }",
        "{ percent = 45, density = 1 }",
    ],
)
def test_a_tank_is_filled_by_any_measure(ship, fill):
    assert hullgeom.intact_stability(ship(TANK, condition(fill=f'tank = {fill}, "t*" = 1'))).displacement == approx(
        [10602.8]
    )


def test_a_tank_cannot_be_overfilled(ship):
    with pytest.raises(hullgeom.InputError, match=r"fill.tank: tank holds 784 m³, or 705.6 t"):
        hullgeom.intact_stability(ship(TANK, condition(fill="tank = { mass = 720 }")))


def test_the_envelope_has_the_buoyant_parts_and_the_spaces_stay_moulded(ship):
    found = ship(
        table("superstructures", "poop", x=[-inf, 20], z=[-inf, 13]),
        table("superstructures", "house", x=[30, 40], z=[10, 13], buoyant=False),
        table("appendages", "keel", x=[10, 90], y=[-1, 1], z=[-2, 5]),
        table("recesses", "tunnel", x=[92, 94], z=[1, 3]),
        space("peak", x=[90, inf]),
        space("store", x=[0, 10], within=["hull", "poop"]),
    )
    assert found.envelope.volume == approx(20000 + 1200 + 320 - 80)
    assert hullgeom.tank_table(found).volume == approx([1920, 2600])
    with pytest.raises(hullgeom.InputError, match="no end along z"):
        hullgeom.check(ship(table("superstructures", "mast", x=[1, 2])))


def test_plating_displaces_its_own_volume(ship):
    plated = ship(TANK, hull="shell_thickness = 20")
    assert hullgeom.hydrostatics(plated.envelope, 5).volume == approx(100.04 * 20.04 * 5.02)
    assert plated.spaces["tank"].volume == approx(800)


def test_the_hull_ends_at_the_deck_s_surface(ship):
    cambered = ship(
        "[deck]\nsurface = 's'",
        table("surfaces", "s", axes="yz", points=[[0, 9], [10, 8]], symmetric=True),
        condition(),
    )
    assert cambered.hull.volume == approx(17000)
    assert hullgeom.intact_stability(cambered).deck_edge_angle == approx([np.degrees(np.arctan(0.3))])


def test_the_deck_edge_is_found_past_a_bulb_and_up_a_forecastle(tanker1450):
    port, starboard = deck_edges(tanker1450.vertices, tanker1450.faces)
    assert np.interp([32, 52.7, 64, 65.8], port[:, 0], port[:, 2]) == approx([5.1, 5.1, 7.3, 7.3], abs=1e-3)
    assert np.interp(52.7, starboard[:, 0], starboard[:, 1]) == approx(-5.06, abs=2e-3)


@given(st.integers(0, 5), st.floats(20, 80), st.floats(-3, 3))
def test_the_spaces_of_any_hull_add_up_to_it(ship_file, seed, x, y):
    path = ship_file(space("a", x=[-inf, x]), space("b", x=[x, inf], y=[y, inf]), space("c", subtract=["a", "b"]))
    path.write_text(path.read_text().replace("barge.stl", "body.stl"))
    hullgeom.save(convex_body(seed), path.with_name("body.stl"))
    found = hullgeom.load_ship(path)
    table = hullgeom.tank_table(found)
    assert table.volume.sum() == approx(found.hull.volume)
    assert table.volume @ table.vcg / table.volume.sum() == approx(hullgeom.hydrostatics(found.hull, 99).kb)
    assert "overlap" not in codes(table)
