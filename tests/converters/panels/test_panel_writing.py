"""Panels that are written: against closed forms, and in Capytaine."""

import logging
from collections import Counter

import capytaine
import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from manifold3d import Manifold
from pytest import approx
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import hullgeom
from hullgeom.cli.main import app
from hullgeom.geometry.mesh.booleans import mesh_of
from shapes import below_the_plane, box, convex_body, load_sample

SUFFIXES = [".gdf", ".mar", ".dat", ".pnl", ".hst"]
BARGE = box((0, -10, 0), (100, 10, 10))


def hull_from(solid):
    return hullgeom.load(tuple(mesh_of(solid)))


def column(radius, low, high, x=0.0, y=0.0):
    return Manifold.cylinder(high - low, radius, radius, 96).translate((x, y, low))


def block(low, high):
    return Manifold.cube(tuple(np.subtract(high, low))).translate(low)


class Written:
    """A hull's panels as a WAMIT file has them, measured without hullgeom."""

    def __init__(self, folder, hull, **options):
        self.findings = hullgeom.save(hull, folder / "a.gdf", **options)
        self.warnings = " ".join(finding.message for finding in self.findings if finding.severity == "warning")
        self.corners = np.loadtxt(folder / "a.gdf", skiprows=4).reshape(-1, 4, 3)
        a, b, c, d = self.corners.swapaxes(0, 1)
        self.vectors = np.cross(c - a, d - b) / 2
        self.areas = np.linalg.norm(self.vectors, axis=1)
        self.volume = np.sum(a * self.vectors) / 3
        self.waterplane = -self.vectors[:, 2].sum()
        self.warp = np.abs(np.sum((b - a) * self.vectors, axis=1) / self.areas).max()
        self.quadrilaterals = (c != d).any(axis=1).mean()

    def require_a_clean_mesh(self):
        rings = [list(dict.fromkeys(map(tuple, panel))) for panel in self.corners.tolist()]
        edges = Counter((ring[k - 1], ring[k]) for ring in rings for k in range(len(ring)))
        assert all(a[2] == b[2] == 0 or count == edges[b, a] == 1 for (a, b), count in edges.items())
        assert self.corners[..., 2].max() <= 0
        assert self.warp < 1e-11


def test_a_box_gets_a_grid_of_rectangles_with_its_edges_kept(tmp_path):
    panels = Written(tmp_path, BARGE, draft=5, panels=400)
    panels.require_a_clean_mesh()
    assert (panels.volume, panels.areas.sum()) == approx((10_000, 3200), rel=1e-12)
    sides = np.linalg.norm(panels.corners - np.roll(panels.corners, 1, axis=1), axis=2)
    assert sides[:, 0] * sides[:, 1] == approx(panels.areas)
    assert (sides.max(axis=1) / sides.min(axis=1)).max() < 2
    assert (len(panels.corners), panels.warnings) == (approx(400, rel=0.1), "")


def test_trim_turns_the_hull_and_leaves_the_water_level(tmp_path):
    panels = Written(tmp_path, BARGE, draft=5, trim=4, panels=200)
    panels.require_a_clean_mesh()
    assert (panels.volume, panels.waterplane) == approx((10_000, 20 * np.hypot(100, 4)), rel=1e-9)
    assert panels.corners.reshape(-1, 3)[panels.corners[..., 2].argmin(), 0] < 1


def semi_submersible():
    solid = block((-20, -12, 0), (20, -4, 4)) + block((-20, 4, 0), (20, 12, 4))
    for x, y in ((-14, -8), (-14, 8), (14, -8), (14, 8)):
        solid += column(3, 1, 20, x, y)
    return solid


BODIES = {
    "cylinder": (lambda: column(5, 0, 12), 8, np.pi * 25 * 8, np.pi * 25),
    "moonpool": (
        lambda: block((0, -8, 0), (40, 8, 6)) - column(3, -1, 7, 15, 2),
        4,
        4 * (640 - 9 * np.pi),
        640 - 9 * np.pi,
    ),
    "catamaran": (lambda: block((0, 4, 0), (30, 7, 4)) + block((0, -7, 0), (30, -4, 4)), 2, 360, 180),
    "semi-submersible": (semi_submersible, 12, 2560 + 4 * 9 * np.pi * 8, 36 * np.pi),
    "submerged sphere": (lambda: Manifold.sphere(3, 128), 10, 36 * np.pi, 0),
}


@pytest.mark.parametrize("name", BODIES)
def test_bodies_keep_their_volume_and_their_waterplane(tmp_path, name):
    solid, draft, volume, waterplane = BODIES[name]
    panels = Written(tmp_path, hull_from(solid()), draft=draft, panels=600)
    panels.require_a_clean_mesh()
    assert (panels.volume, panels.waterplane) == approx((volume, waterplane), rel=5e-3, abs=1e-9)
    assert (len(panels.corners), panels.warnings) == (approx(600, rel=0.1), "")
    assert panels.quadrilaterals > 0.7


def test_the_corners_stay_near_the_wigley_hull(tmp_path):
    panels = Written(tmp_path, load_sample("wigley"), draft=6.25, panels=800)
    panels.require_a_clean_mesh()
    x, y, z = panels.corners.reshape(-1, 3).T
    half_breadths = 5 * (1 - ((x - (x.min() + x.max()) / 2) / 50) ** 2) * (1 - (z / 6.25) ** 2)
    assert np.abs(np.abs(y) - half_breadths).max() < 0.15 * np.sqrt(panels.areas.mean())
    assert panels.volume == approx(4 / 9 * 6250, rel=5e-3)
    assert panels.quadrilaterals > 0.6


