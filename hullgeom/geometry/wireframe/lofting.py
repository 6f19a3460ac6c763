"""From a wireframe to a closed hull."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.lines import KNUCKLE, Guide, Lines, Section
from hullgeom.geometry.loft.surface import Loft
from hullgeom.geometry.mesh.booleans import mesh_of, solid_of
from hullgeom.geometry.mesh.topology import compact
from hullgeom.geometry.repair.steps import Mirror, close
from hullgeom.geometry.wireframe.bays import Bay, Boundary
from hullgeom.geometry.wireframe.chines import chine_section
from hullgeom.geometry.wireframe.deck import deck_edge
from hullgeom.geometry.wireframe.ends import End, Sections
from hullgeom.geometry.wireframe.points import marked
from hullgeom.geometry.wireframe.ruled import ruled
from hullgeom.geometry.wireframe.sides import Side, sides_of
from hullgeom.geometry.wireframe.wires import Wireframe

# A section is followed within this share of its own size.
FOLLOWED = 2e-4
# Leaving out more than this share of a section's area gets a warning.
LEFT_OUT = 2e-3
# Lobes that lie closer than this share of the section's size are the two sides of a gap in one curve.
GAP = 1e-3

Maker = Callable[[Lines], Loft]


def lofted(name: str, wires: Wireframe, make: Maker) -> Loft:
    """The closed hull that a wireframe gives. `make` lofts the lines of one side."""
    sides, lost = sides_of(wires)
    if not (sides := [side for side in sides if len(side.wires.sections) > 1]):
        raise GeometryError(f"{name}: fewer than two sections enclose an area. Check --forward, --up and --layer.")
    lofts = [_side(name, side.wires, make) for side in sides]
    findings = list(dict.fromkeys(finding for made in lofts for finding in made.findings))
    if places := [f"{x:.5g} ({share:.1%})" for x, share in lost.items() if share > LEFT_OUT]:
        message = (
            f"A part of the section was left out at x = {fold(places)}: a hole, a separate body, or a second curve. "
            "Choose the curves with --layer, or give the hull as a surface or a mesh."
        )
        findings.append(Finding("left-out", "warning", message))
    return _together(sides, lofts)._replace(findings=tuple(findings))


def section_of(x: float, pieces: list[Floats], *, is_exact: bool) -> Section:
    """The points of a side's curves at one x."""
    size = float(np.ptp(np.concatenate(pieces), axis=0).max())
    lobes = [pieces[0]]
    for piece in pieces[1:]:
        if piece[0, 0] > 0 and np.abs(piece[0] - lobes[-1][-1]).max() < 30 * GAP * size:
            lobes[-1] = np.vstack([lobes[-1], piece[1:]])
        else:
            lobes.append(piece)
    parts = [marked(lobe, FOLLOWED * size, is_exact=is_exact) for lobe in lobes]
    if len(parts) > 1:
        for _, marks in parts:
            marks[[0, -1]] = KNUCKLE
    return Section(x, np.concatenate([points for points, _ in parts]), np.concatenate([marks for _, marks in parts]))


def _side(name: str, wires: Wireframe, make: Maker) -> Loft:
    sections = tuple(section_of(x, curves, is_exact=wires.is_exact) for x, curves in sorted(wires.sections.items()))
    errors = []
    for lines, doubt in _attempts(Lines(name, sections, camber=wires.camber), wires):
        try:
            made = make(lines)
        except GeometryError as error:
            errors.append(error)
            continue
        findings = list(_for_a_drawing(made.findings, has_waterlines=bool(wires.waterlines)))
        if doubt:
            findings.append(Finding("ends", "warning", doubt))
        return made._replace(findings=tuple(findings))
    try:
        return _ruled(name, sections, errors[-1])
    except GeometryError:
        raise errors[-1] from None


def _for_a_drawing(findings: Iterable[Finding], *, has_waterlines: bool) -> Iterator[Finding]:
    """The loft's findings as they apply to a drawing.

    A table's author has seen its ends, but a drawing without waterlines may only have lost its transom.
    """
    for finding in findings:
        if finding.code == "pointed-end":
            if not has_waterlines:
                yield replace(finding, severity="warning")
        elif finding.code != "knuckle":
            yield finding


