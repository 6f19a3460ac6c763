"""Write a sheet again, with each curve on a layer that is named for its role."""

import math
from collections import defaultdict

import numpy as np
from scipy.spatial import KDTree

from hullgeom.converters.lines_plan.read.page import GAP, Page
from hullgeom.converters.lines_plan.read.reading import Reading, ViewKind
from hullgeom.converters.lines_plan.roles import WITH_A_POSITION, Role, layer_name
from hullgeom.converters.lines_plan.write.dxf import RoleDrawing
from hullgeom.core.arrays import Floats
from hullgeom.core.output import PathLike
from hullgeom.geometry.wireframe.joining import joined
from hullgeom.geometry.wireframe.polylines import spaced

# A stroke within this share of the sheet's size of the marked curves is one of them.
COVERED = 1.5e-4
# The words for a perpendicular are this share of the sheet's size high.
LETTERS = 4e-3

Layers = dict[tuple[Role, float | None], list[Floats]]


def layers_of(page: Page, reading: Reading) -> Layers:
    """The curves of each role and position. All else that is drawn is unused."""
    shaping: Layers = defaultdict(list)
    for curve in reading.curves:
        if curve.role != Role.UNUSED and not curve.is_ruled:
            shaping[curve.role, curve.position].append(curve.line)
    layers = {
        key: joined(lines, GAP * page.size / 100) if key[0] in (Role.WATERLINE, Role.BUTTOCK) else list(lines)
        for key, lines in shaping.items()
    }
    for curve in reading.curves:
        if curve.is_ruled:
            layers.setdefault((curve.role, curve.position), []).append(curve.line)
    unused = _uncovered(page, [line for lines in shaping.values() for line in lines])
    unused += [np.array([dimension.start[:2], dimension.end[:2]]) for dimension in page.dimensions]
    order = list(Role)
    return {key: layers[key] for key in sorted(layers, key=lambda key: (order.index(key[0]), key[1] or 0))} | (
        {(Role.UNUSED, None): unused} if unused else {}
    )


def _uncovered(page: Page, marked: list[Floats]) -> list[Floats]:
    lines, near = [stroke.line for stroke in page.strokes], COVERED * page.size
    if not marked:
        return lines
    tree = KDTree(np.concatenate([spaced(line, near) for line in marked]))
    probes = [np.vstack([line, (line[1:] + line[:-1]) / 2]) for line in lines]
    is_near = np.isfinite(tree.query(np.concatenate(probes), distance_upper_bound=near)[0])
    is_covered = np.logical_and.reduceat(is_near, np.cumsum([0] + [len(points) for points in probes[:-1]]))
    return [line for line, flag in zip(lines, is_covered, strict=True) if not flag]


def write_marked(page: Page, reading: Reading, layers: Layers, unit: float | None, path: PathLike) -> None:
    """Write the marked sheet as DXF, in its own coordinates and unit.

    Each role has a layer, though it may be empty, to move curves to.
    """
    drawing = RoleDrawing(unit)
    for role in Role:
        if role not in WITH_A_POSITION:
            drawing.layer(role)
    for (role, position), lines in layers.items():
        for line in lines:
            drawing.add_line(line, drawing.layer(role, position))
    unused = layer_name(Role.UNUSED)
    if (Role.UNUSED, None) not in layers:
        # A curve on this layer shows that the layers' numbers are metres, though they may run from 0 to 10 or 20.
        drawing.add_line(page.strokes[0].line, unused)
    for text in page.texts:
        drawing.add_text(text.words, text.middle, text.height, unused, degrees=math.degrees(text.angle))
    for start, end, words in page.dimensions:
        drawing.add_text(words, (start[:2] + end[:2]) / 2, LETTERS * page.size, unused)
    for name, x in zip(("AP", "FP"), reading.perpendiculars or (), strict=False):
        drawing.add_text(
            name, _place_of(x, name, reading, page), LETTERS * page.size, drawing.layer(Role.PERPENDICULAR, x)
        )
    drawing.save(path, np.concatenate([stroke.line for stroke in page.strokes]))


def _place_of(x: float, name: str, reading: Reading, page: Page) -> Floats:
    """The place of a perpendicular's label: under a long view's axis, or else under the body plan."""
    axes = [curve for curve in reading.curves if curve.role in (Role.CENTRELINE, Role.BASELINE)]
    below = np.array([0, 5 * LETTERS * page.size])
    for curve in axes:
        if curve.view is not None and curve.view.kind != ViewKind.BODY:
            return np.asarray(curve.view.to_sheet(np.array([x, 0])) - below)
    baseline = next(curve.line for curve in axes if curve.role == Role.BASELINE)
    place: Floats = baseline[0 if name == "AP" else -1] - below
    return place
