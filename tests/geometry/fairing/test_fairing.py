from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from validation_page import section

import hullgeom
from hullgeom.geometry.curvature import curvature_of
from hullgeom.geometry.fairing.smoothing import smoothed
from hullgeom.geometry.fairing.suspects import suspects_of
from hullgeom.geometry.lines import Section
from shapes import ROOT, hull_of, message, sections_of
from surfaces import load_patches, sphere

WIGLEY = (ROOT / "samples/wigley/offsets.csv").read_text()


def changed(own, s, k, axis, value):
    own = [replace(section, points=section.points.copy()) for section in own]
    own[s].points[k, axis] = value
    return own


def slips_found(name, count):
    own, random, found = sections_of(name), np.random.default_rng(3), 0
    assert suspects_of(own) == []
    cells = [(s, k) for s, station in enumerate(own) for k in np.flatnonzero(station.points[:, 0] > 0)]
    for s, k in random.permutation(cells)[:count]:
        places = [suspect[:2] for suspect in suspects_of(changed(own, s, k, 0, own[s].points[k, 0] + 1))]
        assert places in ([], [(s, k)])
        found += bool(places)
    return found


@pytest.mark.long
def test_a_clean_table_raises_no_alarm_and_a_wrong_metre_is_mostly_found():
    found = [slips_found(name, 40) for name in ("wigley", "tanker37000", "tanker1450", "series60")]
    assert (np.array(found) / 40 >= (0.8, 0.8, 0.5, 0.35)).all()
    with section("Mistyped offsets") as page:
        page.says("In each table", 40, 1)
        page.row("Found", *found)


def test_a_mistyped_height_in_a_long_table_is_found_with_its_digits():
    angles = np.linspace(0, 1.5, 12)
    own = [
        Section(
            x, np.column_stack([(5 - x**2 / 900) * np.sin(angles), 4 - 4 * np.cos(angles)]).round(3), np.zeros(12, int)
        )
        for x in range(-40, 41, 10)
    ]
    assert own[4].points[6, 1] == 1.266
    assert suspects_of(changed(own, 4, 6, 1, 1.626)) == [(4, 6, 1, 1.266)]


def test_the_finding_names_the_cell_and_fairing_leaves_the_offset_out(table, wigley):
    lines = [line.split(",") for line in WIGLEY.splitlines()]
    value = float(lines[7][6])
    lines[7][6] = f"{value / 10:g}"
    path = table("\n".join(map(",".join, lines)))
    assert "row 8, column G" in (said := message(hullgeom.load(path), "suspect-offset"))
    assert f"is likely {value:g}." in said
    faired = hullgeom.load(path, fair=0.002)
    assert faired.volume == approx(wigley.volume, rel=1e-4)
    assert 0 < hullgeom.check(faired).deviation <= 0.002 + 1e-9
    assert hullgeom.check(wigley).deviation < 1e-9


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_smoothing_takes_noise_out_and_stays_within_its_tolerance(seed):
    own, random = sections_of("wigley"), np.random.default_rng(seed)
    noisy = [
        replace(
            s, points=s.points + np.outer(random.uniform(-0.02, 0.02, len(s.points)) * (s.points[:, 0] > 0), (1, 0))
        )
        for s in own
    ]
    true, given, faired = (np.array([s.points for s in each]) for each in (own, noisy, smoothed(noisy, 0.02)))
    assert np.abs(faired - given).max() <= 0.02 + 1e-12
    assert np.linalg.norm(faired - true) < 0.75 * np.linalg.norm(given - true)


def test_knuckles_and_flats_stay_where_they_are():
    random = np.random.default_rng(1)
    shape = np.array(
        [(0, 0), (1, 0), (2, 0), (3, 0.3), (4, 0.6), (5, 0.9), (5.2, 2), (5.4, 3), (5.5, 4), (5.5, 5), (5.5, 6)]
    )
    is_free = np.isin(np.arange(11), [3, 4, 6, 7])[:, None]
    noisy = [Section(x, shape + random.uniform(-0.01, 0.01, (11, 2)) * is_free, np.zeros(11, int)) for x in range(8)]
    moves = np.array([a.points - b.points for a, b in zip(smoothed(noisy, 0.02), noisy, strict=True)])
    assert np.abs(moves).max(axis=(0, 2)).astype(bool).tolist() == is_free.ravel().tolist()


def test_a_sphere_has_its_curvature_as_a_surface_and_as_a_mesh(tmp_path):
    for hull, close in (
        (load_patches(tmp_path, sphere(), tolerance=1e-2), 1e-3),
        (hull_of(trimesh.creation.icosphere(4, 5)), 0.05),
    ):
        curvature = curvature_of(hull)
        assert np.quantile(curvature.gaussian(), [0.05, 0.95]) == approx(1 / 25, rel=close)
        assert np.median(curvature.cut(0, hull.bounds[:, 0].mean() + 3)[2]) == approx(1 / 4, rel=10 * close)
    hullgeom.save_plot(hull, tmp_path / "a.png", curvature=True)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
