import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.converters.meshes.obj import obj_of
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.topology import weld
from shapes import box_mesh, codes, convex_body, load_sample, unpaired_edges

UP, STARBOARD = np.array([0, 0, 1.0]), np.array([0, -1.0, 0])


def corners(low, high):
    return np.array(box_mesh(low, high).triangles)


def without(triangles, axis, level):
    return triangles[(triangles[..., axis] != level).any(axis=1)]


def sheet(*points):
    return np.array(points, dtype=float)[[[0, 1, 2], [0, 2, 3]]]


def finer(triangles, times=1):
    mesh = trimesh.Trimesh(*weld(triangles), process=False)
    for _ in range(times):
        mesh = mesh.subdivide()
    return np.array(mesh.triangles)


BOX = corners((0, -10, 0), (100, 10, 10))
OPEN = without(BOX, 2, 10)
HALF = without(without(corners((0, 0, 0), (100, 10, 10)), 1, 0), 2, 10)
KEEL = corners((40, -1, -2), (60, 1, 3))
FINE = finer(BOX, 4)
ON_THE_BOTTOM = np.flatnonzero((FINE[..., 2] == 0).all(axis=1) & (np.abs(FINE[..., 0] - 50) < 10).all(axis=1))


@pytest.fixture(scope="module")
def close(tmp_path_factory):
    path = tmp_path_factory.mktemp("closing") / "a.obj"

    def load(*parts, **options):
        points = np.concatenate(parts).reshape(-1, 3)
        path.write_bytes(obj_of(points, np.arange(len(points)).reshape(-1, 3), ""))
        return hullgeom.load(path, units="m", **options)

    return load


@pytest.fixture(scope="module")
def ship():
    return load_sample("series60", tolerance=3e-3)


def warnings(hull):
    return [finding.code for finding in hull.findings if finding.severity == "warning"]


@pytest.mark.parametrize("scale", [0.01, 1, 5])
@pytest.mark.parametrize(
    ("parts", "found"),
    [
        ([BOX], []),
        ([BOX[:, ::-1]], ["flipped"]),
        ([BOX[:5, ::-1], BOX[5:]], ["flipped"]),
        ([BOX, BOX], ["doubled"]),
        ([OPEN, finer(OPEN)], ["doubled", "capped"]),
        ([BOX, BOX[:1, [0, 0, 1]]], ["degenerate"]),
        ([BOX[:4], finer(BOX[4:])], ["stitched"]),
        ([OPEN], ["capped"]),
        ([without(OPEN, 0, 0)], ["capped", "capped"]),
        ([HALF], ["mirrored", "capped"]),
        ([HALF * (1, -1, 1)], ["mirrored", "flipped", "capped"]),
        ([BOX, corners((0.1, -9.9, 0.1), (99.9, 9.9, 9.9))[:, ::-1]], ["inner-shell"]),
        ([corners((0, -10, 0), (40, 10, 10)), corners((30, -10, 0), (100, 10, 10))], ["united"]),
        ([OPEN, sheet((-9, -30, 4), (120, -30, 4), (120, 30, 4), (-9, 30, 4))], ["stray", "capped"]),
    ],
)
def test_a_faulty_box_closes_to_the_box_at_any_size_and_says_how(close, parts, found, scale):
    hull = close(*parts, scale=scale)
    result = hullgeom.hydrostatics(hull, 5 * scale)
    assert (hull.volume, result.volume, result.wetted_area) == approx([2e4 * scale**3, 1e4 * scale**3, 3200 * scale**2])
    assert codes(hull) == found
    assert not unpaired_edges(hull.vertices[hull.faces])


@pytest.mark.parametrize("parts", [[BOX, KEEL], [OPEN, without(KEEL, 2, 3)], [HALF, KEEL]])
def test_a_keel_that_runs_into_the_hull_counts_once(close, parts):
    result = hullgeom.hydrostatics(close(*parts), 5)
    assert (result.volume, result.wetted_area) == approx((10080, 3200 + 88))


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([0, 1e-5, 1e-4, 1e-3]))
def test_loose_triangles_that_face_any_way_are_joined(close, seed, gap):
    body, random = convex_body(seed), np.random.default_rng(seed)
    triangles = body.vertices[body.faces] + random.uniform(-gap, gap, (len(body.faces), 3, 3))
    triangles = np.where(random.random((len(triangles), 1, 1)) < 0.5, triangles, triangles[:, ::-1])
    assert close(triangles).volume == approx(
        body.volume, abs=1e-8 + gap * trimesh.Trimesh(body.vertices, body.faces).area
    )


