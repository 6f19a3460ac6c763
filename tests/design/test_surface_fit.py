"""A fitted surface is few, fair and close, and says so only when it is."""

import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from manifold3d import Manifold
from scipy.spatial import KDTree

import fair_hulls as made
import hullgeom
from hullgeom.cli.main import app
from hullgeom.design import surface_fit
from hullgeom.geometry.fitting.folds import fold_in
from hullgeom.geometry.fitting.patch_layout import laid_out
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.nurbs.shared_edges import joined
from shapes import box, codes, load_sample, message, prism, warnings_of
from surfaces import whole

EVEN = np.linspace(0, 1, 201)


@pytest.fixture(scope="module")
def ship():
    return hullgeom.fit(replace(made.hull_of(made.ship()), ap=1.0, fp=59.0, has_perpendiculars=True))


@pytest.fixture(scope="module")
def canoe():
    return made.hull_of(made.solid_of(made.canoe_side()))


def curved(fit):
    """The cubic patches to port, from the largest net down."""
    found = [patch for patch in fit.hull.patches if min(patch.degrees) == 3 and patch.control[..., 1].max() > 0.01]
    return sorted(found, key=lambda patch: -patch.control.size)


def points_and_normals(patch):
    normals = np.cross(*patch.tangents(EVEN, EVEN)).reshape(-1, 3)
    return patch.evaluate(EVEN, EVEN).reshape(-1, 3), normals / (np.linalg.norm(normals, axis=1)[:, None] + 1e-300)


def is_sound(fit):
    length = np.ptp(fit.hull.bounds[:, 0])
    return fit.reached and not warnings_of(fit) and not joined(fit.hull.patches, 1e-5 * length).free_borders()


def test_wigley_hull_needs_a_few_dozen_points_and_follows_its_formula():
    x, z = np.linspace(0, 100, 21), np.linspace(0, 6.25, 9)

    def half_breadth(x, z):
        return 5 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - z / 6.25) ** 2)

    fit = hullgeom.fit(hullgeom.loft(half_breadth(x[:, None], z), x=x, z=z))
    assert (fit.patches, fit.faces) == (1, 3)
    assert fit.control_points <= 72
    points = points_and_normals(curved(fit)[0])[0]
    assert np.quantile(np.abs(points[:, 1] - half_breadth(points[:, 0], points[:, 2])), 0.99) < 1e-4 * 100
    assert whole(fit.hull).volume == pytest.approx(4 / 9 * 100 * 10 * 6.25, rel=5e-4)


def test_ship_is_one_patch_a_side_with_one_deck_and_one_transom(ship):
    assert is_sound(ship)
    assert (ship.patches, ship.faces) == (1, 4)
    assert ship.control_points == ship.columns[0] * ship.rows[0] < 500
    assert ship.deviation_99 < 1e-4 * made.LENGTH
    assert ship.deviation_99 < ship.deviation < 1e-3 * made.LENGTH == ship.within
    assert ship.volume_change == pytest.approx(ship.hull.volume / ship.source.volume - 1, abs=1e-12)
    assert (ship.hull.ap, ship.hull.fp, ship.hull.has_perpendiculars) == (1, 59, True)


def test_curvature_is_continuous_and_nothing_folds(ship):
    (patch,) = curved(ship)
    assert all(np.unique(knots, return_counts=True)[1][1:-1].max() == 1 for knots in patch.knots)
    assert fold_in(patch, 0.0) is None


def test_flats_are_exactly_flat_and_nothing_swells_past_them(ship):
    points, _ = points_and_normals(curved(ship)[0])
    amidships = points[np.abs(points[:, 0] - 29) < 1]
    assert np.abs(amidships[amidships[:, 1] < 2.5, 2]).max() < 1e-12
    assert np.abs(amidships[amidships[:, 2] > 3.5, 1] - made.HALF_BREADTH).max() < 1e-12
    # Towards its edge, a flat eases into the curved surface.
    parallel = points[(points[:, 0] > made.AFT) & (points[:, 0] < made.FORE) & (points[:, 2] > made.BILGE + 0.5)]
    assert np.abs(parallel[:, 1] - made.HALF_BREADTH).max() < 2e-5 * made.LENGTH
    assert ship.hull.bounds[:, 1:] == pytest.approx(np.array([[-5, 0], [5, 6]]), abs=1e-9)


def test_parallel_body_has_one_section(ship):
    points, normals = points_and_normals(curved(ship)[0])
    assert np.abs(normals[np.abs(points[:, 0] - 29) < 1, 0]).max() < 1e-9


def test_profile_lies_in_the_centreplane_and_columns_are_sections_amidships(ship):
    net = curved(ship)[0].control
    edges = [net[0], net[-1], net[:, 0], net[:, -1]]
    assert sum(not edge[:, 1].any() for edge in edges) == 2
    amidships = net[np.abs(net[..., 0].mean(axis=1) - 30) < 10]
    assert np.ptp(amidships[..., 0], axis=1).max() < 0.005 * made.LENGTH


