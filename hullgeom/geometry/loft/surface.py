"""The loft from end to end: lines in, patches and a closed mesh out."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding
from hullgeom.geometry.lines import Lines
from hullgeom.geometry.loft.bicubic import BicubicPatch
from hullgeom.geometry.loft.breaks import breaks_between, section_at
from hullgeom.geometry.loft.connections import Layout
from hullgeom.geometry.loft.edges import finish
from hullgeom.geometry.loft.guides import MEETS, Guides, X, Y, Z
from hullgeom.geometry.loft.lobes import Lobe
from hullgeom.geometry.loft.loft_findings import Notes
from hullgeom.geometry.loft.nets import NetMaker
from hullgeom.geometry.loft.normalise import regular
from hullgeom.geometry.loft.stations import make_stations
from hullgeom.geometry.loft.strips import Strip
from hullgeom.geometry.loft.triangles import LoftMesh, Mesher
from hullgeom.geometry.mesh.solid import require_solid
from hullgeom.geometry.mesh.topology import enclosed_volume
from hullgeom.geometry.nurbs.bezier import BezierCurve
from hullgeom.geometry.nurbs.caps import CapPlane, flat_lid
from hullgeom.geometry.nurbs.patch import Patch, bezier_patch

MOST_TRIANGLES = 5_000_000
# The first, coarse mesh strays by this share of the depth. It gives the area.
COARSE = 3e-3
# The deviation to try first, in units of tolerance × volume / area. Much of a hull is flat and errs less.
FIRST_DEVIATION = 2.0
# The immersed part of a hull is the more curved one, so the whole is held to this share of the tolerance.
MARGIN = 0.5
# The next deviation aims at this share of the error allowed, but is at least this share of the last one, so that a
# mesh which does not converge shows that while it is small.
AIM, FASTEST_REFINEMENT = 0.8, 0.125
# A strip whose mesh follows it errs by less than its area times the deviation. At this many times that, it does not.
ASTRAY = 4.0
DECK_EDGE_POINTS = 9


class Loft(NamedTuple):
    """A lofted hull. `deck_edge` holds points along both edges of the deck, where none was given."""

    patches: tuple[Patch, ...]
    vertices: Floats
    faces: Ints
    lumps: Floats
    deck_edge: Floats
    findings: tuple[Finding, ...]


def loft(lines: Lines, tolerance: float) -> Loft:
    """Loft the lines, and mesh the surface so that the two volumes differ by at most the share `tolerance`."""
    notes = Notes()
    lines = regular(lines, notes)
    guides = Guides.of(lines)
    stations, deck = make_stations(lines, guides, notes)
    if guides.deck_edge is not None and len(breaks := breaks_between(stations, guides.deck_edge)):
        first = Guides.of(lines)
        rough = _surfaces(Layout(stations, deck, first, Notes()), Guides([], None, first.depth), Notes(), breaks)
        added = tuple(section_at(x, rough, guides.deck_edge) for x in breaks.tolist())
        stations, deck = make_stations(lines, guides, notes, added)
    layout = Layout(stations, deck, guides, notes)
    surfaces = _surfaces(layout, guides, notes)

    volumes = {strip: 2 * surface.volume() for strip, surface in surfaces.items()}
    mesh = _mesh(lines.name, Mesher(surfaces, layout.faces), volumes, tolerance, guides.depth)
    _require_closed(lines.name, mesh.vertices, mesh.faces)

    port = [patch for strip, surface in surfaces.items() for patch in _smooth_parts(strip, surface)]
    port += [_end_patch(lobe, forward) for lobe, forward in layout.faces]
    along = np.linspace(0, 1, DECK_EDGE_POINTS)
    edges = [surface.evaluate(strip.u[-1], along)[0] for strip, surface in surfaces.items() if strip.has_deck]
    edge = np.concatenate([np.empty((0, 3)), *edges])
    if guides.deck_edge is not None:  # Only where it does not reach is the deck an assumption.
        given = np.clip(edge[:, X], *guides.deck_edge.stations[[0, -1]])
        edge = edge[np.abs(edge[:, X] - given) > MEETS * guides.depth]
    if len(edge):
        low, high = (f"{z:.5g}" for z in (edge[:, Z].min(), edge[:, Z].max()))
        notes.add("deck", f"at z = {low} m" if low == high else f"from z = {low} to {high} m")
    patches = (*port, *(patch.mirrored() for patch in port))
    edge = np.concatenate([edge, edge * (1, -1, 1)])
    return Loft(patches, mesh.vertices, mesh.faces, mesh.lumps, edge, notes.findings())


def _surfaces(layout: Layout, guides: Guides, notes: Notes, places: Floats | None = None) -> dict[Strip, BicubicPatch]:
    """The surfaces of all strips, or of the strips that pass one of the `places` along x."""
    skin = NetMaker(layout.strips, guides, notes)
    strips = [strip for strip in layout.strips if places is None or _passes(strip, places)]
    return {strip: finish(strip, skin.net(strip), guides, layout.deck) for strip in strips}


def _passes(strip: Strip, places: Floats) -> bool:
    aft, fore = strip.span
    return bool(((places >= aft) & (places <= fore)).any())


def _smooth_parts(strip: Strip, surface: BicubicPatch) -> list[Patch]:
    """A strip cut at its creases, without the parts that lie in the centreplane."""
    u, v = surface.breaks
    ends = np.unique([*np.flatnonzero(strip.creases), len(u) - 1])
    parts = [bezier_patch(surface.control[3 * a : 3 * b + 1], u[a : b + 1], v) for a, b in pairwise(ends)]
    return [part for part in parts if part.control[..., Y].any()]


def _end_patch(lobe: Lobe, forward: bool) -> Patch:
    """The flat face in a lobe, which is raked at a transom."""
    pieces = np.concatenate([lobe.curve.pieces, BezierCurve.line(*lobe.curve.points[[-1, 0]]).pieces])
    run, _, rise = lobe.top - lobe.keel
    upward = np.array([run, 0, rise]) / np.hypot(run, rise) if run else np.eye(3)[Z]
    patch = flat_lid(pieces, CapPlane(pieces[0, 0], np.array([np.eye(3)[Y], upward])))
    return patch if forward else patch.reversed()


def _require_closed(name: str, vertices: Floats, faces: Ints) -> None:
    try:
        require_solid(vertices, faces)
    except GeometryError as error:
        raise GeometryError(
            f"{name}: the sections change too abruptly to be lofted ({error}). "
            "Look there for a mistyped offset, or add sections between."
        ) from error


def _mesh(name: str, mesher: Mesher, volumes: dict[Strip, float], tolerance: float, depth: float) -> LoftMesh:
    """Refine the mesh until its volume is that of the surface, which is given for each strip."""
    exact = np.array(list(volumes.values()))
    if not (volume := exact.sum()) > 0:
        raise GeometryError(f"{name}: the sections enclose no volume. Check that the columns have the right headings.")
    if not mesher.triangles(COARSE * depth) <= MOST_TRIANGLES:
        raise GeometryError(
            f"{name}: the sections are too irregular to be meshed. Look for typing errors and mixed units."
        )
    deviation = FIRST_DEVIATION * tolerance * volume / mesher.area(COARSE * depth)
    allowed, errors, refinement = MARGIN * tolerance * volume, np.full(len(exact), np.inf), 1.0
    while mesher.triangles(deviation) <= MOST_TRIANGLES:
        mesh = mesher.mesh(deviation)
        error = abs(enclosed_volume(mesh.vertices, mesh.faces) - volume)
        if error <= allowed:
            return mesh
        before, errors = errors, np.abs(mesh.strip_volumes - exact)
        # An error should fall as the deviation does. One that falls more slowly than its root has stalled.
        has_stalled = (errors > before * np.sqrt(refinement)) & (errors > ASTRAY * deviation * mesh.strip_areas)
        stalled = np.where(has_stalled, errors, 0)
        if stalled.sum() > allowed:
            aft, fore = list(volumes)[stalled.argmax()].span
            raise GeometryError(
                f"{name}: the mesh does not converge to the lofted surface between x = {aft:g} and {fore:g}. "
                "Look there for a mistyped offset, or add a section where the shape changes."
            )
        refinement = max(AIM * allowed / error, FASTEST_REFINEMENT)
        deviation *= refinement
    raise GeometryError(
        f"{name}: no mesh of up to about {MOST_TRIANGLES} triangles comes within {tolerance:g} of the surface's "
        "volume. Give a larger --tolerance."
    )