def test_a_half_off_the_centreline_is_mirrored_about_its_edge_with_a_warning(close, ship):
    half = below(ship.vertices[ship.faces], STARBOARD, 0)[0] + (0, 14, 0)
    hull = close(half)
    assert (hull.volume, hull.bounds[:, 1].mean(), warnings(hull)) == (approx(ship.volume), approx(14), ["mirrored"])
    assert not warnings(close(half, mirror=14))
    with pytest.raises(hullgeom.GeometryError, match=r"an opening of .* between"):
        close(half, mirror="no")


def test_one_demihull_is_a_catamaran_only_on_request(close):
    demihull = BOX + np.array([0, 30, 0])
    assert (close(demihull).volume, codes(close(demihull))) == (approx(2e4), ["off-centre"])
    assert close(demihull, mirror=0).volume == approx(4e4)


def test_a_sheered_deck_runs_straight_across_the_ship(close):
    sheered = without(FINE, 2, 10)
    sheered[..., 2] *= 1 + ((sheered[..., 0] - 50) / 100) ** 2
    x = np.linspace(0, 100, 17)
    assert close(sheered).volume == approx(200 * np.trapezoid(1 + ((x - 50) / 100) ** 2, x))


def test_a_bulwark_on_the_deck_edge_gives_no_buoyancy(close):
    hull = close(BOX, without(without(corners((0, -10, 10), (100, 10, 11)), 2, 10), 2, 11))
    assert (hull.volume, warnings(hull)) == (approx(2e4), ["stray"])


def test_a_large_hole_is_filled_only_with_a_warning_that_reaches_the_results(close):
    hull = close(np.delete(FINE, ON_THE_BOTTOM[:1], axis=0))
    assert hull.volume == approx(2e4)
    assert warnings(hullgeom.hydrostatics(hull, 5)) == ["hole", "cap-immersed"]


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ([np.delete(FINE, ON_THE_BOTTOM, axis=0)], r"an opening of 250 m² between \(43.75, -10, 0\)"),
        ([OPEN * (1, -1, -1)], '`up="-z"`'),
        ([BOX[:2]], "enclose no volume"),
        ([BOX[:1], BOX[:1] + 1], "only flat surfaces"),
        ([BOX[:, [0, 0, 1]]], "none of its faces has an area"),
        (
            [
                np.where(
                    FINE[..., 2:] == 10,
                    FINE - (np.abs(FINE[..., :1] - 50) < 20) * (np.abs(FINE[..., 1:2]) < 8) * UP * 15,
                    FINE,
                )
            ],
            "passes through itself",
        ),
    ],
)
def test_what_cannot_be_closed_is_refused_with_its_place(close, parts, said):
    with pytest.raises(hullgeom.GeometryError, match=f"a.obj cannot be closed.*{said}"):
        close(*parts)


@pytest.mark.long
@pytest.mark.parametrize(("heels", "angle"), [([40, 60], "26.6"), ([-10, -80], "-26.6")])
def test_the_angle_from_which_a_cap_is_wet_is_solved_for(close, heels, angle):
    curve = hullgeom.gz_curve(close(OPEN), displacement=10250, cog=(50, 0, 6), heels=heels)
    assert f"from heel {angle}°" in curve.findings[-1].message


def test_a_closed_half_beside_a_whole_keel_is_mirrored(close):
    wedge = trimesh.convex.convex_hull([(x, y, z) for x in (0, 100) for y, z in ((0, 0), (0, 10), (10, 10))]).triangles
    hull = close(np.concatenate([wedge, corners((40, -1, -3), (60, 1, -1))]))
    assert (hull.volume, "mirrored" in codes(hull)) == (approx(10080), True)


@pytest.mark.parametrize("shift", [(0, 30, 0), (120, 0, 0)])
def test_a_copy_of_the_hull_beside_it_gets_a_warning(close, shift):
    assert "bodies" in codes(close(np.concatenate([BOX, BOX + shift])))