def test_bilge_is_the_circle_of_the_formula(ship):
    points = ship.hull.section(29)[0]
    bilge = points[(points[:, 1] > 3.5) & (points[:, 2] < 1.5), 1:]
    assert np.linalg.norm(bilge - (3.5, 1.5), axis=1) == pytest.approx(made.BILGE, abs=1e-4 * made.LENGTH)


def test_fitted_hull_takes_exact_and_transforms(ship):
    exact = hullgeom.hydrostatics(ship.hull, 4, exact=True)
    assert exact.volume == pytest.approx(hullgeom.hydrostatics(ship.source, 4).volume, rel=5e-4)
    longer = hullgeom.transform(ship.hull, length=87).hull
    assert hullgeom.hydrostatics(longer, 4, exact=True).volume == pytest.approx(1.5 * exact.volume, rel=1e-9)


@pytest.mark.long
@pytest.mark.parametrize("suffix", [".igs", ".step", ".3dm", ".json"])
def test_written_file_is_the_same_closed_faces(ship, tmp_path, suffix):
    assert hullgeom.save(ship.hull, tmp_path / f"a{suffix}") == ()
    back = hullgeom.load(tmp_path / f"a{suffix}")
    assert len(back.patches) == ship.faces
    assert whole(back).volume == pytest.approx(whole(ship.hull).volume, rel=1e-7)
    assert not warnings_of(back)


def test_flat_faces_stay_flat_and_are_one_each():
    section = [(0, 0), (4, 1), (5, 4), (-5, 4), (-4, 1)]
    fit = hullgeom.fit(prism([(0, section), (10, section), (30, section)]))
    assert (fit.patches, fit.control_points, fit.faces, fit.to_records()) == (0, 0, 7, [])
    assert fit.deviation < 1e-9
    assert whole(fit.hull).volume == pytest.approx(30 * 31, rel=1e-12)


def test_chine_stays_sharp_and_both_patches_have_the_same_edge():
    fit = hullgeom.fit(made.hull_of(made.solid_of(made.chine_side())))
    assert is_sound(fit)
    assert (fit.patches, fit.faces) == (2, 6)
    chine = made.chine_side(601)[:500, 8]
    edges = [[patch.evaluate(np.linspace(0, 1, 4001), v)[:, 0] for v in (0, 1)] for patch in curved(fit)]
    one, other = (min(pair, key=lambda edge: KDTree(edge).query(chine)[0].max()) for pair in edges)
    assert KDTree(one).query(chine)[0].max() < 1e-3 * 12
    assert min(np.abs(one - other).max(), np.abs(one - other[::-1]).max()) < 1e-9


@pytest.mark.parametrize("follows_it", [True, pytest.param(False, marks=pytest.mark.long)])
def test_knuckle_that_fades_out_is_an_edge_whether_or_not_the_triangles_follow_it(follows_it):
    fit = hullgeom.fit(made.hull_of(made.solid_of(made.knuckled_side(follows_it))))
    assert is_sound(fit)
    assert fit.patches == 2
    (lower, below), (upper, above) = map(points_and_normals, sorted(curved(fit), key=lambda p: p.control[..., 2].min()))
    gaps, nearest = KDTree(lower).query(upper)
    on_it = gaps < 1e-6
    turns = np.degrees(np.arccos(np.einsum("ij,ij->i", above[on_it], below[nearest[on_it]]).clip(max=1)))
    x, _, z = upper[on_it].T
    assert z[(x > 44) & (x < 56)] == pytest.approx(made.KNUCKLE, abs=0.06)
    assert turns[(x > 48) & (x < 54)].min() > 8
    assert turns[x < 30].max() < 0.3


def test_looser_distance_gives_a_smaller_net(ship):
    loose = hullgeom.fit(ship.source, within=0.25)
    assert loose.reached
    assert loose.deviation <= loose.within == 0.25
    assert loose.control_points < ship.control_points / 2


def test_coarse_mesh_is_smoothed_and_the_miss_is_reported():
    fit = hullgeom.fit(made.hull_of(made.solid_of(made.canoe_side(15, 7))))
    assert not fit.reached
    assert "coarse mesh" in message(fit, "fit-missed")
    assert "fit-missed" in codes(fit.hull)
    assert fit.control_points < 100
    # Its facets turn by 12° at a time, and the new sections turn steadily.
    sections = curved(fit)[0].evaluate([0.3, 0.5, 0.7], EVEN)
    headings = np.unwrap(np.arctan2(*np.diff(sections[..., 1:], axis=1).T).T)
    turns = np.abs(np.diff(headings))
    assert turns.max() < 2.5 * turns.mean()


