import numpy as np
import pytest
from pytest import approx

import hullgeom
from shapes import box, box_mesh, hull_of, prism


def sections_in(path):
    """The symmetry, the reference draft, and for each section its x, its gaps and its points."""
    _, symmetry, draft, *words = path.read_text().split()
    sections, numbers = [], np.array(words, dtype=float)
    while len(numbers):
        count, gaps = numbers[1:3].astype(int)
        head, points, numbers = np.split(numbers, [3 + gaps, 3 + gaps + 2 * count])
        sections.append((head[0], head[3:].tolist(), points.reshape(2, -1).T))
    return symmetry, float(draft), sections


def written(hull, tmp_path, **options):
    findings = hullgeom.save(hull, path := tmp_path / "geomet.out", **options)
    return path, " ".join(finding.message for finding in findings if finding.severity == "warning")


@pytest.mark.long
def test_a_wigley_hull_keeps_pdstrip_s_rules_and_its_displacement(wigley, tmp_path):
    path, warnings = written(wigley, tmp_path, draft=6.25)
    symmetry, draft, sections = sections_in(path)
    assert (symmetry, draft, warnings) == ("T", approx(6.25, abs=1e-3), "")
    assert len(sections) <= 100
    assert (np.diff([x for x, _, _ in sections]) > 0).all()
    for _, gaps, points in sections:
        y, z = points.T
        assert (gaps, y[0], z[-1]) == ([], 0, 6.25)
        assert len(points) <= 50
        assert ((y[1:] + y[:-1]) / 2 >= np.abs(np.diff(z)) / 12).all()
    assert hullgeom.load(path).volume == approx(4 / 9 * 100 * 10 * 6.25, rel=5e-3)


def test_a_trimmed_barge_is_written_with_its_water_level(barge, tmp_path):
    path, warnings = written(barge, tmp_path, draft=5, trim=2)
    hull = hullgeom.load(path)
    assert (hull.volume, hull.bounds[1, 2], warnings) == (approx(10000, rel=5e-3), approx(5), "")
    assert [hull.section(x)[0][:, 2].min() for x in (25, 75)] == approx([-0.5, 0.5], abs=0.01)


def test_no_panel_is_longer_than_the_reference_draft(barge, tmp_path):
    _, draft, sections = sections_in(written(barge, tmp_path, draft=0.1)[0])
    assert max(np.hypot(*np.diff(points, axis=0).T).max() for _, _, points in sections) < draft


def test_a_lopsided_hull_runs_from_starboard_to_port(tmp_path):
    path, _ = written(box((0, -1, 0), (30, 5, 4)), tmp_path, draft=2)
    symmetry, _, sections = sections_in(path)
    assert (symmetry, sections[0][2][[0, -1]].tolist()) == ("F", [[-1, 2], [5, 2]])
    assert hullgeom.load(path).volume == approx(360)


def test_twin_hulls_get_a_gap_and_a_warning(tmp_path):
    twins = hull_of(box_mesh((0, 2, 0), (20, 4, 3)), box_mesh((0, -4, 0), (20, -2, 3)))
    path, warnings = written(twins, tmp_path, draft=1)
    _, gaps, points = sections_in(path)[2][0]
    assert (gaps, points[:2].tolist()) == ([1], [[0, 1], [2, 1]])
    assert hullgeom.load(path).volume == approx(80)
    assert "between the hulls" in warnings


def test_sections_that_miss_the_displacement_get_a_warning(tmp_path):
    blade = prism([(x, [(0, 0), (0.01, 4), (-0.01, 4)]) for x in (0, 20)])
    assert "from the hull's displacement" in written(blade, tmp_path, draft=4)[1]


@pytest.mark.parametrize(
    ("options", "said"),
    [({}, "Give `draft`"), ({"draft": 5, "half": True}, "whole hull"), ({"draft": -1}, "is dry")],
)
def test_it_needs_a_draft_that_wets_the_whole_hull(barge, tmp_path, options, said):
    with pytest.raises(hullgeom.HullgeomError, match=said):
        written(barge, tmp_path, **options)
