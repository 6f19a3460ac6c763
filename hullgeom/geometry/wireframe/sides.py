"""Split a wireframe into sides that a loft can make: each is half a body, about a plane of its own.

A symmetric hull is one side. A lopsided one has two, and a multihull has some for each hull.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.polylines import beyond, swept_area
from hullgeom.geometry.wireframe.wires import Wireframe

# As shares of the breadth: an end this near the centreplane is on it, and so is any other point this near.
TOUCHES, ON_THE_PLANE = 0.01, 1e-5
# Two halves are alike if they differ by less than this share of the sections' area.
ALIKE = 3e-3
# Both ends of a whole section that is open at the top lie above this share of its height.
HIGH_UP = 0.5
# What a section loses is measured against at least this share of the greatest one.
SLIGHT = 0.2


@dataclass(frozen=True, eq=False)
class Side:
    """Half a body, with y measured outward from its `plane`. It counts on each of the `senses` of that plane.

    Its sections run up from the keel, and their curves are in order. `is_twinned` adds its image in y = 0.
    """

    wires: Wireframe
    plane: float
    senses: tuple[int, ...]
    is_twinned: bool = False


def sides_of(wires: Wireframe) -> tuple[list[Side], dict[float, float]]:
    """The sides, and by x the share of each section's area that is in none of them."""
    low, high = wires.extent()[:, 1].tolist()
    main = [max(curves, key=lambda line: float(np.ptp(line, axis=0).prod())) for curves in wires.sections.values()]
    ends_at_zero = sum(np.abs(line[[0, -1], 0]).min() < TOUCHES * (high - low) for line in main)
    is_half = min(-low, high) < TOUCHES * (high - low) and 2 * ends_at_zero > len(main) and not wires.is_exact
    if not is_half and (wires.is_exact or 2 * sum(map(_is_whole, main)) > len(main)):
        return _of_whole_sections(wires, high - low)
    keels = np.array([line[0 if line[0, 1] <= line[-1, 1] else -1, 0] for line in main])
    inner = [float(keels[np.abs(keels - at).argmin()]) for at in (low, high, np.median(keels))]
    plane = max(
        [0.0, *inner],
        key=lambda y: (np.abs(keels - y) < TOUCHES * (high - low)).sum() + (ends_at_zero if y == 0 else 0),
    )
    return _of_half_sections(wires.moved((1, 1, 1), (0, -plane, 0)), plane, high - low)


def _is_whole(line: Floats) -> bool:
    low, high = line[:, 1].min(), line[:, 1].max()
    return bool(np.array_equal(line[0], line[-1]) or line[[0, -1], 1].min() > low + HIGH_UP * (high - low))


def _of_half_sections(wires: Wireframe, plane: float, breadth: float) -> tuple[list[Side], dict[float, float]]:
    """The one side that half sections give, and by x the share of the area that is lost.

    Each section may lie on either side, as in a body plan.
    """
    sections, lost = {}, {}
    for x, lines in wires.sections.items():
        sense = max((1, -1), key=lambda sense: max((line[:, 0] * sense).max() for line in lines))
        pieces = [_touching(piece, breadth) for piece in _outside([line * (sense, 1) for line in lines], breadth)]
        if pieces:
            sections[x], lost[x] = _in_order(pieces, breadth)
    folded = replace(
        wires,
        sections=sections,
        waterlines=[(z, piece) for z, line in wires.waterlines for piece in _folded(line)],
        buttocks=[(abs(y), line) for y, line in wires.buttocks],
        plans=[piece for line in wires.plans for piece in _folded(line)],
    )
    return [Side(folded, plane, (1, -1))], lost


def _folded(line: Floats) -> list[Floats]:
    return [piece * (1, sense) for sense in (1, -1) for piece in beyond(line, 1, 0.0, sense)]


def _outside(lines: list[Floats], breadth: float) -> list[Floats]:
    pieces = [piece for line in lines for piece in beyond(line, 0, 0.0, 1, ON_THE_PLANE * breadth)]
    pieces = [piece for piece in pieces if piece[:, 0].max() > 10 * ON_THE_PLANE * breadth and np.ptp(piece[:, 1])]
    return [piece if swept_area(piece) > 0 else piece[::-1] for piece in pieces]


def _touching(piece: Floats, breadth: float) -> Floats:
    """The piece, led on to the centreplane if its keel stops just short of it."""
    return np.vstack([[0, piece[0, 1]], piece]) if 0 < piece[0, 0] < TOUCHES * breadth else piece


def _in_order(pieces: list[Floats], breadth: float) -> tuple[list[Floats], float]:
    """The pieces that follow each other from the keel up, and the share of the area that the others have."""
    areas, kept, lost = [swept_area(piece) for piece in pieces], list[Floats](), 0.0
    near = TOUCHES * breadth
    for k in np.argsort(areas)[::-1]:
        piece = pieces[k]
        shared = [min(piece[-1, 1], other[-1, 1]) - max(piece[0, 1], other[0, 1]) for other in kept]
        is_ring = np.array_equal(piece[0], piece[-1])
        if not is_ring and max(shared, default=0) < near:
            kept.append(piece)
        elif not any(np.abs(np.ptp(piece, axis=0) - np.ptp(other, axis=0)).max() < near / 10 for other in kept):
            lost += areas[k]
    return sorted(kept, key=lambda piece: float(piece[0, 1])), lost / max(sum(areas), 1e-300)