def test_noise_in_offsets_is_smoothed_away():
    x, z = np.linspace(0, 100, 21), np.linspace(0, 6.25, 9)
    true = 5 * (1 - (x[:, None] / 50 - 1) ** 2) * (1 - (1 - z / 6.25) ** 2)
    noise = np.random.default_rng(1).normal(0, 0.02, true.shape) * (true > 0.3)
    fit = hullgeom.fit(hullgeom.loft(true + noise, x=x, z=z), within=0.08)

    def roughness(hull):
        waterline = hull.waterline(4.7)[0]
        port = waterline[waterline[:, 1] > 0]
        return np.diff(np.interp(np.arange(10, 91, 2.5), *port[np.argsort(port[:, 0]), :2].T), 2).std()

    assert roughness(fit.hull) < roughness(fit.source) / 10


@pytest.mark.long
def test_fit_that_misses_without_failing_is_made_once_more(canoe, monkeypatch):
    attempt, aims = surface_fit._attempt, []

    def missing_at_first(source, searched, target, aim, tell):
        aims.append(aim.worst)
        found = attempt(source, searched, target, aim, tell)
        return found._replace(miss=2.0) if len(aims) == 1 else found

    monkeypatch.setattr(surface_fit, "_attempt", missing_at_first)
    assert hullgeom.fit(canoe, within=0.05).reached
    assert aims == [0.05, 0.025]


@pytest.mark.long
def test_distance_out_of_reach_is_reported(canoe, monkeypatch):
    monkeypatch.setattr(surface_fit, "MOST_POINTS_WITHIN", 150)
    fit = hullgeom.fit(canoe, within=1.5e-4)
    assert not fit.reached
    assert fit.deviation > 1.5e-4
    assert "not 0.15 mm" in message(fit, "fit-missed")


def test_fin_and_rudder_leave_the_hull_its_own_net():
    fins = made.foil(1.6, 0.2, 1.5).translate((5.5, 0, 0.4)), made.foil(0.5, 0.07, 1).translate((1.2, 0, 0.6))
    fit = hullgeom.fit(made.hull_of(made.solid_of(made.canoe_side()), *fins))
    assert is_sound(fit)
    (shell,) = (patch for patch in curved(fit) if patch.trims)
    assert fit.patches == 3
    assert shell.control[..., 0].size < 100


def with_twin_rudders():
    return made.hull_of(made.ship(), *(made.foil(2, 0.35, 3).translate((4, y, 3)) for y in (2, -2)))


def test_sole_of_a_rudder_is_a_face_and_no_dent():
    hull = with_twin_rudders()
    body = NearestPoints(hull.vertices, hull.faces)
    skin = laid_out(hull.vertices, hull.faces, body, 60.0, 0.06, is_bold=False).skin
    [sole] = [k for k, plane in enumerate(skin.planes) if plane is not None and plane.normal[2] < -0.99]
    # The foil's area is 8/15 of 1.3 times its thickness and its chord.
    assert skin.areas[sole] == pytest.approx(8 / 15 * 1.3 * 0.35 * 2, rel=2e-3)


def with_a_tunnel():
    return made.hull_of(
        made.ship() - Manifold.cylinder(20, 0.8, 0.8, 64, True).rotate((90, 0, 0)).translate((54, 0, 3))
    )


def with_a_skeg_that_runs_out_into_the_bottom():
    return made.hull_of(made.ship(), Manifold.cube((22, 0.4, 3)).translate((3, -0.2, 0)))


def with_a_moonpool():
    return made.hull_of(made.ship() - Manifold.cube((5, 4, 20), True).translate((30, 0, 0)))


def with_a_poop_and_a_forecastle():
    return made.hull_of(made.ship().scale((1, 1, 1.4)) - Manifold.cube((36, 20, 5)).translate((12, -10, 6)))


def of_lopsided_demihulls():
    one = made.solid_of(made.canoe_side()).warp(lambda p: (p[0], 2 + p[1] * (0.24 if p[1] < 0 else 0.4), p[2]))
    return made.hull_of(one, one.mirror((0, 1, 0)))


def with_a_bridge_deck():
    demihulls = (made.solid_of(made.canoe_side()).scale((1, 0.4, 1)).translate((0, y, 0)) for y in (2, -2))
    return made.hull_of(*demihulls, Manifold.cube((5, 4, 0.4), True).translate((4, 0, 1)))


@pytest.mark.long
@pytest.mark.parametrize(
    "make",
    [
        with_twin_rudders,
        with_a_tunnel,
        with_a_skeg_that_runs_out_into_the_bottom,
        with_a_moonpool,
        with_a_poop_and_a_forecastle,
        of_lopsided_demihulls,
        with_a_bridge_deck,
    ],
)
def test_hull_with_more_than_a_shell_is_fitted_and_is_a_valid_solid(make, tmp_path):
    fit = hullgeom.fit(make())
    assert is_sound(fit)
    assert fit.patches <= 3
    assert fit.control_points < 1000
    assert hullgeom.save(fit.hull, tmp_path / "a.step") == ()