def _attempts(bare: Lines, wires: Wireframe) -> Iterator[tuple[Lines, str]]:
    """The lines with all that the curves tell of the ends and the deck, and then with less, with a word on that."""
    stern, stem = (End(bare.name, wires, sense) for sense in (-1, 1))
    edge = deck_edge(bare.name, wires, (stern.reach, stem.reach))
    outlines = [(end.reach, outline) for end in (stern, stem) if (outline := end.transom(edge)) is not None]
    transoms = tuple(section_of(x, [outline], is_exact=False) for x, outline in outlines)
    guided = replace(bare, stern=stern.guide(), stem=stem.guide(), deck_edge=edge, transoms=transoms)
    remedy = "Compare the ends with the drawing (--plot), and give --stem, --stern or --deck-edge if they differ."
    made = stern.sections(edge) | stem.sections(edge) | _between(wires, stern, stem, edge)
    added = tuple(section_of(x, lines, is_exact=False) for x, lines in made.items())
    if added:
        yield replace(guided, sections=(*bare.sections, *added)), ""
    if guided.stern or guided.stem or edge:
        yield guided, f"The waterlines past the end sections could not be followed. {remedy}" if added else ""
        guided = replace(guided, transoms=())
        if transoms:
            yield guided, f"The outline of the transom could not be followed. {remedy}"
        if edge and (guided.stern or guided.stem):
            yield replace(guided, deck_edge=None), f"The deck edge between the sections could not be followed. {remedy}"
        cause = "The profile and the deck edge could not be followed"
        yield bare, f"{cause}, so the hull ends at its first and last sections. {remedy}"
    else:
        yield (
            bare,
            f"The hull ends at its first and last sections, although the waterlines go further. {remedy}"
            if added
            else "",
        )


def _between(wires: Wireframe, stern: End, stem: End, edge: Guide | None) -> Sections:
    """The sections that are wanted between the drawn ones."""
    stations, made = np.array(sorted(wires.sections)), {}
    profile = [end.profile for end in (stern, stem) if end.profile is not None]
    for x in wires.between:
        k = int(np.searchsorted(stations, x))
        if not 0 < k < len(stations):
            continue
        aft, fore = (Boundary(at, wires.sections[at]) for at in stations[k - 1 : k + 1].tolist())
        sense = 1 if x > (stations[0] + stations[-1]) / 2 else -1
        inner, outer = (aft, fore)[::sense]
        tops = np.array([boundary.lines[-1][-1] for boundary in (aft, fore)])
        deck = np.array([np.nan, np.interp(x, (aft.x, fore.x), tops[:, 1])])
        if edge is not None and edge.points[0, 0] <= x <= edge.points[-1, 0]:
            deck = np.array([np.interp(x, edge.points[:, 0], edge.points[:, axis]) for axis in (1, 2)])
        lines = []
        if inner.has_a_chine or outer.has_a_chine:
            lines = chine_section(inner, x, wires, profile, deck)
        elif tops[:, 0].all() and (bay := Bay(inner, outer, sense, profile, wires.waterlines)).has_waterlines:
            lines = bay.section(x, deck)
        if lines:
            made[x] = lines
    return made


def _ruled(name: str, sections: tuple[Section, ...], error: GeometryError) -> Loft:
    lines = [(s.x, np.vstack([s.points[0] * (0, 1), s.points, s.points[-1] * (0, 1)])) for s in sections]
    soup = close(name, ruled(lines, is_half=True), Mirror(look=False)).soup
    message = (
        "No smooth surface could be lofted, so the sections were joined by straight lines, which loses some volume. "
        f"{error}"
    )
    tops = np.array([(section.x, *section.points[-1]) for section in sections if section.points[-1, 0] > 0]).reshape(
        -1, 3
    )
    edge = np.concatenate([tops, tops * (1, -1, 1)])
    return Loft(
        (), *compact(soup.vertices, soup.faces), np.empty((0, 7)), edge, (Finding("ruled", "warning", message),)
    )


def _together(sides: list[Side], lofts: list[Loft]) -> Loft:
    """The lofts of all the sides as one hull.

    Whole bodies that lie apart keep their surfaces. Halves are cut and united as meshes.
    """
    placed = [
        (side.senses if sign > 0 else tuple(-sense for sense in side.senses), np.array([0, sign * side.plane, 0]), made)
        for side, made in zip(sides, lofts, strict=True)
        for sign in ((1, -1) if side.is_twinned else (1,))
    ]
    edge = np.concatenate(
        [made.deck_edge[np.isin(np.sign(made.deck_edge[:, 1]), senses)] + shift for senses, shift, made in placed]
    )
    spans = np.sort([shift[1] + made.vertices[:, 1].max() * np.array([-1, 1]) for _, shift, made in placed], axis=0)
    are_apart = (spans[1:, 0] - spans[:-1, 1] > GAP * np.ptp(spans)).all()
    if are_apart and all(len(senses) == 2 and (made.patches or len(placed) == 1) for senses, _, made in placed):
        firsts = np.cumsum([0] + [len(made.vertices) for _, _, made in placed])
        return Loft(
            tuple(patch.moved(shift) for _, shift, made in placed for patch in made.patches),
            np.concatenate([made.vertices + shift for _, shift, made in placed]),
            np.concatenate([made.faces + first for (_, _, made), first in zip(placed, firsts, strict=False)]),
            np.concatenate([made.lumps + np.append(shift, np.zeros(4)) for _, shift, made in placed]),
            edge,
            (),
        )
    whole: Any = None
    for senses, shift, made in placed:
        solid = solid_of(made.vertices, made.faces)
        solid = (solid if len(senses) == 2 else solid.trim_by_plane((0, senses[0], 0), 0)).translate(shift.tolist())
        whole = solid if whole is None else whole + solid
    return Loft((), *mesh_of(whole), np.empty((0, 7)), edge, ())
