"""The buoyant body is what the sea cannot reach."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from manifold3d import CrossSection, Manifold
from pytest import approx
from scipy import ndimage

import hullgeom
from boats import (
    block,
    bulwarks,
    dinghy,
    hopper,
    inside,
    load_solids,
    load_triangles,
    open_boat,
    pontoon,
    post,
    triangles,
)
from hullgeom.geometry.mesh.booleans import mesh_of
from shapes import codes, message, unpaired_edges, warnings_of
from vessels import condition, table


def coaming():
    return block((4.9, 25.1), 2.6, (3, 3.5))


def moonpool():
    return block((26, 28), 2, (-1, 9))


def across(x, z):
    return dinghy() ^ block(x, 2, z)


def rims(hull):
    return [float(cap.edge[:, 2].min()) for cap in hull.provenance.repairs.caps if cap.is_an_opening]


def test_a_hopper_is_dry_unless_it_is_said_to_be_wet():
    dry, wet = (hullgeom.hydrostatics(load_solids(pontoon() - hopper(), wells=wells), 2) for wells in (None, "wet"))
    assert (dry.volume, dry.bmt, dry.wetted_area, wet.volume) == approx((480, 8 / 3, 392, 330))
    assert "250 m³ between (5, -2.5, 0.5) and (25, 2.5, 3)" in message(dry, "well")
    assert 'give `wells="wet"`' in message(dry, "well")
    assert "open to the sea" in message(wet, "well")
    assert warnings_of(dry) == warnings_of(wet) == []


def fitted_out():
    return {
        "bare": [open_boat()],
        "thwarts": [open_boat() + across((1, 1.3), (0.45, 0.48)) + across((3, 3.3), (0.45, 0.48))],
        "beam": [open_boat() + across((2, 2.3), (0.66, 2))],
        "floor": [open_boat() + across((2, 2.03), (-1, 0.5))],
        "bulkhead": [open_boat() + across((2, 2.03), (-1, 2))],
        "end tanks": [open_boat() + across((-1, 1), (-1, 0.55)) + across((4, 6), (-1, 0.6))],
        "sole": [dinghy() - (inside() - block((-1, 6), 2, (-1, 0.2)))],
        "side decks": [dinghy() - (inside() ^ dinghy().translate((0, 0, -0.04))) - block((1, 3), 0.4, (0.3, 2))],
        "two halves": list(open_boat().split_by_plane((0, 1, 0), 0)),
        "printed in blocks": [open_boat() ^ block(x, 2, (-1, 2)) for x in ((-1, 1.6), (1.6, 3.3), (3.3, 6))],
        "loose transom": list(open_boat().split_by_plane((1, 0, 0), 0.03)),
        "engine": [open_boat(), block((1, 1.5), 0.2, (0.1, 0.4))],
        "two strakes": [open_boat() ^ block((-1, 6), 2, (-1, 0.4)), open_boat() ^ block((-1, 6), 2, (0.4001, 2))],
    }


@pytest.mark.parametrize("case", list(fitted_out()))
def test_an_open_boat_is_its_outer_skin_closed_along_the_sheer_whatever_stands_in_it(case):
    solids = fitted_out()[case]
    hull, closed = load_solids(*solids), load_solids(dinghy())
    assert hull.volume == approx(closed.volume, rel=1e-4)
    for heel in (0, 20):
        ours, true = (hullgeom.hydrostatics(each, 0.3, heel=heel) for each in (hull, closed))
        assert (ours.volume, ours.wetted_area) == approx((true.volume, true.wetted_area), rel=1e-4)
    assert warnings_of(hull) == []
    assert min(rims(hull)) == approx(0.7, abs=3e-3)


@pytest.mark.parametrize("is_loose", [False, True])
def test_a_mast_stays_on_the_lid(is_loose):
    mast = post(2.25, 0, 0.04, (0.1 if is_loose else 0.01, 6))
    hull = load_solids(open_boat(), mast) if is_loose else load_solids(open_boat() + mast)
    assert (hull.volume, hull.bounds[1, 2]) == approx(((dinghy() + mast).volume(), 6), rel=1e-4)
    assert not unpaired_edges(hull.vertices[hull.faces])


@settings(max_examples=12)
@given(st.floats(0.005, 0.15), st.floats(0, 0.5), st.floats(-8, 8), st.floats(0, 360), st.integers(5, 30))
def test_the_walls_and_the_attitude_of_an_open_boat_do_not_change_what_it_displaces(wall, sheer, tilt, yaw, stations):
    outside = dinghy(sheer=sheer)
    hollow = dinghy(wall, stations, 6, sheer, raised=1) ^ dinghy(0.004, sheer=sheer, raised=1)
    boat, solid = (load_solids(s.rotate((tilt, tilt / 3, yaw)), mirror="no") for s in (outside - hollow, outside))
    draft = min(rims(boat)) - 0.01
    assert hullgeom.hydrostatics(boat, draft).volume == approx(hullgeom.hydrostatics(solid, draft).volume, rel=1e-5)


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_dry_wells_are_what_the_sea_cannot_reach_in_a_model_of_cubes(seed):
    random, body = np.random.default_rng(seed), block((0, 14), (0, 8), (0, 6))
    cubes = np.zeros((16, 10, 9), dtype=bool)
    cubes[1:15, 1:9, :6] = True
    for _ in range(random.integers(1, 7)):
        low = random.integers((1, 1, 1), (13, 7, 6))
        high, is_added = random.integers(low + 1, (15, 9, 9)), random.random() < 0.4
        high[2] = high[2] if is_added else 8
        cubes[low[0] + 1 : high[0] + 1, low[1] + 1 : high[1] + 1, low[2] : high[2]] = is_added
        piece = block(*zip(low, high, strict=True))
        body = body + piece if is_added else body - piece
    assume(not unpaired_edges(triangles(body)))  # Cubes that meet only along an edge leave it in doubt what is tight.
    sea = (ndimage.label(~cubes[..., : level + 1])[0] for level in range(8))
    buoyant = [np.count_nonzero(part[..., -1] != part[0, 0, 0]) for part in sea]
    hull = load_solids(body, wells="dry", mirror="no")
    areas = hullgeom.hydrostatic_table(hull, np.arange(8) + 1e-4).waterplane_area
    # A lid may rise above the level at which its well spills, so there may be more, up to the convex hull.
    assert (areas >= np.subtract(buoyant, 0.01)).all()
    assert hull.volume <= body.hull().volume() + 1e-6


def low_openings():
    return {
        "notch in the transom": (open_boat() - block((-1, 0.1), 0.2, (0.45, 2)), 0.45),
        "oar ports": (open_boat() - block((2, 2.06), 2, (0.55, 0.61)), 0.55),
        "centreboard trunk": (
            open_boat() + block((2, 3), 0.04, (0.01, 0.5)) - block((2.03, 2.97), 0.002, (-1, 2)),
            0.5,
        ),
    }


@pytest.mark.parametrize("case", list(low_openings()))
def test_a_boat_is_dry_at_any_heel_until_its_lowest_opening_dips(case):
    boat, lowest = low_openings()[case]
    hull = load_solids(boat)
    assert rims(hull) == approx([lowest])
    for draft, heel in ((0.4, 0), (0.25, 17)):
        result = hullgeom.hydrostatics(hull, draft, heel=heel)
        assert result.volume == approx(hullgeom.hydrostatics(load_solids(dinghy()), draft, heel=heel).volume, rel=1e-3)
        assert warnings_of(result) == []
    assert f"from draft {lowest} m" in message(hullgeom.hydrostatics(hull, 0.6), "cap-immersed")


def draining():
    return {
        "bulwarks": pontoon() + bulwarks(),
        "cockpit": pontoon() - block((2, 8), 2, (2.4, 9)),
    }


@pytest.mark.parametrize("case", list(draining()))
def test_a_deck_inside_bulwarks_and_a_shallow_cockpit_drain_unless_they_are_said_to_be_dry(case):
    body = draining()[case]
    hull = load_solids(body)
    assert (hull.volume, rims(hull), warnings_of(hull)) == (approx(body.volume()), [], [])
    assert 'drain and gives no buoyancy. If it is watertight, give `wells="dry"`' in message(hull, "well")
    assert load_solids(body, wells="dry").volume == approx(body.hull().volume())


def test_a_bin_on_an_open_deck_drains_however_tall_it_is_and_a_rather_high_floor_is_doubted():
    bin_ = block((2, 28), 3.8, (3, 7)) - block((2.1, 27.9), 3.7, (2, 9))
    assert load_solids(pontoon() + bin_).volume == approx((pontoon() + bin_).volume())
    hull = load_solids(pontoon() - block((5, 25), 2.5, (1.3, 9)))
    assert (hull.volume, warnings_of(hull)) == (approx(720), ["well"])


@pytest.mark.parametrize("suffix", [".stl", ".csv"])
def test_a_file_that_loses_the_rim_says_so(tmp_path, suffix):
    hull = load_solids(pontoon() - hopper())
    [finding] = hullgeom.save(hull, tmp_path / f"a{suffix}")
    assert (finding.severity, "does not flood over the rim" in finding.message) == ("warning", True)
    assert [finding.code for finding in hullgeom.save(hull, tmp_path / "a.stl", draft=2)] == ["wetted-part"]


def test_a_rough_scan_of_an_open_boat_gets_a_lid_along_its_sheer():
    vertices, faces = mesh_of(open_boat().refine_to_length(0.05))
    vertices += np.random.default_rng(0).normal(0, 0.003, vertices.shape)
    assert hullgeom.load((vertices, faces)).volume == approx(dinghy().volume(), rel=0.01)


def test_a_rubber_boat_is_dry_up_to_the_top_of_its_tube():
    tube = Manifold.revolve(CrossSection.circle(0.25, 24).translate((0.8, 0)), 32).translate((0, 0, 0.3))
    floor, filled = (Manifold.cylinder(depth, 0.8, 0.8, 32).translate((0, 0, 0.1)) for depth in (0.1, 0.45))
    hull = load_solids((tube + floor).scale((2.5, 1, 1)))
    assert (hull.volume, rims(hull)) == (approx(2.5 * (tube + filled).volume()), approx([0.55]))


@pytest.mark.parametrize("first", range(7))
def test_a_well_with_overhanging_walls_is_found_however_its_floor_is_cut(first):
    # Rings of (half-width, z), from the keel round to the floor, which has a narrow margin along its wall.
    rings = [(0.5, 0), (1, 0), (1, 1), (0.4, 1), (0.8, 0.2), (0.799, 0.2), (0.4, 0.2)]
    square = np.array([(3, 1), (-3, 1), (-3, -1), (3, -1)])
    vertices = np.array([(*(half * corner), z) for half, z in rings for corner in square])
    quads = [
        (4 * r + k, 4 * r + (k + 1) % 4, 4 * r + 4 + (k + 1) % 4, 4 * r + 4 + k) for r in range(6) for k in range(4)
    ]
    quads += [(3, 2, 1, 0), (24, 25, 26, 27)]
    faces = np.array([(quad[0], quad[k], quad[k + 1]) for quad in quads for k in (1, 2)])
    hull = hullgeom.load((np.roll(vertices, -4 * first, axis=0), (faces - 4 * first) % len(vertices)))
    assert (hull.volume, rims(hull)) == (approx(6 * 2 * 1), approx([1]))


def test_a_well_that_was_taken_to_drain_is_doubted_when_its_floor_is_under_water():
    body = pontoon() - block((5, 25), 2.5, (1.9, 9))
    assert warnings_of(hullgeom.hydrostatics(load_solids(body), 1.8)) == []
    assert warnings_of(hullgeom.hydrostatics(load_solids(body), 2.4)) == ["well"]
    assert warnings_of(hullgeom.hydrostatics(load_solids(body, wells="wet"), 2.4)) == []
    assert warnings_of(hullgeom.hydrostatic_table(load_solids(body))) == []
    light, deep = (
        hullgeom.gz_curve(load_solids(body), displacement=mass, cog=(15, 0, 1), heels=[0, 20, 40])
        for mass in (300, 540)
    )
    assert (warnings_of(light), warnings_of(deep)) == ([], ["well"])


def hoppers():
    return {
        "flush": (pontoon() + bulwarks(), hopper(), [3]),
        "low coaming": (pontoon() + bulwarks() + coaming(), hopper(), [3.5]),
        "high coaming": (
            pontoon() + bulwarks() + coaming().translate((0, 0, 1)) + block((4.9, 25.1), 2.6, (3, 4)),
            hopper(),
            [4.5],
        ),
        "two": (pontoon() + bulwarks(), hopper() - block((14, 16), 9, (0, 10)), [3, 3]),
        "two in a flat deck": (pontoon(), hopper() - block((14, 16), 9, (0, 10)), [3, 3]),
        "under a plank": (pontoon() + block((10, 11), 4, (3, 3.1)), hopper() ^ pontoon(), [3]),
        "beside a moonpool": (pontoon() - moonpool(), hopper(), [3]),
        "hold with a hatch": (pontoon(), block((1, 29), 3.9, (0.2, 2.9)) + block((10, 14), 1, (2, 9)), [3]),
    }


@pytest.mark.parametrize("case", list(hoppers()))
def test_a_hopper_is_dry_up_to_its_own_rim_and_no_further(case):
    body, well, lowest = hoppers()[case]
    hull = load_solids(body - well)
    assert (hull.volume, rims(hull), warnings_of(hull)) == (approx(body.volume()), approx(lowest), [])


def open_to_the_sea():
    return {
        "moonpool": moonpool(),
        "floating dock": block((-1, 31), 3, (0.5, 9)),
    }


@pytest.mark.parametrize("case", list(open_to_the_sea()))
def test_what_opens_below_or_at_the_ends_is_sea_even_if_wells_are_dry(case):
    gone = open_to_the_sea()[case]
    hull = load_solids(pontoon() - gone, wells="dry")
    assert (hull.volume, codes(hull)) == (approx((pontoon() - gone).volume()), [])


def leaks():
    return {
        "drain": post(1, 0.1, 0.02, (-1, 0.2)),
        "in the side": block((2, 2.04), (0, 2), (0.2, 0.24)),
    }


@pytest.mark.parametrize("case", list(leaks()))
def test_a_small_hole_that_would_sink_an_open_boat_is_plugged_with_a_warning(case):
    hole = leaks()[case]
    hull = load_solids(open_boat() - hole)
    assert (hull.volume, warnings_of(hull)) == (approx(dinghy().volume(), rel=1e-4), ["hole"])
    assert load_solids(open_boat() - hole, wells="wet").volume == approx((open_boat() - hole).volume(), rel=1e-5)


def test_bulwarks_with_freeing_ports_are_not_plugged():
    body = pontoon() + bulwarks() - block((10, 10.5), 9, (3, 3.2))
    hull = load_solids(body)
    assert (hull.volume, codes(hull)) == (approx(body.volume()), [])


def bare_walls():
    return {
        "no transom": open_boat() - block((-1, 0.2), 2, (-1, 2)),
        "keel up": open_boat().rotate((180, 0, 0)),
    }


@pytest.mark.parametrize("case", list(bare_walls()))
def test_walls_whose_inside_the_sea_reaches_get_a_warning(case):
    body = bare_walls()[case]
    assert "thin" in warnings_of(load_solids(body))


def test_a_spar_with_a_heave_plate_is_not_thin():
    assert codes(load_solids(block((-14, 14), 14, (0, 0.1)) + block((-2.5, 2.5), 2.5, (0, 38)))) == []


@pytest.mark.parametrize("gap", [0, 0.001])
def test_a_shell_and_its_deck_shut_the_sea_out(gap):
    shell = block((0, 30), 4, (0, 2.9 - gap)) - block((0.1, 29.9), 3.9, (0.1, 9))
    hull = load_solids(shell, block((0, 30), 4, (2.9, 3)))
    assert (hull.volume, codes(hull)) == (approx(720), ["united", "inner-shell"])


def sheets(*blocks, without=()):
    """The faces of boxes with no thickness, once each, less those in the planes (axis, level)."""
    corners = triangles(*blocks)
    for axis, level in without:
        corners = corners[(corners[..., axis] != level).any(axis=1)]
    return corners


def walls(x, y, z):
    return sheets(block(x, y, z), without=[(2, z[0]), (2, z[1])])


DECKED_ENDS = np.concatenate(
    [
        sheets(block((0, 1), 0.7, (0, 0.5)), block((3, 4), 0.7, (0, 0.5))),
        sheets(block((1, 3), 0.7, (0, 0.5)), without=[(0, 1), (0, 3), (2, 0.5)]),
    ]
)


@pytest.mark.parametrize(
    ("corners", "volume"),
    [
        (DECKED_ENDS, 2.8),
        (np.concatenate([sheets(block((0, 40), 5, (0, 2))), walls((0, 40), 5, (2, 6))]), 2400),
        (np.concatenate([DECKED_ENDS, sheets(block((1.9, 2), 0.05, (0.01, 5.5)))]), 2.85),
    ],
    ids=["decked ends", "inner deck", "mast"],
)
def test_an_open_boat_of_sheets_is_dry_too(corners, volume):
    hull = load_triangles(corners)
    assert (hull.volume, len(rims(hull)), warnings_of(hull)) == (approx(volume), 1, [])


def test_the_option_overrides_the_depth_for_sheets_too():
    low, high = (np.concatenate([sheets(block((0, 40), 5, (0, z))), walls((0, 40), 5, (z, 6))]) for z in (2, 5))
    assert [load_triangles(low, wells=wells).volume for wells in (None, "wet")] == approx([2400, 800])
    assert [load_triangles(high, wells=wells).volume for wells in (None, "dry")] == approx([2000, 2400])


@pytest.mark.parametrize("sense", [1, -1])
def test_a_wetted_mesh_may_have_moonpools(sense):
    body = (
        pontoon() - moonpool() - post(10, 1, 2, (-1, 9)) + post(10, 1, 1, (0, 3)) + block((7, 13), (0.9, 1.1), (0, 1))
    )
    hull = load_triangles(sheets(body.translate((0, 0, -3)), without=[(2, 0)])[:, ::sense])
    result = hullgeom.hydrostatics(hull, 0)
    assert (result.volume, result.waterplane_area) == approx((body.volume(), body.slice(2.5).area()))
    assert warnings_of(result) == []


@pytest.mark.parametrize("suffix", [".stl", ".gdf"])
def test_a_wetted_moonpool_may_have_a_recess_and_a_lip(tmp_path, suffix):
    body = pontoon() - block((12, 16), 1.5, (-1, 9)) - block((11, 20), 2, (1, 9))
    hullgeom.save(load_solids(body), tmp_path / f"a{suffix}", draft=2, trim=0.3)
    wetted, whole = hullgeom.hydrostatics(hullgeom.load(tmp_path / f"a{suffix}"), 0), load_solids(body)
    assert (wetted.volume, warnings_of(wetted)) == (
        approx(hullgeom.hydrostatics(whole, 2, trim=0.3).volume, rel=1e-4),
        [],
    )


def test_a_hole_in_the_bottom_of_an_open_shell_is_no_moonpool():
    hull = load_triangles(sheets(pontoon() - block((10, 10.5), 0.25, (-1, 0.001)), without=[(2, 3), (2, 0.001)]))
    assert (hull.volume, warnings_of(hull)) == (approx(720), ["hole"])


def test_wells_take_only_dry_or_wet():
    with pytest.raises(hullgeom.InputError, match='`wells` takes dry or wet, not "damp"'):
        load_solids(pontoon(), wells="damp")


class TestInAShip:
    LOADED = condition(mass=369, cog=(15, 0, 1.5)).replace("[0, 100]", "[0, 30]")

    @pytest.fixture
    def body(self):
        return load_solids(pontoon() - block((5, 25), 3.5, (0.5, 9)), wells="wet")

    def test_the_rim_is_where_downflooding_starts(self, ship, body):
        barge = ship(self.LOADED, body=body)
        result = hullgeom.intact_stability(barge)
        # At half its depth, a box heels about the middle of its section.
        assert result.flooding_angle == approx([np.degrees(np.arctan(1.5 / 3.5))], abs=1e-3)
        assert warnings_of(result) == []
        assert "from heel 23.2°" in message(hullgeom.gz_curve(barge, heels=[10, 30]), "cap-immersed")
        assert result.to_records()[0]["status"] == "fail"

    def test_the_rim_comes_down_to_a_deck_that_cuts_the_hull_off(self, ship, body):
        deck = table("surfaces", "main deck", z=2.8), "[deck]\nsurface = 'main deck'\n"
        result = hullgeom.intact_stability(ship(self.LOADED.replace("369", "344.4"), *deck, body=body))
        assert result.flooding_angle == approx([np.degrees(np.arctan(1.4 / 3.5))], abs=1e-3)

    def test_a_buoyant_cover_closes_the_rim(self, ship, body):
        cover = table("superstructures", "cover", x=[4.9, 25.1], y=[-3.6, 3.6], z=[3, 3.3], buoyant=True)
        assert np.isnan(hullgeom.intact_stability(ship(self.LOADED, cover, body=body)).flooding_angle).all()

    def test_a_damaged_ship_lists_the_rim_among_its_openings(self, ship, body):
        pieces = (table("spaces", name, x=x, permeability=1.0) for name, x in (("peak", [0, 2]), ("bow", [28, 30])))
        damage = table("damages", "ends", spaces=["peak", "bow"])
        rules = "[rules]\ndamage = ['marpol-28']\n"
        result = hullgeom.damage_stability(ship(rules, self.LOADED, *pieces, damage, body=body), damage="ends")
        [rim] = result.openings[0]
        assert (rim.kind, rim.clearance) == ("unprotected", approx(3 - 1.5 * 30 / 26))

    def test_a_tank_round_a_hold_does_not_hold_it(self, ship, body, ship_file):
        hullgeom.save(body, ship_file().with_name("tank.stl"))
        tanks = hullgeom.tank_table(ship(table("spaces", "double hull", file="tank.stl")))
        assert tanks.volume == approx([body.volume])

    def test_a_saved_ship_keeps_a_wet_well_wet(self, body, tmp_path):
        hullgeom.save_ship(hullgeom.build_ship({"format": 1}, hull=body), tmp_path / "a.toml", hull_file="a.stl")
        assert hullgeom.load_ship(tmp_path / "a.toml").hull.volume == approx(body.volume)