@pytest.mark.long
def test_series_60_meets_every_aim():
    fit = hullgeom.fit(load_sample("series60", lpp=130))
    assert is_sound(fit)
    assert fit.control_points <= 1200
    assert hullgeom.hydrostatics(fit.hull, 8).cb == pytest.approx(hullgeom.hydrostatics(fit.source, 8).cb, rel=5e-4)
    assert "cap-immersed" in codes(hullgeom.hydrostatics(fit.hull, 11, heel=20))


def test_dry_well_keeps_its_rim():
    pontoon = Manifold.cube((30, 8, 3)).translate((0, -4, 0)) - Manifold.cube((20, 5, 9)).translate((5, -2.5, 0.5))
    fit = hullgeom.fit(made.hull_of(pontoon))
    assert fit.hull.volume == pytest.approx(30 * 8 * 3)
    assert "cap-immersed" in codes(hullgeom.hydrostatics(fit.hull, 2.5, heel=30))


def test_what_no_patches_can_cover_is_refused_by_name():
    blocks = (Manifold.cube((1, 1, 1)).translate((2 * k, 0, 0)) for k in range(51))
    with pytest.raises(hullgeom.GeometryError, match=r"raft cannot be fitted: it has 51 separate bodies.*STL"):
        hullgeom.fit(replace(made.hull_of(*blocks), name="raft"))


@pytest.mark.parametrize("within", [0, -1, float("nan"), 1e-6])
def test_senseless_distance_is_refused(within):
    with pytest.raises(hullgeom.InputError, match="within"):
        hullgeom.fit(box((0, -1, 0), (10, 1, 1)), within=within)


def test_command_writes_the_surface_its_figures_and_its_picture(canoe, tmp_path):
    hullgeom.save(canoe, source := tmp_path / "canoe.stl")
    words = ["fit", source, tmp_path / "a.json", "--within", "0.01", "--json", "--plot", tmp_path / "a.png"]
    done = CliRunner().invoke(app, list(map(str, words)))
    result = json.loads(done.stdout)
    assert {"patches", "control_points", "deviation", "deviation_99", "volume_change"} <= result.keys()
    assert result["deviation"] <= 0.01
    assert hullgeom.load(tmp_path / "a.json").volume == pytest.approx(
        canoe.volume * (1 + result["volume_change"]), 1e-5
    )
    assert (tmp_path / "a.png").stat().st_size > 100_000


def test_command_refuses_a_file_that_holds_no_hull_before_it_fits(tmp_path):
    done = CliRunner().invoke(app, ["fit", str(tmp_path / "missing.stl"), str(tmp_path / "a.gdf")])
    assert ".igs" in str(done.exception)


def test_progress_runs_up_to_its_end(canoe):
    told = []
    hullgeom.fit(canoe, within=0.02, progress=lambda done, total: told.append((done, total)))
    assert told == sorted(told)
    assert told[0][0] < told[-1][0] == told[-1][1]


def test_large_mesh_is_fitted_when_it_is_written_as_surfaces(canoe, tmp_path):
    findings = hullgeom.save(canoe, tmp_path / "a.json")
    assert [finding.code for finding in findings] == ["no-surfaces", "fitted"]
    back = hullgeom.load(tmp_path / "a.json")
    assert len(back.patches) == 4
    assert back.volume == pytest.approx(canoe.volume, rel=5e-4)


def test_loft_is_written_through_its_points_with_its_flats_merged(tmp_path):
    section = [(0, 0), (4, 1, 1), (5, 4)]
    loft = hullgeom.loft({x: [(*point, 0)[:3] for point in section] for x in (0, 10, 20, 30)})
    (note,) = hullgeom.save(loft, tmp_path / "a.json")
    assert note.code == "loft-surface"
    assert "fit" in note.message
    back = hullgeom.load(tmp_path / "a.json")
    assert len(back.patches) == 7 < len(loft.patches)
    assert back.volume == pytest.approx(loft.volume, rel=1e-12)


@pytest.mark.long
def test_batch_fits_and_writes_each_hull(canoe, tmp_path):
    hullgeom.save(canoe, tmp_path / "canoe.stl")
    table = hullgeom.run_batch("fit", [tmp_path / "canoe.stl"], within=0.01, write=str(tmp_path / "{name}.igs"))
    (row,) = table.to_records()
    assert (row["status"], row["patches"]) == ("ok", 1)
    assert row["deviation"] <= 0.01
    assert len(hullgeom.load(tmp_path / "canoe.igs").patches) == 4
