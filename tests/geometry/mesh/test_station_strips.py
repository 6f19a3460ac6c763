import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hullgeom.geometry.mesh.station_strips import divided_at_stations
from hullgeom.geometry.mesh.topology import area_vectors
from shapes import box, convex_body, unpaired_edges


@given(st.integers(0, 1000), st.integers(2, 60))
def test_strips_cover_each_triangle_exactly_and_stay_closed(seed, count):
    hull = convex_body(seed % 5) if seed % 2 else box((0, -1, 0), (10, 1, 2))
    stations = np.linspace(*hull.bounds[:, 0], count)
    vertices, faces, parents = divided_at_stations(hull.vertices, hull.faces, stations)
    assert not unpaired_edges(vertices[faces])
    sizes = np.bincount(parents, np.linalg.norm(area_vectors(vertices[faces]), axis=1))
    assert sizes == pytest.approx(np.linalg.norm(area_vectors(hull.vertices[hull.faces]), axis=1))
    assert np.ptp(vertices[faces, 0], axis=1).max() <= 2.1 * (stations[1] - stations[0])


def test_mesh_with_no_long_edge_stays_as_it_is():
    hull = box((0, -1, 0), (10, 1, 2))
    vertices, faces, parents = divided_at_stations(hull.vertices, hull.faces, np.array([0.0, 10.0]))
    assert (vertices == hull.vertices).all()
    assert (faces == hull.faces[parents]).all()
