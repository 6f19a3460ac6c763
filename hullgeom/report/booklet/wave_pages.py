"""The chapter on GZ on the waves of a ship file."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import EquilibriumError, InputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import printable
from hullgeom.geometry.waves import Wave, wave_along
from hullgeom.report import formatting
from hullgeom.report.booklet.document import Part, Picture, Subheading
from hullgeom.report.booklet.parts import DECIMALS, drawn
from hullgeom.report.booklet.ship_results import HEELS
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.plots.wave_plot import draw_wave_levers
from hullgeom.ship.model import Ship
from hullgeom.stability.levers import WaveGzCurve
from hullgeom.stability.loaded import levers_of

TITLE = "GZ on a wave"
# In inches. Two conditions then fit on a page.
PICTURE_HEIGHT = 3.4
# Levers to the two sides that differ by less than half of their last decimal are given once.
SAME_LEVER = 0.5 * 10**-DECIMALS
METHOD = (
    "Each wave runs along the ship, which is poised on it in sinkage and trim at every heel. The pressure is "
    "hydrostatic up to the wave's surface. All openings are taken as closed, and no criterion is applied: those of the "
    "other chapters hold in still water. A lever that rights the ship is positive."
)


class WavePages(NamedTuple):
    """The parts of the chapter, and the findings of the curves that it shows."""

    parts: list[Part]
    findings: tuple[Finding, ...]


def wave_pages(ship: Ship, conditions: Iterable[str]) -> WavePages:
    """The levers of each condition on each wave. A wave on which the ship finds no position is left out."""
    waves, findings = _waves_of(ship), list[Finding]()
    parts: list[Part] = [METHOD, _listed(waves)]
    for condition in conditions:
        parts.append(Subheading(printable(condition)))
        starboard, port = dict[str, WaveGzCurve](), dict[str, WaveGzCurve]()
        for name, wave in waves.items():
            try:
                starboard[name], port[name] = (_curve(ship, condition, wave, side) for side in (1, -1))
            except EquilibriumError as error:
                findings.append(Finding("left-out", "warning", f'The wave "{name}" is left out. {error}'))
                parts.append(printable(findings[-1].message))
            else:
                findings += (*starboard[name].findings, *port[name].findings)
        if starboard:
            is_symmetric = all(_are_mirrored(starboard[name], port[name]) for name in starboard)
            sides = {"either side": starboard} if is_symmetric else {"starboard": starboard, "port": port}
            parts += [*(_levers(side, curves) for side, curves in sides.items()), _picture(condition, sides)]
    return WavePages(parts, tuple(dict.fromkeys(findings)))


def _waves_of(ship: Ship) -> dict[str, Wave]:
    """The checked waves of the file, by their names."""
    waves = {}
    for number, table in enumerate(ship.inner.tables.waves):
        try:
            wave = wave_along(ship.hull, table.kind, table.height, table.length, table.shape, table.crest)
        except InputError as error:
            raise ship.inner.source.error(("waves", number), str(error)) from None
        assert wave is not None
        waves[table.name] = wave
    return waves


def _curve(ship: Ship, condition: str, wave: Wave, side: int) -> WaveGzCurve:
    return WaveGzCurve(**levers_of(ship, condition, None, side * np.array(HEELS, dtype=float) + 0.0, None, wave))


def _are_mirrored(starboard: WaveGzCurve, port: WaveGzCurve) -> bool:
    return bool(np.abs([starboard.gz + port.gz, starboard.still_gz + port.still_gz]).max() < SAME_LEVER)


def _listed(waves: Mapping[str, Wave]) -> Grid:
    units = {"wave": "", "kind": "", "length": "m", "height": "m", "x of a crest": "m"}
    rows = [(name, wave.kind, wave.length, wave.height, wave.crest) for name, wave in waves.items()]
    return formatting.table([dict(zip(units, row, strict=True)) for row in rows], units, DECIMALS)


def _levers(side: str, curves: Mapping[str, WaveGzCurve]) -> Grid:
    """The table of GZ to one side, with a row for still water and for each wave."""
    levers: Floats = np.array([next(iter(curves.values())).still_gz, *(curve.gz for curve in curves.values())])
    righting = -levers if side == "port" else levers
    cells = np.reshape(formatting.formatted(righting.ravel().tolist(), "m", DECIMALS), levers.shape)
    names = GridColumn((f"GZ in m, to {side}",), ["In still water", *map(printable, curves)], True)
    columns = (GridColumn((f"{heel}°",), column.tolist()) for heel, column in zip(HEELS, cells.T, strict=True))
    return Grid([names, *columns], 1)


def _picture(condition: str, sides: Mapping[str, Mapping[str, WaveGzCurve]]) -> Picture:
    title = printable(f"GZ on a wave in {condition}")

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, len(sides), sharey=True, squeeze=False)[0]
        for axes, curves in zip(panels, sides.values(), strict=True):
            draw_wave_levers(axes, curves)
        figure.suptitle(title)

    return drawn(title, draw, PICTURE_HEIGHT)
