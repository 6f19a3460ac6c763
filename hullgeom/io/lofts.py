"""From a table of offsets or from curves to the fields of a hull."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullgeom.converters.offsets.read_offsets import read_guide, read_sections
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, counted
from hullgeom.core.output import PathLike
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.fairing.smoothing import smoothed
from hullgeom.geometry.fairing.suspects import corrected, suspects_finding, suspects_of
from hullgeom.geometry.lines import Lines, Section
from hullgeom.geometry.loft.loft_findings import Notes
from hullgeom.geometry.loft.normalise import regular
from hullgeom.geometry.loft.surface import Loft, loft
from hullgeom.geometry.provenance import Cap, Repairs, Tracing
from hullgeom.geometry.wireframe.lofting import lofted
from hullgeom.geometry.wireframe.wires import Wireframe

# Of each drawn curve, so many points are kept to measure the hull against.
MOST_POINTS_KEPT = 200


class Shaping(NamedTuple):
    """The options of `load` that steer a loft."""

    guides: dict[str, PathLike]
    camber: float
    fair: float | None
    tolerance: float


class Lofter:
    """Makes one hull. The loft mirrors about y = 0, so the origin moves sideways only afterwards."""

    def __init__(self, name: str, axes: FileAxes, shaping: Shaping) -> None:
        self._name, self._shaping = name, shaping
        self._aside = axes.origin * (0, -1, 0)
        self.axes = replace(axes, origin=axes.origin + self._aside)
        self._guides, self._on_guides = dict[str, Any](), list[Finding]()
        for key, path in shaping.guides.items():
            self._guides[key], findings = read_guide(Path(path), self.axes, in_the_centreplane=key != "deck_edge")
            self._on_guides += findings

    def of_table(self, file: Path, lpp: float | None) -> dict[str, Any]:
        """Read the table, point out its suspect offsets, and loft it."""
        sections, findings = read_sections(file, self.axes, lpp, mend=self._shaping.fair is not None)
        if isinstance(sections, Wireframe):
            return self.of_wires(sections, findings, Tracing())
        given = _in_space([(section.x, section.points) for section in sections])
        sections, suspects, doubts = self._checked(sections)
        tracing = Tracing(points=given[~(given[:, None] == suspects).all(axis=2).any(axis=1)], suspects=suspects)
        return self._fields(self._loft(Lines(self._name, tuple(sections))), [*findings, *doubts], tracing, "table")

    def of_wires(self, wires: Wireframe, findings: Sequence[Finding], tracing: Tracing) -> dict[str, Any]:
        """Loft curves that are in the frame."""
        return self.of_a_loft(self.loft_of(wires), wires, findings, tracing)

    def loft_of(self, wires: Wireframe) -> Loft:
        """The surface through curves that are in the frame."""
        return lofted(self._name, wires, self._loft)

    def of_a_loft(self, made: Loft, wires: Wireframe, findings: Sequence[Finding], tracing: Tracing) -> dict[str, Any]:
        """The fields of a hull that was lofted through these curves."""
        points = _in_space(
            [(x, line[:: len(line) // MOST_POINTS_KEPT + 1]) for x, own in wires.sections.items() for line in own]
        )
        return self._fields(made, findings, replace(tracing, points=points), "drawing")

    def _loft(self, lines: Lines) -> Loft:
        lines, findings = replace(lines, camber=self._shaping.camber or lines.camber, **self._guides), []
        if (fair := self._shaping.fair) is not None:
            lines = regular(lines, notes := Notes())
            faired = smoothed(lines.sections, fair)
            moves = np.concatenate(
                [np.hypot(*(a.points - b.points).T) for a, b in zip(faired, lines.sections, strict=True)]
            )
            said = (
                f"Fairing moved {counted(int((moves > 0).sum()), 'point')} of {len(moves)}, "
                f"by {1000 * moves.max():.3g} mm "
                f"at most and {1000 * np.sqrt(np.mean(moves**2)):.3g} mm in the root mean square."
            )
            lines, findings = (
                replace(lines, sections=tuple(faired)),
                [*notes.findings(), Finding("faired", "note", said)],
            )
        made = loft(lines, self._shaping.tolerance)
        return made._replace(findings=(*findings, *made.findings))

    def _checked(self, sections: list[Section]) -> tuple[list[Section], Floats, list[Finding]]:
        """The sections to loft, the places of the suspect points, and a finding on them."""
        sign = (np.sign(sum(section.points[:, 0].sum() for section in sections)) or 1, 1)
        own = [replace(s, points=s.points * sign) for s in sorted(sections, key=lambda section: section.x)]
        if not (suspects := suspects_of(own)):
            return sections, np.empty((0, 3)), []
        places, listed = [], []
        for s, k, axis, likely in suspects:
            point, cells = own[s].points[k], own[s].cells
            places.append((own[s].x, *(point * sign)))
            where = f"x = {own[s].x:g}, {'zy'[axis]} = {point[1 - axis]:g}"
            where = f"{cells[k]} ({where})" if len(cells) == len(own[s].points) else where
            listed.append(f"{where}: {'yz'[axis]} = {point[axis]:g} m is likely {likely:g}")
        mend = self._shaping.fair is not None
        return (
            corrected(own, suspects) if mend else sections,
            np.array(places),
            [suspects_finding(listed, are_mended=mend)],
        )

    def _fields(self, made: Loft, findings: Sequence[Finding], tracing: Tracing, source: str) -> dict[str, Any]:
        aside = self._aside
        deck = Cap(
            f"The deck that was added at the top of the {source}",
            made.deck_edge + aside,
            "These hold only if the ship is watertight there and has no buoyancy above. "
            f"If the {source} does not end at the deck, give the deck edge (--deck-edge).",
        )
        return {
            "vertices": made.vertices + aside,
            "faces": made.faces,
            "patches": tuple(patch.moved(aside) for patch in made.patches),
            "findings": (*findings, *self._on_guides, *made.findings),
            "_lumps": made.lumps + np.concatenate([aside, np.zeros(4)]),
            "_repairs": Repairs((deck,) if len(deck.edge) else ()),
            "_tracing": replace(tracing, points=tracing.points + aside, suspects=tracing.suspects + aside),
        }


def _in_space(sections: list[tuple[float, Floats]]) -> Floats:
    """The points that are on the hull. In a grid, one on the centreline may not be."""
    points = np.concatenate([np.insert(line, 0, x, axis=1) for x, line in sections])
    off_the_centreline: Floats = points[points[:, 1] != 0]
    return off_the_centreline
