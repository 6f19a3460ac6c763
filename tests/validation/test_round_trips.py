"""Out as a lines plan, a wireframe, a table or a GHS file, and back in."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh
from pytest import approx
from validation_page import section

import hullgeom
from shapes import box_mesh, codes, hull_of, load_sample


def mesh_of(hull, change):
    return trimesh.Trimesh(change(np.array(hull.vertices)), hull.faces, process=False)


@pytest.fixture(scope="module")
def hulls(tanker1450):
    fine = load_sample("wigley", tolerance=2e-3)
    twins = [mesh_of(fine, lambda points, y=y: np.add(points, (0, y, 0))) for y in (-9, 9)]
    stepped = trimesh.boolean.union([box_mesh((0, -5, 0), (50, 5, 4)), box_mesh((11, -3, 3), (23.3, 3, 7))])
    return {
        "tanker": tanker1450,
        "catamaran": hull_of(*twins),
        "lopsided": hull_of(mesh_of(fine, lambda points: points * np.where(points[:, 1:2] > 0, (1, 1.6, 1), 1))),
        "bridged": hull_of(trimesh.boolean.union([*twins, box_mesh((20, -9, 7), (70, 9, 10))])),
        "stepped": hull_of(stepped),
    }


def figures(hull):
    heeled = hullgeom.hydrostatics(hull, 0.45 * hull.bounds[1, 2], heel=5)
    return hull.volume, heeled.volume, heeled.lcb, heeled.tcb


def volume_change(hull, path):
    """In per cent, of a hull that must come back within three in a thousand."""
    back = hullgeom.load(path, tolerance=5e-4)
    assert figures(back) == approx(figures(hull), rel=3e-3, abs=3e-3), path.name
    assert "suspect-offset" not in codes(back), path.name
    return 100 * abs(back.volume / hull.volume - 1)


@pytest.mark.long
def test_a_hull_comes_back_as_closely_as_the_page_states(hulls, series60, tmp_path):
    with section("Our own files") as page:
        for row, suffix in {"A lines plan": ".dxf", "A long table": ".csv", "A GHS file": ".gf"}.items():
            paths = {name: tmp_path / f"{name}{suffix}" for name in hulls}
            assert [hullgeom.save(hulls[name], path) for name, path in paths.items()] == [()] * 5
            page.row(row, max(volume_change(hulls[name], path) for name, path in paths.items()))
        for row, name, options in (("A grid", "a.xlsx", {}), ("A wireframe", "a.dxf", {"wireframe": True})):
            hullgeom.save_lines(replace(series60, name="=1"), tmp_path / name, **options)
            page.row(row, volume_change(series60, tmp_path / name))


@pytest.mark.long
def test_a_lengthwise_hole_is_not_lost_in_silence(tmp_path):
    pipe = hull_of(trimesh.boolean.difference([box_mesh((0, -5, 0), (50, 5, 8)), box_mesh((-1, -2, 2), (51, 2, 6))]))
    assert [finding.code for finding in hullgeom.save(pipe, tmp_path / "a.gf")] == ["left-out"]
    hullgeom.save(pipe, tmp_path / "a.dxf")
    assert "left-out" in codes(hullgeom.load(tmp_path / "a.dxf"))
