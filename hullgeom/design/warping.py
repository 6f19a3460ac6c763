"""Move each section of a hull along x, and scale it, so that a closed and fair hull stays so."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.interpolate import make_interp_spline

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.lazy import once_for_each
from hullgeom.geometry.fitting.cubics import CUBIC, greville
from hullgeom.geometry.hull import Hull, with_mesh
from hullgeom.geometry.mesh.topology import Edges, area_vectors, sag, split_edges
from hullgeom.geometry.mesh.volume_error import lumps_of
from hullgeom.geometry.nurbs.patch import Patch, weighted
from hullgeom.geometry.provenance import Provenance, Remainder, Repairs

Shift: TypeAlias = Callable[[Floats], Floats]

# As shares of the hull's length: how far a new edge may miss the image of the old one, and likewise a new patch.
EDGE_MISS, PATCH_MISS = 1e-5, 1e-6
MOST_ROUNDS = 12


class Warp(NamedTuple):
    """A map from the points of a hull to those of a new one.

    `along` gives the new x of each old one, and rises. Then y and z are scaled by `factors`, and all is moved.
    """

    along: Shift
    factors: tuple[float, float] = (1.0, 1.0)
    offset: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def __call__(self, points: Floats) -> Floats:
        moved: Floats = points * (1, *self.factors)
        moved[..., 0] = self.along(points[..., 0])
        return moved + self.offset


def warped_mesh(hull: Hull, warp: Warp) -> Hull:
    """The hull's new mesh, without its patches. An edge that the warp would bend is split."""
    vertices, faces, parent = hull.vertices, hull.faces, np.arange(len(hull.faces))
    ends = _edges_of(hull)
    ap, fp = (warp.along(np.array([hull.ap, hull.fp])) + warp.offset[0]).tolist()
    moved, allowed = warp(vertices), EDGE_MISS * (fp - ap)
    for _ in range(MOST_ROUNDS):
        middles = vertices.take(ends, axis=0).mean(axis=1)
        start, end, images = *moved.take(ends.T, axis=0), warp(middles)
        off = np.flatnonzero(np.abs(images[:, 0] - (start[:, 0] + end[:, 0]) / 2) > allowed)
        if not len(bent := off[sag(start[off], images[off], end[off]) > allowed]):
            break
        added = len(vertices) + np.arange(len(bent))
        faces, old = split_edges(faces, ends[bent], added, np.full(len(bent), 0.5))
        vertices, moved = np.concatenate([vertices, middles[bent]]), np.concatenate([moved, images[bent]])
        parent, ends = parent[old], _distinct_edges(faces[(faces >= added[0]).any(axis=1)])
    repairs = hull.provenance.repairs
    provenance = Provenance(
        Repairs(
            tuple(cap._replace(edge=warp(cap.edge)) for cap in repairs.caps),
            repairs.kinds[parent] if len(repairs.kinds) else repairs.kinds,
            warp(repairs.stitched),
            warp(repairs.dropped),
            tuple(floor._replace(edge=warp(floor.edge)) for floor in repairs.floors),
        ),
        _lumps(hull, warp, vertices.take(faces, axis=0), moved.take(faces, axis=0)),
        inputs=hull.provenance.inputs,
        is_a_loft=hull.provenance.is_a_loft,
    )
    return with_mesh(hull, moved, faces, ap=ap, fp=fp, provenance=provenance)


def with_surfaces(mesh: Hull, parent: Hull, warp: Warp) -> Hull:
    """The hull that `warped_mesh` made of the parent, with its patches too."""
    remainder = Remainder(**{key: warp(points) for key, points in vars(parent.provenance.remainder).items()})
    patches = tuple(_warped_patch(patch, warp, PATCH_MISS * mesh.lpp) for patch in parent.patches)
    return replace(mesh, patches=patches, provenance=replace(mesh.provenance, remainder=remainder))


