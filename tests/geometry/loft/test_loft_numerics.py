"""The loft's own splines and solvers, held to scipy's and to the plain way."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.optimize import lsq_linear

import hullgeom
from hullgeom.geometry.loft import slopes
from hullgeom.geometry.loft.appendages import match_sections
from hullgeom.geometry.loft.batten import batten
from hullgeom.geometry.loft.bicubic import BicubicPatch
from hullgeom.geometry.loft.bounded_fit import bounded_fit
from hullgeom.geometry.loft.crossings import first_crossings
from hullgeom.geometry.loft.guides import lifted
from hullgeom.geometry.loft.monotone import MonotoneSpline
from hullgeom.geometry.loft.run_matching import matched_between
from hullgeom.geometry.loft.triangles import Mesher
from hullgeom.geometry.mesh.topology import areas
from hullgeom.geometry.nurbs.bezier import BezierCurve
from hullgeom.geometry.nurbs.patch import bezier_patch

BREAKS = np.array([0, 0.7, 1.1, 4.0]), np.array([0, 0.25, 1.0])


@pytest.mark.parametrize("count", [2, 3, 4, 30])
def test_the_monotone_spline_is_scipys(count):
    random = np.random.default_rng(count)
    places, values = np.cumsum(random.uniform(0.01, 1, count)), random.normal(size=(count, 50)).round(1)
    wanted = np.linspace(places[0] - 0.1, places[-1] + 0.1, 200)
    ours, theirs = MonotoneSpline.through(places, values), PchipInterpolator(places, values)
    assert ours.rates == pytest.approx(theirs(places, 1), abs=1e-10)
    assert ours.at(wanted) == pytest.approx(theirs(wanted), abs=1e-10)


def test_the_bounded_fit_is_scipys():
    random = np.random.default_rng(0)
    for count in random.integers(1, 25, 300):
        bends = random.normal(size=(count + 2, count)) * 10 ** random.uniform(-1, 2)
        matrix = np.vstack([np.diag(random.uniform(0.1, 10, count)), bends])
        targets, low = matrix @ random.normal(size=count), random.normal(-0.5, 0.5, count)
        high = low + random.uniform(0.1, 3, count)
        theirs = lsq_linear(matrix, targets, (low, high), method="bvls", tol=1e-14, max_iter=1000).x
        assert bounded_fit(matrix, targets, low, high) == pytest.approx(theirs, abs=1e-8)


@pytest.mark.parametrize("count", [3, 4, 5, 162])
def test_smoothed_slopes_have_the_least_sum_of_squared_moves_and_bends(count):
    values = np.random.default_rng(0).normal(size=(count, 3))
    bends = np.diff(np.eye(count), 2, axis=0) * (slopes.SMOOTHING * slopes.PROBES) ** 2
    moves = np.linalg.lstsq(np.vstack([np.eye(count), bends])[:, 1:-1], np.vstack([0 * values, -bends @ values]))[0]
    assert slopes._smoothed(values) == pytest.approx(values + np.pad(moves, ((1, 1), (0, 0))), abs=1e-11)


def test_a_bicubic_patch_is_the_nurbs_patch_of_its_net():
    random = np.random.default_rng(0)
    net = random.normal(size=(10, 7, 3))
    ours, theirs = BicubicPatch.of(net, *BREAKS), bezier_patch(net, *BREAKS)
    u, v = (np.append(breaks, random.uniform(0, breaks[-1], 20)) for breaks in BREAKS)
    places = random.uniform(0, (4, 1), (30, 6, 2))
    assert ours.evaluate(u, v) == pytest.approx(theirs.evaluate(u, v), abs=1e-13)
    assert ours.at(places) == pytest.approx(theirs.at(places), abs=1e-13)
    assert ours.volume() == pytest.approx(theirs.volume(), abs=1e-12)


def test_a_bicubic_patch_is_exact_at_its_joints_and_on_its_flats():
    net = np.random.default_rng(0).normal(size=(10, 7, 3))
    net[3:7, :, 2] = 0.1
    patch, u, v = BicubicPatch.of(net, *BREAKS), np.linspace(0.7, 1.1, 41), np.linspace(0, 1, 41)
    assert (patch.evaluate(*BREAKS) == net[::3, ::3]).all()
    assert (patch.evaluate(u, v)[..., 2] == 0.1).all()
    assert (patch.at(np.column_stack([u, v]))[:, 2] == 0.1).all()


def test_first_crossings_are_those_found_by_halving():
    points = np.array([(0, 0), (2, 0), (5, 1), (6, 3), (6, 4), (4, 6), (9, 8)], dtype=float)
    curve = batten(points, np.zeros(len(points), dtype=bool))
    for axis in (0, 1):
        values = np.append(np.linspace(0, points[-1, axis], 200), points[:, axis])
        halved = [curve.crossings(axis, value)[0] for value in values]
        assert first_crossings(curve, axis, values) == pytest.approx(halved, abs=1e-11)


def test_a_crossing_is_found_where_the_curve_runs_along_the_station():
    curve = BezierCurve.of(np.array([[(0, 0), (0, 1), (0, 2), (1, 3)]], dtype=float))
    assert curve.at(first_crossings(curve, 0, np.array([1e-18, 1e-3])))[:, 1] == pytest.approx([3e-6, 0.3])


def test_a_value_in_the_gap_that_rounding_leaves_at_a_joint_is_crossed_there():
    ends = [((0, 0), (1, 0)), ((1, 0), (2, 1)), ((2 + 2e-12, 1), (3, 3))]
    curve = BezierCurve.joined([BezierCurve.line(*pair) for pair in ends])
    assert first_crossings(curve, 0, np.array([2 + 1e-12])) == pytest.approx([curve.breaks[2]])


def section(fullness: float, x: float = 0.0) -> BezierCurve:
    angles = np.linspace(0, np.pi / 2, 15)
    points = np.column_stack([4 * np.sin(angles) ** fullness, 3 - 3 * np.cos(angles)])
    return lifted(batten(points, np.zeros(len(points), dtype=bool)), 0, x)


@pytest.mark.parametrize("by_height", [False, True])
def test_runs_that_are_matched_side_by_side_are_as_each_is_alone(by_height):
    first, second = section(0.4), section(1.6, 5)
    anchors = np.array([(0, 0), (0.03, 0.05), (0.2, 0.05), (0.8, 0.7), (1, 1)]) * (first.length, second.length)
    together = matched_between(first, second, anchors[:-1], anchors[1:], by_height=by_height)
    alone = [matched_between(first, second, anchors[[k]], anchors[[k + 1]], by_height=by_height) for k in range(4)]
    assert together == pytest.approx(np.concatenate(alone), abs=1e-12)
    assert (np.diff(together, axis=0) >= 0).all()


def test_a_match_is_kept_only_for_the_very_same_sections():
    kept = match_sections(section(0.4), section(1.6, 5))
    assert match_sections(section(0.4), section(1.6, 5)) is kept
    assert match_sections(section(0.4), section(1.6 + 1e-12, 5)) is not kept


@pytest.fixture
def tanker(tmp_path) -> Path:
    hullgeom.copy_samples(tmp_path)
    return tmp_path / "tanker1450" / "offsets.csv"


def test_the_meshers_area_is_that_of_its_mesh(tanker, monkeypatch):
    pairs, area = [], Mesher.area

    def both(self, deviation):
        mesh = self.mesh(deviation)
        pairs.append((area(self, deviation), areas(mesh.vertices[mesh.faces]).sum()))
        return pairs[-1][0]

    monkeypatch.setattr(Mesher, "area", both)
    monkeypatch.setenv("HULLGEOM_CACHE", "off")
    hullgeom.load(tanker, lpp=64, tolerance=1e-2)
    assert pairs[0][0] == pytest.approx(pairs[0][1], rel=1e-12)


def test_a_table_is_lofted_without_scipy(tanker, monkeypatch):
    monkeypatch.setenv("HULLGEOM_CACHE", "off")
    script = "import sys, hullgeom; hullgeom.load(sys.argv[1], lpp=64); assert 'scipy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script, tanker], check=True)