def region_of(lines: list[Floats]) -> shapely.Geometry:
    """What the curves of a whole section enclose. An open one is closed by a straight line."""
    rings = [
        shapely.make_valid(shapely.Polygon(line), method="structure", keep_collapsed=False)
        for line in lines
        if len(line) > 2
    ]
    region: shapely.Geometry = shapely.Polygon()
    for ring in sorted(rings, key=lambda ring: -ring.area):
        is_hole = shapely.contains_properly(region, ring)
        region = shapely.difference(region, ring) if is_hole else shapely.union(region, ring)
    return region


def are_alike(regions: list[shapely.Geometry], plane: float) -> bool:
    """Whether sections are their own mirror images in a plane."""
    images = shapely.transform(np.array(regions), lambda points: points * (-1, 1) + (2 * plane, 0))
    return bool(
        shapely.area(shapely.symmetric_difference(regions, images)).sum() <= ALIKE * shapely.area(regions).sum()
    )


def _of_whole_sections(wires: Wireframe, breadth: float) -> tuple[list[Side], dict[float, float]]:
    regions = {x: region for x, lines in wires.sections.items() if shapely.area(region := region_of(lines)) > 0}
    if not regions:
        return [], {}
    is_symmetric = are_alike(list(regions.values()), 0.0)
    tries = [_about(wires, regions, planes, breadth, is_symmetric) for planes in _planes(regions, is_symmetric)]
    return min(tries, key=lambda made: round(sum(made[1].values()), 2))


def _planes(regions: dict[float, shapely.Geometry], is_symmetric: bool) -> list[list[float]]:
    """Choices of planes: one through the whole hull, and one through each body of the section that has most."""
    boxes = [shapely.bounds(shapely.get_parts(region))[:, ::2] for region in regions.values()]
    every = np.concatenate(boxes)
    narrowest = float(every[np.ptp(every, axis=1).argmin()].mean())
    low, high = every[:, 0].max(), every[:, 1].min()
    is_centred = is_symmetric or low < 0 < high
    choices = [[0.0 if is_centred else float(low + high) / 2 if low < high else narrowest]]
    apart = [np.sort(spans, axis=0) for spans in boxes]
    apart = [spans for spans in apart if len(spans) > 1 and (spans[1:, 0] > spans[:-1, 1]).all()]
    if apart:
        most = min(apart, key=lambda spans: (-len(spans), np.ptp(spans, axis=1).sum())).mean(axis=1)
        choices.append(((most - most[::-1]) / 2 if is_symmetric else most).tolist())
    return choices


def _about(
    wires: Wireframe, regions: dict[float, shapely.Geometry], planes: list[float], breadth: float, is_symmetric: bool
) -> tuple[list[Side], dict[float, float]]:
    """The sides about some planes, and by x the share of the area that is lost.

    Each body reaches midway to its neighbours.
    """
    walls = [planes[0] - 2 * breadth, *((a + b) / 2 for a, b in pairwise(planes)), planes[-1] + 2 * breadth]
    (_, _, keel), (_, _, top) = wires.extent()
    sides, kept = [], dict.fromkeys(regions, 0.0)
    for plane, (low, high) in zip(planes, pairwise(walls), strict=True):
        if is_symmetric and plane < 0:
            continue
        body = {
            x: shapely.intersection(region, shapely.box(low, keel - 1, high, top + 1)) for x, region in regions.items()
        }
        is_twinned = is_symmetric and plane > 0
        for senses in [(1, -1)] if are_alike(list(body.values()), plane) else [(1,), (-1,)]:
            sense, sections = senses[0], {}
            for x, region in body.items():
                rings = [shapely.get_coordinates(shapely.get_exterior_ring(part)) for part in shapely.get_parts(region)]
                pieces = _outside([(ring - (plane, 0)) * (sense, 1) for ring in rings if len(ring)], breadth)
                if pieces and (pieces := _in_order(pieces, breadth)[0]):
                    kept[x] += sum(map(swept_area, pieces)) * len(senses) * (2 if is_twinned else 1)
                    sections[x] = [*pieces[:-1], _opened(pieces[-1], breadth)]
            reach = high - plane if sense > 0 else plane - low
            local = replace(
                _within(wires.moved((1, sense, 1), (0, -sense * plane, 0)), reach, breadth), sections=sections
            )
            if sections:
                sides.append(Side(local, plane, senses, is_twinned))
    areas = {x: float(shapely.area(region)) for x, region in regions.items()}
    return sides, {x: abs(area - kept[x]) / max(area, SLIGHT * max(areas.values())) for x, area in areas.items()}


def _opened(piece: Floats, breadth: float) -> Floats:
    """The piece without its flat deck, which the loft adds."""
    off_the_deck = np.flatnonzero(np.abs(piece[:, 1] - piece[-1, 1]) > 10 * ON_THE_PLANE * breadth)
    return piece[: off_the_deck[-1] + 2] if len(off_the_deck) else piece


def _within(wires: Wireframe, reach: float, breadth: float) -> Wireframe:
    def clipped(line: Floats) -> list[Floats]:
        return [piece for part in beyond(line, 1, 0.0, 1) for piece in beyond(part, 1, reach, -1)]

    return replace(
        wires,
        waterlines=[(z, piece) for z, line in wires.waterlines for piece in clipped(line)],
        buttocks=[(y, line) for y, line in wires.buttocks if -TOUCHES * breadth / 2 < y < reach],
        plans=[piece for line in wires.plans for piece in clipped(line)],
    )