def _distinct_edges(faces: Ints) -> Ints:
    edges = Edges(faces)
    return edges.ends(edges.order[edges.first])


@once_for_each
def _edges_of(hull: Hull) -> Ints:
    return _distinct_edges(hull.faces)


def _lumps(hull: Hull, warp: Warp, before: Floats, after: Floats) -> Floats:
    """The volume in doubt: the parent's, stretched, and that which comes of keeping the triangles flat."""
    if not len(hull.provenance.lumps):
        return hull.provenance.lumps
    centres, halves, volumes = hull.provenance.lumps[:, :3], hull.provenance.lumps[:, 3:6], hull.provenance.lumps[:, 6]
    low, high, step = warp(centres - halves), warp(centres + halves), hull.lpp / 1e4
    x = np.linspace(centres[:, 0] - halves[:, 0], centres[:, 0] + halves[:, 0], 9)
    stretch = (warp.along(x + step) - warp.along(x)).max(axis=0) / step * np.prod(warp.factors)
    x = before[..., 0]
    bulges = warp.along((x + np.roll(x, 1, axis=1)) / 2) + warp.offset[0] - after[..., 0]
    of_flat_faces = lumps_of(after, bulges.mean(axis=1) * area_vectors(after)[:, 0])
    return np.concatenate([np.column_stack([(low + high) / 2, (high - low) / 2, volumes * stretch]), of_flat_faces])


def _warped_patch(patch: Patch, warp: Warp, allowed: float) -> Patch:
    """A patch with the same parameters, and so the same trims. Its y, z and weights are exact, and its x is
    interpolated, with knots added until that misses by no more than is allowed.
    """
    x = patch.control[..., 0]
    line = warp.along(np.linspace(x.min(), x.max(), 33))
    if np.abs(line - np.linspace(line[0], line[-1], len(line))).max() <= allowed / 100:
        return replace(patch, control=warp(patch.control))
    degrees = max(patch.degrees[0], CUBIC), max(patch.degrees[1], CUBIC)
    knots = [_raised(*direction) for direction in zip(patch.knots, patch.degrees, degrees, strict=True)]
    for _ in range(MOST_ROUNDS):
        places = [greville(*direction) for direction in zip(knots, degrees, strict=True)]
        points = warp(patch.evaluate(*places))
        weights = None if patch.weights is None else patch.homogeneous(places[0], places[1], (0, 0))[..., 3]
        net = weighted(points - points[0, 0], weights)
        for knot_vector, degree, at in zip(knots, degrees, places, strict=True):
            spline = make_interp_spline(at, net, degree, knot_vector, check_finite=False)
            net = np.asarray(spline.c, dtype=float).swapaxes(0, 1)
        control = points[0, 0] + (net if weights is None else net[..., :3] / net[..., 3:])
        new = Patch(control, (knots[0], knots[1]), degrees, None if weights is None else net[..., 3], patch.trims)
        added = []
        for k in (0, 1):
            between = (places[k][:-1] + places[k][1:]) / 2
            grid = (between, places[1]) if k == 0 else (places[0], between)
            missed = np.abs(new.evaluate(*grid) - warp(patch.evaluate(*grid)))[..., 0].max(axis=1 - k) > allowed
            spans = np.unique(np.searchsorted(knots[k], between[missed]))
            added.append((knots[k][spans - 1] + knots[k][spans]) / 2)
        if not any(map(len, added)):
            break
        knots = [np.sort(np.concatenate(pair)) for pair in zip(knots, added, strict=True)]
    return new


def _raised(knots: Floats, degree: int, raised: int) -> Floats:
    """The clamped knots on which splines of a higher degree are as smooth as these."""
    breaks, counts = np.unique(knots[degree : len(knots) - degree], return_counts=True)
    counts = np.minimum(counts + raised - degree, raised)
    counts[[0, -1]] = raised + 1
    return np.repeat(breaks, counts)