@settings(max_examples=6, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
@given(seed=st.integers(0, 10_000), draft=st.floats(2, 11), trim=st.floats(-2, 2), count=st.integers(150, 400))
def test_any_convex_body_gets_closed_flat_panels_that_face_outward(tmp_path_factory, seed, draft, trim, count):
    hull = convex_body(seed)
    panels = Written(tmp_path_factory.mktemp("panels"), hull, draft=draft, trim=trim, panels=count)
    panels.require_a_clean_mesh()
    facets = ConvexHull(hull.vertices).equations
    pitch = np.arctan(trim / hull.lpp)
    to_the_ship = Rotation.from_rotvec((0, pitch, 0))
    centres = to_the_ship.apply(panels.corners.mean(axis=1) - (hull.midship, 0, 0)) + np.array([hull.midship, 0, draft])
    heights = centres @ facets[:, :3].T + facets[:, 3]
    assert np.abs(heights.max(axis=1)).max() < 0.2 * np.sqrt(panels.areas.mean())
    assert (np.sum(facets[heights.argmax(axis=1), :3] * to_the_ship.apply(panels.vectors), axis=1) > 0).all()
    assert panels.volume == approx(below_the_plane(hull, draft, 0, trim)[0], rel=5e-3)
    assert len(panels.corners) == approx(count, rel=0.2)


def test_too_few_panels_get_a_warning_with_what_they_miss(tmp_path):
    panels = Written(tmp_path, hull_from(semi_submersible()), draft=12, panels=20)
    assert "more panels with `panels`" in panels.warnings
    error = panels.volume / BODIES["semi-submersible"][2] - 1
    assert abs(error) < 5e-3 or "miss its volume" in panels.warnings


@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_format_reads_back(tmp_path, suffix, half):
    hullgeom.save(BARGE, path := tmp_path / f"a{suffix}", draft=5, panels=60, half=half)
    back = hullgeom.load(path)
    assert back.volume == approx(10_000, rel=1e-12)
    assert [finding.code for finding in back.findings] == ["panels", "capped"]
    assert ("mirrored about y = 0" in back.findings[0].message) == half


@pytest.mark.parametrize(
    ("suffix", "half"),
    [(".gdf", False), (".mar", True), (".pnl", True), (".hst", True)]
    + [pytest.param(suffix, suffix == ".gdf", marks=pytest.mark.long) for suffix in (".gdf", ".mar", ".pnl", ".hst")],
)
def test_capytaine_loads_a_ship_without_a_warning_and_finds_our_stiffness(tmp_path, caplog, suffix, half):
    hull = load_sample("series60")
    draft = 0.6 * hull.bounds[1, 2]
    table = hullgeom.hydrostatic_table(hull, [draft])
    cog = np.array([table.lcb[0], 0, 0.7 * draft])
    ours = np.array(hullgeom.equilibrium(hull, displacement=table.displacement[0], cog=cog).stiffness)[2:5, 2:5]
    findings = hullgeom.save(hull, path := tmp_path / f"a{suffix}", draft=draft, panels=1000, half=half)

    cog[2] -= draft
    with caplog.at_level(logging.WARNING, logger="capytaine"):
        mesh = capytaine.load_mesh(path, file_format=suffix[1:]).with_quadrature("Gauss-Legendre 2")
        body = capytaine.FloatingBody(mesh, capytaine.rigid_body_dofs(rotation_center=cog), center_of_mass=cog)
        theirs = body.compute_hydrostatic_stiffness(rho=1.025, g=9.81).values[2:5, 2:5]
    assert caplog.messages == []
    assert [finding.severity for finding in findings] == ["note"]
    assert mesh.nb_faces == approx(1000, rel=0.1)
    assert body.volume == approx(table.volume[0], rel=5e-3)
    scales = np.sqrt(np.outer(ours.diagonal(), ours.diagonal()))
    assert theirs / scales == approx(ours / scales, abs=5e-3)


def test_capytaine_does_warn_of_a_warped_panel(caplog):
    capytaine.Mesh([(0, 0, -1), (1, 0, -1), (1, 1, -1.001), (0, 1, -1)], [[0, 1, 2, 3]])
    assert "non-coplanar" in caplog.text


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.gdf", {}, "Give --draft|Give `draft`"),
        ("a.gdf", {"draft": 5, "out_units": "ft"}, "in metres"),
        ("a.stl", {"draft": 5, "panels": 500}, "is for the files of panel codes"),
        ("a.pnl", {"draft": -1}, "is out of the water"),
        *(("a.hst", {"draft": 5, "panels": count}, "from 20 to") for count in (0, 19, 100.5, 10**6)),
    ],
)
def test_a_wrong_request_is_refused_and_nothing_is_written(tmp_path, name, options, cause):
    with pytest.raises(hullgeom.HullgeomError, match=cause):
        hullgeom.save(BARGE, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("hull", [box((0, -9, 0), (100, 11, 10)), box((0, 1, 0), (100, 11, 10)), convex_body(1)])
def test_half_of_a_lopsided_hull_is_refused(tmp_path, hull):
    with pytest.raises(hullgeom.GeometryError, match="not symmetric"):
        hullgeom.save(hull, tmp_path / "a.gdf", draft=5, half=True)


def test_the_command_takes_the_count(tmp_path):
    hullgeom.save(BARGE, tmp_path / "a.stl")
    words = ["convert", str(tmp_path / "a.stl"), str(tmp_path / "a.gdf"), "--draft=5", "--panels=200", "--half"]
    assert CliRunner().invoke(app, words).exit_code == 0
    _, _, flags, count, *_ = (tmp_path / "a.gdf").read_text().splitlines()
    assert (flags.split()[:2], int(count)) == (["0", "1"], approx(100, rel=0.1))
