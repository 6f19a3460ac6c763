"""Bodies that overlap, touch, or lie inside each other or nearly against each other."""

from itertools import combinations

import numpy as np
import pytest
from manifold3d import Manifold
from pytest import approx

import hullgeom
from hullgeom.geometry.mesh.booleans import box, mesh_of
from hullgeom.geometry.mesh.topology import areas, components
from hullgeom.geometry.repair import bodies
from hullgeom.geometry.repair.neighbours import Neighbours
from shapes import codes, message


def block(low, high):
    return box(np.array(low, dtype=float), np.array(high, dtype=float))


def load_solids(*solids):
    corners = np.concatenate([mesh.vertices[mesh.faces] for mesh in map(mesh_of, solids)])
    return hullgeom.load((corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3)))


def area_of(hull):
    return areas(hull.vertices[hull.faces]).sum()


@pytest.mark.parametrize("seed", range(6))
def test_neighbours_are_grouped_as_trying_every_pair_in_full_would(seed):
    random = np.random.default_rng(seed)
    lows = random.integers(-3, 9, (25, 3))
    solids = [block((0, 0, 0), (7, 6, 5)).refine(24), *(block(low, low + random.integers(1, 4, 3)) for low in lows)]
    solids.append(Manifold.sphere(2.0).translate((3, 3, 5)))
    low, high = np.array([solid.bounding_box() for solid in solids]).reshape(-1, 2, 3).swapaxes(0, 1)
    pairs = np.array(list(combinations(range(len(solids)), 2)))
    neighbours = Neighbours(dict(enumerate(solids)), pairs, low, high)

    inner = neighbours.inner_bodies()
    for k, solid in enumerate(solids):
        others = [other for j, other in enumerate(solids) if j != k and j not in inner]
        assert (k in inner) == any((solid - other).volume() < 1e-9 for other in others)
    joined = [
        (a, b)
        for a, b in pairs.tolist()
        if not inner.keys() & {a, b}
        and (solids[a] + solids[b]).surface_area() < solids[a].surface_area() + solids[b].surface_area() - 1e-6
    ]
    found, expected = (components(len(solids), *np.array(links).T) for links in (neighbours.links(inner, []), joined))
    assert found.tolist() == expected.tolist()


def test_the_shared_volume_is_what_the_bodies_would_count_too_often():
    hull = load_solids(block((0, -2, 0), (10, 2, 4)), block((8, -1, 1), (14, 1, 3)), block((9, -3, 2), (11, 3, 2.5)))
    assert hull.volume == approx(160 + 24 + 6 - (8 + 2 + 2 - 1))
    assert "They share 11 m³" in message(hull, "united")


def test_a_film_that_the_bodies_shut_in_goes_without_a_filling(monkeypatch):
    monkeypatch.setattr(bodies, "_filling", None)
    shell = block((0, -2, 0), (20, 2, 3)) - block((0.5, -1.5, 0.5), (19.5, 1.5, 4))
    foam = block((0.5002, -1.4998, 0.5002), (19.4998, 1.4998, 3.1))
    hull = load_solids(shell, foam, block((-0.1, -2.1, 2.9), (20.1, 2.1, 3.5)))
    assert (hull.volume, area_of(hull)) == approx((80 * 2.9 + 84.84 * 0.6, 2 * 84.84 + 48 * 2.9 + 48.8 * 0.6))
    assert ("united" in codes(hull), "inner-shell" in codes(hull)) == (True, False)


def test_a_film_that_the_sea_reaches_is_filled():
    shell = block((0, -2, 0), (20, 2, 3)) - block((0.5, -1.5, 0.5), (19.5, 1.5, 4))
    hull = load_solids(shell, block((0.5002, -1.4998, 0.5002), (19.4998, 1.4998, 3)))
    assert (hull.volume, area_of(hull)) == approx((240, 304), rel=1e-3)
