"""Fewer faces for the same surface: the strips of a deck, a transom, a flat of bottom or a flat of side as one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.polygons import area_vector, plane_axes
from hullgeom.geometry.mesh.topology import components, dot, sag, unit_vectors
from hullgeom.geometry.nurbs.borders import Border
from hullgeom.geometry.nurbs.caps import UNIT_KNOTS, CapPlane
from hullgeom.geometry.nurbs.edge_curves import places_on
from hullgeom.geometry.nurbs.patch import Loop, Patch, Trim
from hullgeom.geometry.nurbs.ruled_decks import with_ruled_decks_joined
from hullgeom.geometry.nurbs.shared_edges import EXACT, Joined, JoinedFace, joined, size_of


def with_flats_merged(patches: tuple[Patch, ...]) -> tuple[Patch, ...]:
    """The same surface, with one trimmed plane for neighbours that lie in a plane, and one patch for a ruled deck.

    Only patches that share their edges exactly are merged, so it serves any hull. All others are returned as they are,
    and so are those whose outline is in any doubt. A merged patch takes the place of the first of its parts.
    """
    if len(patches) < 2:
        return patches
    gap = EXACT * size_of(patches)
    joints = joined(patches, gap)
    normals = np.array([_normal_if_flat(face, gap) for face in joints.faces])
    first, second = joints.neighbours().T
    points = np.array([patch.control.mean(axis=(0, 1)) for patch in patches])
    is_level = np.abs(dot(points[first] - points[second], normals[first])) <= gap
    is_level &= dot(normals[first], normals[second]) > 1 - EXACT
    flat_of = components(len(patches), first[is_level], second[is_level])
    merged = dict(enumerate(patches))
    for flat in np.flatnonzero(np.bincount(flat_of) > 1):
        members = np.flatnonzero(flat_of == flat).tolist()
        if (patch := _one_face([joints.faces[k] for k in members], joints, gap)) is not None:
            merged[members[0]] = patch
            for k in members[1:]:
                del merged[k]
    return with_ruled_decks_joined(tuple(merged.values()), gap)


def _ring(borders: list[Border]) -> Floats:
    return np.concatenate([border.curve.evaluate(places_on(border.curve))[:-1] for border in borders])


def _area_vector(face: JoinedFace) -> Floats:
    return sum((area_vector(_ring(loop)) for loop in face.loops if loop), start=np.zeros(3))


def _lies_in(patch: Patch, point: Floats, normal: Floats, gap: float) -> bool:
    return bool(np.abs((patch.control - point) @ normal).max() <= gap)


def _normal_if_flat(face: JoinedFace, gap: float) -> Floats:
    """The outward normal of a flat face, and zero for any other."""
    normal = unit_vectors(_area_vector(face))
    return normal if _lies_in(face.patch, face.patch.control[0, 0], normal, gap) else np.zeros(3)


def _one_face(faces: list[JoinedFace], joints: Joined, gap: float) -> Patch | None:
    origin, normal = faces[0].patch.control[0, 0], unit_vectors(np.sum([_area_vector(face) for face in faces], axis=0))
    if not all(_lies_in(face.patch, origin, normal, gap) for face in faces):
        return None
    borders = dict.fromkeys(border for face in faces for border in face.borders if not border.is_a_pole)
    if not joints.crowded.isdisjoint(borders):
        return None
    chains = _closed_chains([border for border in borders if joints.mates.get(border) not in borders], joints)
    if not chains:
        return None
    chains.sort(key=lambda chain: -area_vector(_ring(chain)) @ normal)
    plane = CapPlane(origin, plane_axes(normal))
    outer, *holes = (plane.flattened(_ring(chain)) for chain in chains)
    if any(shapely.LinearRing(hole).is_ccw for hole in holes) or not shapely.Polygon(outer, holes).is_valid:
        return None
    return plane.patch(*(_loop(chain, plane, gap) for chain in chains))


def _closed_chains(borders: list[Border], joints: Joined) -> list[list[Border]]:
    """The borders end to end. There are no chains if one stays open, or if the outline touches itself."""
    leaving = {joints.corners[border][0]: border for border in borders}
    if len(leaving) < len(borders) or set(leaving) != {joints.corners[border][1] for border in borders}:
        return []
    chains = []
    while leaving:
        chain = [leaving.pop(next(iter(leaving)))]
        while (corner := joints.corners[chain[-1]][1]) in leaving:
            chain.append(leaving.pop(corner))
        chains.append(chain)
    return chains


def _loop(chain: list[Border], plane: CapPlane, gap: float) -> Loop:
    """The trims of a chain, with one line for each straight run."""
    curves = [border.curve for border in chain]
    corner = next(k for k in range(len(curves)) if not _are_in_line([curves[k - 1], curves[k]], gap))
    trims = _straightened(curves[corner:] + curves[:corner], gap)
    return tuple(replace(trim, control=plane.flattened(trim.control)) for trim in trims)


def _straightened(curves: list[Trim], gap: float) -> Iterator[Trim]:
    runs = [[curves[0]]]
    for curve in curves[1:]:
        if _are_in_line([*runs[-1], curve], gap):
            runs[-1].append(curve)
        else:
            runs.append([curve])
    for run in runs:
        ends = np.array([run[0].control[0], run[-1].control[-1]])
        yield Trim(ends, UNIT_KNOTS, 1) if _are_in_line(run, gap) else run[0]


def _are_in_line(curves: list[Trim], gap: float) -> bool:
    points = np.concatenate([curve.control for curve in curves])
    start, end = points[0], points[-1]
    return bool(np.linalg.norm(end - start) > gap and sag(start, points, end).max() <= gap)
