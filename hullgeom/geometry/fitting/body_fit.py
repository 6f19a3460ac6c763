"""Fit the regions of one body in turn. Each patch takes the edges that are settled, and settles the rest."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError
from hullgeom.geometry.fitting.cubics import CUBIC, part_of
from hullgeom.geometry.fitting.flat_areas import flats_of
from hullgeom.geometry.fitting.four_sides import FourSides
from hullgeom.geometry.fitting.hole_trims import trimmed
from hullgeom.geometry.fitting.net_step import PatchTask
from hullgeom.geometry.fitting.notches import edges_of
from hullgeom.geometry.fitting.patch_edges import PatchOutline, SharedEdges, outline_of
from hullgeom.geometry.fitting.patch_fit import Aim, fit_patch, seats_of_vertices
from hullgeom.geometry.fitting.patch_layout import PatchLayout
from hullgeom.geometry.fitting.plain_faces import (
    flat_faces,
    is_straight_across,
    ruled_face,
    settle_as_a_line,
    with_its_image,
)
from hullgeom.geometry.fitting.restraints import DISTINCT
from hullgeom.geometry.fitting.samples import RegionSource
from hullgeom.geometry.fitting.seams import MIRROR, SeamLeg, loops_of, plane_of
from hullgeom.geometry.fitting.seating import Seats
from hullgeom.geometry.fitting.skin import FACES_UP, FlatPlane
from hullgeom.geometry.fitting.square_map import SIDES, mapped
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.patch import Patch, Trim

# A patch aims at these shares of the usual and of the worst distance, which leaves room for the mesh that is made of
# it.
USUAL_MARGIN, WORST_MARGIN = 0.75, 0.85
# Each patch may miss the usual distance on 1 % of its own area, and on this share of the whole, up to that of its own.
MISSED_OF_THE_WHOLE, MOST_MISSED = 3e-4, 0.3
# A patch may take this much of the points that are left, and never fewer than so many.
OF_THE_POINTS_LEFT, FEWEST_POINTS = 0.9, 150
# With more control points than this for each vertex of a coarse mesh, a net would follow the facets.
FOR_EACH_VERTEX = 0.5
# A body that needs so many times its points more is no fair surface.
MOST_OVERRUN = 2
# A deck or a transom has less than this of its mean normal to port, and is one face with its image.
END_OR_DECK = 0.35
# A patch's own distance from the source is probed so often in each span.
PROBES = 3


class FitTarget(NamedTuple):
    """What a fit aims at.

    Attributes:
        usual, worst: The distance that 99 % of the area must keep, if there is one, and that which all of it must.
        most_points: The control points on one side of a body, beyond which its nets grow little.
        is_strict: The distances hold even at the facets of a coarse mesh.
        is_bold: Mild edges and small regions are taken as flaws of the mesh.
    """

    usual: float | None
    worst: float
    most_points: int
    is_strict: bool
    is_bold: bool = False


class BodyFit:
    """The work on one body. `tell` is told the area that is done, of the regions that are not flat."""

    def __init__(self, layout: PatchLayout, target: FitTarget, tell: Callable[[float], None]) -> None:
        self._layout, self._skin, self._target, self._tell = layout, layout.skin, target, tell
        self._flats = flats_of(layout.skin)
        self._shared = SharedEdges(self._junctions())
        self._points_left, self._done = target.most_points, 0.0
        self._curved_area = float(self._skin.areas[list(layout.corners)].sum())

    def patches(self) -> list[Patch]:
        """The patches of the whole body."""
        skin, seams, patches = self._skin, self._layout.seams, []
        self._settle_lines_across()
        for region in self._layout.corners:
            loops = loops_of(skin, seams, region)
            ruled = ruled_face(skin, region, loops, self._shared)
            patches += [ruled] if ruled else self._curved(region)
            self._done += skin.areas[region] / self._curved_area
        for region, plane in enumerate(skin.planes):
            if plane is not None:
                patches += flat_faces(skin, plane, loops_of(skin, seams, region), self._shared)
        return patches

    def _junctions(self) -> dict[int, Floats]:
        """The ends of the seams, each moved into the planes that meet there."""
        skin, planes = self._skin, dict[int, list[FlatPlane]]()
        for seam in self._layout.seams:
            for end in seam.vertices[[0, -1]].tolist():
                planes.setdefault(end, []).extend(filter(None, (plane_of(skin, seam.left), plane_of(skin, seam.right))))
        junctions = {}
        for vertex, meeting in planes.items():
            in_flats = np.unique(self._flats.of_face[(skin.faces == vertex).any(axis=1)])
            meeting += [self._flats.planes[flat] for flat in in_flats if flat >= 0]
            junctions[vertex] = _in_planes(skin.vertices[vertex], meeting)
        return junctions

    def _settle_lines_across(self) -> None:
        """Make the ends of each ruled face run exactly across."""
        skin, junctions = self._skin, self._shared.junctions
        ruled = {region for region in self._layout.corners if skin.is_ruled[region] and skin.centreplane}
        for seam in self._layout.seams:
            leg = SeamLeg(seam, True, seam.right)
            if ruled & {seam.left, seam.right} and seam.right != MIRROR and is_straight_across(skin, leg):
                inner, outer = sorted(seam.vertices[[0, -1]].tolist(), key=lambda end: junctions[end][1])
                if inner != outer:
                    junctions[inner][::2] = junctions[outer][::2]
                    settle_as_a_line(skin, leg, self._shared)

    def _curved(self, region: int) -> list[Patch]:
        skin, shared = self._skin, self._shared
        edges = edges_of(skin, self._layout.seams, region, self._layout.notches[region])
        sides = FourSides.of(edges.around, self._layout.corners[region])
        square, own = mapped(skin, region, sides, edges.trimmed, shared.parameters), skin.regions == region
        outline, aim = outline_of(skin, region, square, self._flats, shared), self._aim(region)
        source = RegionSource.of(square, self._flats.of_face[own], skin.depths[own])
        tolerance = min(aim.usual, aim.worst / 4)
        task = PatchTask(
            source, outline, self._flats.planes, self._flats.parallel.get(region), skin.centreplane, tolerance
        )
        share = skin.areas[region] / self._curved_area
        bulge = (lambda _: 0.0) if edges.trimmed else self._bulge
        found = fit_patch(task, aim, bulge, lambda done: self._tell(self._done + done * share))
        self._points_left -= found.points
        if self._points_left < -MOST_OVERRUN * self._target.most_points:
            raise GeometryError(
                f"its faces need more than {self._target.most_points - self._points_left} control points"
            )
        seats = np.zeros((len(skin.vertices), 2))
        seats[square.used] = seats_of_vertices(task, found.patch, aim).places
        self._settle(found.patch, outline, seats)
        patch = trimmed(skin, found.patch, edges, seats, shared, tolerance)
        if skin.centreplane is None:
            return [patch]
        for legs, (axis, level) in zip(sides, SIDES, strict=True):
            is_on_the_centreline = legs and all(leg.beyond == MIRROR for leg in legs)
            if is_on_the_centreline and self._is_a_deck_or_an_end(region, edges.around, legs) and not patch.trims:
                return [with_its_image(patch, axis, level, skin.centreplane)]
        return [patch, patch.mirrored(skin.centreplane.offset)]

    def _is_a_deck_or_an_end(self, region: int, around: list[SeamLeg], centreline: list[SeamLeg]) -> bool:
        _, to_port, up = self._skin.facing[region]
        is_all_of_it = sum(leg.beyond == MIRROR for leg in around) == len(centreline)
        return is_all_of_it and abs(to_port) < END_OR_DECK and up > -FACES_UP

    def _aim(self, region: int) -> Aim:
        usual, worst = self._target.usual, self._target.worst
        areas = self._skin.areas
        share = 0.99 - min(MISSED_OF_THE_WHOLE * areas.sum() / areas[region], MOST_MISSED)
        most_points = max(int(OF_THE_POINTS_LEFT * self._points_left), FEWEST_POINTS)
        if self._skin.is_coarse and not self._target.is_strict:
            # A closed mesh has a vertex for two faces, and half of them are on one side.
            vertices = len(self._skin.body.corners) / 4 * areas[region] / self._curved_area
            most_points = min(most_points, int(FOR_EACH_VERTEX * vertices))
        return Aim(
            np.inf if usual is None else USUAL_MARGIN * usual,
            share,
            WORST_MARGIN * worst,
            most_points,
            self._target.is_strict,
        )

    def _bulge(self, patch: Patch) -> float:
        points = patch.evaluate(*(divided(np.unique(knots), PROBES) for knots in patch.knots)).reshape(-1, 3)
        return float(np.abs(self._skin.body.to(points, self._target.worst / 2).distances).max())

    def _settle(self, patch: Patch, outline: PatchOutline, seats: Floats) -> None:
        for edge in (edge for edge in outline.edges if edge.curve is None):
            side = Trim(patch.control.reshape(-1, 3)[edge.row(patch)], patch.knots[edge.axis], CUBIC)
            (start, end), places = edge.span, seats[edge.leg.vertices]
            along = np.maximum.accumulate((places[:, edge.axis] - start) / (end - start))
            # No two vertices may have the same parameter, or the neighbour's map would have a fold.
            along += 1e-3 * ((edge.parameters - start) / (end - start) - along)
            self._shared.settle(edge.leg, part_of(side, start, end), along, Seats.on(patch, places).normals)


def _in_planes(point: Floats, planes: list[FlatPlane]) -> Floats:
    """The nearest point that lies in some planes. Of those that are nearly the same, the first counts."""
    held, point = np.zeros((3, 3)), point.copy()
    for plane in sorted(planes, key=lambda plane: np.count_nonzero(plane.normal)):
        free = plane.normal - held @ plane.normal
        if free @ free > DISTINCT**2:
            point -= free * plane.heights(point) / (free @ free)
            held += np.outer(free, free) / (free @ free)
    return point
