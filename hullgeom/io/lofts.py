"""From a table of offsets or from curves to a closed solid."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.read_offsets import read_guide
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding, counted
from hullgeom.core.load_options import LoadOptions
from hullgeom.core.output import PathLike
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.closed_model import ClosedModel, MadeOf
from hullgeom.geometry.fairing.suspects import corrected, suspects_finding, suspects_of
from hullgeom.geometry.lines import Guide, Lines, Section
from hullgeom.geometry.loft.loft_findings import Notes
from hullgeom.geometry.loft.normalise import regular
from hullgeom.geometry.loft.surface import Loft, loft
from hullgeom.geometry.provenance import Cap, Provenance, Repairs, Tracing
from hullgeom.geometry.wireframe.lofting import lofted
from hullgeom.geometry.wireframe.wires import Wireframe

if TYPE_CHECKING:  # It needs libraries that are slow to import.
    from hullgeom.geometry.wireframe.departure import NetCheck

# Of each drawn curve, so many points are kept to measure the hull against.
MOST_POINTS_KEPT = 200
MOST_DOUBTS_TOLD = 3


class Lofter:
    """The maker of one lofted hull. A loft mirrors about y = 0, so the origin moves sideways only afterwards."""

    def __init__(self, name: str, options: LoadOptions) -> None:
        self._name, self._options, axes = name, options, FileAxes.of(options)
        self._aside = axes.origin * (0, -1, 0)
        self.axes = replace(axes, origin=axes.origin + self._aside)
        self._on_guides: list[Finding] = []
        self._stem = self._guide(options.stem, in_the_centreplane=True)
        self._stern = self._guide(options.stern, in_the_centreplane=True)
        self._deck_edge = self._guide(options.deck_edge, in_the_centreplane=False)

    def of_lines(self, given: GivenLines) -> ClosedModel:
        """The solid through a file's lines. If there is none, the doubts on the file may be the cause, and are told."""
        try:
            if isinstance(given.sections, Wireframe):
                model = self.of_wires(given.sections, given.findings, Tracing())
            elif given.check is not None:
                model = self._of_a_net(given, given.sections, given.check)
            else:
                model = self._of_sections(given, given.sections)
        except GeometryError as error:
            doubts = [finding.message for finding in given.findings if finding.severity == "warning"]
            raise GeometryError(" ".join([str(error), *doubts[:MOST_DOUBTS_TOLD]])) from error
        unit = None if self._options.units else given.unit
        return replace(model, perpendiculars=given.perpendiculars, unit=unit, source=MadeOf.TABLE)

    def _of_sections(self, given: GivenLines, sections: list[Section]) -> ClosedModel:
        """The solid through a table's sections, with its suspect offsets pointed out."""
        points = _in_space([(section.x, section.points) for section in sections])
        sections, suspects, doubts = self._checked(sections)
        tracing = Tracing(points=points[~(points[:, None] == suspects).all(axis=2).any(axis=1)], suspects=suspects)
        made = self._loft(Lines(self._name, tuple(sections), given.stem, given.stern, given.deck_edge))
        return self._closed(made, [*given.findings, *doubts], tracing, "table")

    def _of_a_net(self, given: GivenLines, sections: list[Section], check: "NetCheck") -> ClosedModel:
        """The solid through the cuts of a net. Nobody typed those, so it is measured against the net itself."""
        made = self._loft(Lines(self._name, tuple(sections), given.stem, given.stern, given.deck_edge))
        deviation, misses = check.measure(made.vertices, made.faces, self._options)
        return self._closed(made, [*given.findings, *misses], Tracing(deviation=deviation), "net of curves")

    def of_wires(self, wires: Wireframe, findings: Sequence[Finding], tracing: Tracing) -> ClosedModel:
        """The solid through curves that are in the ship's axes."""
        return self.of_a_loft(self.loft_of(wires), wires, findings, tracing)

    def loft_of(self, wires: Wireframe) -> Loft:
        """The surface through curves that are in the ship's axes."""
        return lofted(self._name, wires, self._loft)

    def of_a_loft(self, made: Loft, wires: Wireframe, findings: Sequence[Finding], tracing: Tracing) -> ClosedModel:
        """The solid of a loft through these curves."""
        points = _in_space(
            [(x, line[:: len(line) // MOST_POINTS_KEPT + 1]) for x, lines in wires.sections.items() for line in lines]
        )
        return self._closed(made, findings, replace(tracing, points=points), "drawing")

    def _guide(self, path: PathLike | None, *, in_the_centreplane: bool) -> Guide | None:
        if path is None:
            return None
        guide, findings = read_guide(Path(path), self.axes, in_the_centreplane=in_the_centreplane)
        self._on_guides += findings
        return guide

    def _loft(self, lines: Lines) -> Loft:
        lines = replace(
            lines,
            camber=self._options.camber or lines.camber,
            stem=self._stem or lines.stem,
            stern=self._stern or lines.stern,
            deck_edge=self._deck_edge or lines.deck_edge,
        )
        findings = []
        if (fair := self._options.fair) is not None:
            from hullgeom.geometry.fairing.smoothing import smoothed

            lines = regular(lines, notes := Notes())
            faired = smoothed(lines.sections, fair)
            moves = np.concatenate(
                [np.hypot(*(a.points - b.points).T) for a, b in zip(faired, lines.sections, strict=True)]
            )
            message = (
                f"Fairing moved {counted(int((moves > 0).sum()), 'point')} of {len(moves)}, "
                f"by {1000 * moves.max():.3g} mm "
                f"at most and {1000 * np.sqrt(np.mean(moves**2)):.3g} mm in the root mean square."
            )
            lines, findings = (
                replace(lines, sections=tuple(faired)),
                [*notes.findings(), Finding("faired", "note", message)],
            )
        made = loft(lines, self._options.tolerance)
        return made._replace(findings=(*findings, *made.findings))

    def _checked(self, sections: list[Section]) -> tuple[list[Section], Floats, list[Finding]]:
        """The sections to loft, the places of the suspect points, and a finding on them."""
        sign = (np.sign(sum(section.points[:, 0].sum() for section in sections)) or 1, 1)
        ordered = [replace(s, points=s.points * sign) for s in sorted(sections, key=lambda section: section.x)]
        if not (suspects := suspects_of(ordered)):
            return sections, np.empty((0, 3)), []
        places, listed = [], []
        for s, k, axis, likely in suspects:
            point, cells = ordered[s].points[k], ordered[s].cells
            places.append((ordered[s].x, *(point * sign)))
            where = f"x = {ordered[s].x:g}, {'zy'[axis]} = {point[1 - axis]:g}"
            where = f"{cells[k]} ({where})" if len(cells) == len(ordered[s].points) else where
            listed.append(f"{where}: {'yz'[axis]} = {point[axis]:g} m is likely {likely:g}")
        mend = self._options.fair is not None
        return (
            corrected(ordered, suspects) if mend else sections,
            np.array(places),
            [suspects_finding(listed, are_mended=mend)],
        )

    def _closed(self, made: Loft, findings: Sequence[Finding], tracing: Tracing, source: str) -> ClosedModel:
        aside = self._aside
        deck = Cap(
            f"The deck that was added at the top of the {source}",
            made.deck_edge + aside,
            "These results hold only if the ship is watertight there and has no buoyancy above it. "
            f"If the {source} does not end at the deck, give the deck edge (--deck-edge).",
        )
        provenance = Provenance(
            Repairs((deck,) if len(deck.edge) else ()),
            made.lumps + np.concatenate([aside, np.zeros(4)]),
            tracing=replace(tracing, points=tracing.points + aside, suspects=tracing.suspects + aside),
            is_a_loft=True,
        )
        patches = tuple(patch.moved(aside) for patch in made.patches)
        findings = (*findings, *self._on_guides, *made.findings)
        return ClosedModel(made.vertices + aside, made.faces, patches, findings, provenance)


def _in_space(sections: list[tuple[float, Floats]]) -> Floats:
    """The points that are on the hull. In a grid, one on the centreline may not be."""
    points = np.concatenate([np.insert(line, 0, x, axis=1) for x, line in sections])
    off_the_centreline: Floats = points[points[:, 1] != 0]
    return off_the_centreline
