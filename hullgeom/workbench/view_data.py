"""The meshes and the curves that the page draws, packed for it. None of this is a result."""

from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from hullgeom.core.arrays import Floats
from hullgeom.core.lazy import once_for_each
from hullgeom.geometry.curvature import corner_normals_of_a_mesh, curvature_of
from hullgeom.geometry.hull import Hull, with_mesh
from hullgeom.geometry.provenance import FaceOrigin
from hullgeom.geometry.spacing import round_levels
from hullgeom.geometry.wireframe.polylines import segments_of
from hullgeom.io.corrections import Marking
from hullgeom.report.booklet.scene import light_mesh
from hullgeom.report.plots.curvature_scale import curvature_colours
from hullgeom.report.plots.hull_views import COLOURS
from hullgeom.ship.model import Ship
from hullgeom.workbench.handouts import packed

STATIONS, WATERLINES, BUTTOCKS = 20, 10, 10
# A unit normal goes to the page in three signed bytes.
BYTE = 127


def origins_of(hull: Hull) -> Any:
    """The `FaceOrigin` of each triangle. A loft records none, and nor does a hull that a ship file has cut."""
    kinds = hull.provenance.repairs.kinds
    return kinds if len(kinds) == len(hull.faces) else np.full(len(hull.faces), FaceOrigin.GIVEN)


@once_for_each
def hull_data(hull: Hull) -> bytes:
    """A hull's mesh with its repairs and its lines."""
    (_, starboard, keel), (_, port, top) = hull.bounds.tolist()
    cuts = {
        "Sections": map(hull.section, np.linspace(hull.ap, hull.fp, STATIONS + 1).tolist()),
        "Waterlines": map(hull.waterline, round_levels(keel, top, WATERLINES).tolist()),
        "Buttocks": map(hull.buttock, round_levels(starboard, port, BUTTOCKS).tolist()),
    }
    return packed(
        {
            "vertices": single(hull.vertices),
            "faces": hull.faces.astype(np.uint32),
            "normals": _in_bytes(corner_normals_of_a_mesh(hull)),
            "origins": origins_of(hull).astype(np.uint8),
            "colours": [colour for _, colour in COLOURS.values()],
            "lines": {name: segments([loop for loops in levels for loop in loops]) for name, levels in cuts.items()},
            "dots": {colour: single(points) for _, colour, points in repair_dots(hull)},
            "bounds": hull.bounds.tolist(),
            "perpendiculars": [hull.ap, hull.fp] if hull.has_perpendiculars else [],
        }
    )


def repair_dots(hull: Hull) -> list[tuple[str, str, Floats]]:
    """The points that mark the repairs, each kind with its words and its colour."""
    repairs = hull.provenance.repairs
    edges = [] if origins_of(hull).any() else [cap.edge for cap in repairs.caps]
    return [
        ("Seam stitched", "#067647", repairs.stitched),
        ("Left out", "#101828", repairs.dropped),
        ("Suspect offset", "#e01010", hull.provenance.tracing.suspects),
        ("Edge of an added deck or end", "#f79009", np.concatenate([np.empty((0, 3)), *edges])),
    ]


def repair_keys(hull: Hull) -> list[tuple[str, str]]:
    """The words and the colours of the repairs that a hull has."""
    faces = [COLOURS[FaceOrigin(origin)] for origin in np.unique(origins_of(hull))]
    dots = [(name, colour) for name, colour, points in repair_dots(hull) if len(points)]
    return [*((name, to_hex(colour)) for name, colour in faces), *dots]


@once_for_each
def curvature_data(hull: Hull) -> bytes:
    """Triangles in the colours of the Gaussian curvature."""
    curvature = curvature_of(hull)
    colours = curvature_colours(hull.bounds).to_rgba(curvature.gaussian(), bytes=True)[:, :3]
    return packed(
        {"corners": single(curvature.corners), "normals": _in_bytes(curvature.corner_normals), "colours": colours}
    )


@once_for_each
def outline_data(hull: Hull) -> bytes:
    """A hull with few triangles, to look through."""
    return hull_data(with_mesh(hull, *light_mesh(hull, hull)))


def space_data(ship: Ship) -> bytes:
    """A light mesh of each of a ship's spaces. This builds them all, once for all its conditions."""

    def make() -> bytes:
        meshes = {name: light_mesh(space, ship.hull) for name, space in ship.spaces.items() if space.volume}
        spaces = [
            {"name": name, "vertices": single(vertices), "faces": faces.astype(np.uint32)}
            for name, (vertices, faces) in meshes.items()
        ]
        return packed({"spaces": spaces})

    return ship.inner.built(("spaces to draw",), make)


def sheet_data(marking: Marking, marks: dict[str, Floats]) -> bytes:
    """A sheet's curves and texts, and the points of the redrawn hull, in the sheet's own coordinates."""
    curves = marking.curves
    # The page reads them in single precision, and a drawing may lie far from its origin.
    origin = marking.sheet.page.strokes[0].line[0]
    return packed(
        {
            "origin": origin.tolist(),
            "points": single(np.concatenate([curve.line for curve in curves]) - origin),
            "stops": np.cumsum([len(curve.line) for curve in curves]).astype(np.uint32),
            "roles": [curve.role.value for curve in curves],
            "positions": [[round(position, 3) for position in curve.positions] for curve in curves],
            "texts": [
                (text.words, *(text.middle - origin).tolist(), float(text.height), float(text.angle))
                for text in marking.sheet.page.texts
            ],
            "marks": {name: single(points - origin) for name, points in marks.items()},
        }
    )


def segments(lines: list[Floats]) -> Any:
    """The two ends of each segment of some polylines."""
    return single(segments_of(lines) if lines else np.empty(0))


def single(values: Floats) -> Any:
    """An array in single precision."""
    return values.astype(np.float32)


def _in_bytes(normals: Floats) -> Any:
    return np.round(BYTE * np.nan_to_num(normals)).astype(np.int8)
