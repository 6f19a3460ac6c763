"""What each chapter holds."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any, TypeVar

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.booklet.document import Heading, Part, Picture
from hullgeom.buoyancy.hydrostatics import hydrostatic_table
from hullgeom.buoyancy.sections import section_table
from hullgeom.converters.fonts import plain_text
from hullgeom.converters.lines_plan.curves import Wanted, lines_of
from hullgeom.converters.lines_plan.layout import lay_out
from hullgeom.converters.lines_plan.writers import figure_of_sheet
from hullgeom.errors import InputError
from hullgeom.findings import Finding, counted
from hullgeom.geometry.hull import Hull, hull_of
from hullgeom.geometry.spacing import round_levels
from hullgeom.output import printable
from hullgeom.report import grids
from hullgeom.report.grids import Column, Grid
from hullgeom.report.plots import figure_of
from hullgeom.results import Result
from hullgeom.rules.damage import damage_stability
from hullgeom.rules.freeboard import freeboard
from hullgeom.rules.intact import intact_stability
from hullgeom.rules.limit_kg import limit_kg_table
from hullgeom.rules.tonnage import tonnage
from hullgeom.ship.decks import decks_of
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.tanks import sounding_table, tank_table
from hullgeom.stability.floodable import floodable_lengths
from hullgeom.stability.levers import gz_curve, kn_table
from hullgeom.stability.strength import strength_curves
from hullgeom.summary import check

Kind = TypeVar("Kind", bound=Result)

DECIMALS = 3
# In inches: a picture in the text, which is shrunk a little to fit an A4 page.
IN_THE_TEXT = 8.6, 5.2
DRAFTS, BONJEAN_DRAFTS, SOUNDINGS, STATIONS = 35, 12, 16, 11
HEELS, CROSS_HEELS = (0, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70), (5, 10, 15, 20, 30, 40, 50, 60, 75, 90)
CONVENTIONS = (
    "Units are metres, tonnes and degrees. x runs forward, y to port and z up, from the origin of the hull's file. "
    "The draft is the z of the water midway between the perpendiculars. Trim is positive by the stern, heel to "
    "starboard, and a bending moment in hogging."
)


class Author:
    """Writes the chapters, and keeps the findings and the verdicts of the results that they show."""

    def __init__(self, model: Hull | Ship) -> None:
        self.model = model
        self.findings: dict[Finding, None] = {}
        self.verdicts: dict[str, bool] = {}

    def chapters(self) -> Iterator[tuple[str, Callable[[], Iterator[Part]]]]:
        """Those that there is data for."""
        yield from {"Particulars": self._particulars, "Lines plan": self._lines}.items()
        yield from {
            "Hydrostatics": self._hydrostatics,
            "Bonjean curves": self._bonjean,
            "Cross curves": self._kn,
        }.items()
        if isinstance(ship := self.model, Hull):
            return
        file, has_rules = ship._file, bool(ship.conditions and (ship._file.rules.intact or ship._file.limits))
        has_cargo = any(ship._table(name).cargo for name in ship.spaces)
        for title, is_there, write in (
            ("Capacities", ship.spaces, self._capacities),
            ("Soundings", _tanks(ship), self._soundings),
            ("Loading conditions", ship.conditions, self._conditions),
            ("Limiting KG", has_rules and file.rules.intact, self._limit_kg),
            ("Damage stability", ship.conditions and ship.spaces and file.rules.damage, self._damage),
            ("Floodable length", ship.conditions and (ship.spaces or file.subdivision.bulkheads), self._floodable),
            ("Tonnage", has_cargo or file.passengers or file.tonnage.model_fields_set, self._tonnage),
            ("Freeboard", file.freeboard.model_fields_set, self._freeboard),
        ):
            if is_there:
                yield title, lambda write=write: write(ship)  # type: ignore[misc]

    def _noted(self, result: Kind) -> Kind:
        self.findings |= dict.fromkeys(result.findings)
        if hasattr(result, "passed"):
            self.verdicts[f"{result.title}, {counted(len(result.to_records()), 'case')}"] = result.passed
        return result

    def _particulars(self) -> Iterator[Part]:
        summary = self._noted(check(self.model))
        left_out = ("bounds", "triangles", "patches", "deviation")
        rows = _listing(summary, {k: v for k, v in grids.plain_particulars(summary).items() if k not in left_out})
        more: dict[tuple[str, str], float | None] = {("Length between perpendiculars", "m"): summary.fp - summary.ap}
        if isinstance(self.model, Ship):
            file = self.model._file
            more |= {("Summer draft", "m"): file.summer_draft, ("Deadweight", "t"): file.deadweight}
            more |= {("Service speed", "kn"): file.speed, ("Density of the water", "t/m³"): file.density}
        added = [
            (label, *grids.formatted([each], unit, DECIMALS), unit) for (label, unit), each in more.items() if each
        ]
        pairs = zip(rows.columns, zip(*added, strict=True), strict=True)
        yield Grid([column._replace(cells=[*column.cells, *cells]) for column, cells in pairs])
        yield CONVENTIONS
        if isinstance(self.model, Ship) and (openings := self.model._file.openings):
            yield Heading("Openings", is_listed=False)
            records = [
                {"name": o.name, **dict(zip("xyz", o.at, strict=True)), "kind": o.kind, "on both sides": o.symmetric}
                for o in openings
            ]
            yield grids.table(records, dict.fromkeys(records[0], "") | dict.fromkeys("xyz", "m"), DECIMALS)
        yield _picture(hull_of(self.model), (IN_THE_TEXT[0], 6.5))

    def _drafts(self, most: int) -> Floats:
        """Up to a ship's deck, or the top of a hull."""
        keel, top = hull_of(self.model).bounds[:, 2].tolist()
        if isinstance(self.model, Ship):
            with suppress(InputError):
                top = float(decks_of(self.model).z(self.model.hull.midship))
        return round_levels(keel, top, most)

    def _lines(self) -> Iterator[Part]:
        hull = hull_of(self.model)
        with plain_text():
            figure = figure_of_sheet(lay_out(hull, lines_of(hull, Wanted()), "A3", None))
        yield Picture(figure, "Lines plan")

    def _hydrostatics(self) -> Iterator[Part]:
        table = self._noted(hydrostatic_table(self.model, self._drafts(DRAFTS)))
        yield f"Upright, on an even keel, in water of {table.density:g} t/m³."
        yield from _table(table, "volume_error", *["tcb"] * bool(np.nanmax(np.abs(table.tcb)) < 5e-4))
        yield _picture(table, (IN_THE_TEXT[0], 7))

    def _bonjean(self) -> Iterator[Part]:
        table = self._noted(section_table(self.model, self._drafts(BONJEAN_DRAFTS)))
        yield "The immersed area of each section in m², by its x and the draft."
        yield _crossed(("x", "m"), table.x, table.draft, "m", table.area)
        drafts = [hull_of(self.model).bounds[0, 2], *self._drafts(2 * BONJEAN_DRAFTS)]
        yield _picture(section_table(self.model, drafts), (IN_THE_TEXT[0], 6.5))

    def _kn(self) -> Iterator[Part]:
        table = self._noted(kn_table(self.model, heels=CROSS_HEELS))
        yield "KN in m, by displacement and heel, with free trim from an even keel. GZ = KN − KG sin(heel)."
        yield _crossed(("displacement", "t"), table.displacement, table.heel, "deg", table.kn)
        yield _picture(table)

    def _capacities(self, ship: Ship) -> Iterator[Part]:
        table = self._noted(tank_table(ship))
        liquids = _tanks(ship)
        dry = dict.fromkeys(("mass", "fsm", "density"))
        records = [row if row["name"] in liquids else row | dry for row in table.to_records()]
        yield grids.table([{"no.": k} | row for k, row in enumerate(records, 1)], table.units | {"no.": ""}, DECIMALS)
        yield _legend(table, [key for key in records[0] if key not in ("name", "group")])
        if table.volume.any():
            yield _picture(table)

    def _soundings(self, ship: Ship) -> Iterator[Part]:
        for count, name in enumerate(_tanks(ship)):
            depth = float(ship.spaces[name]._marks[-1])
            table = self._noted(sounding_table(ship, name, [0, *round_levels(0, depth, SOUNDINGS), depth]))
            grid, legend = _table(table)
            yield from [f"Upright and on an even keel. {legend}"] * (not count)
            yield Heading(printable(f"{name}, {table.density:g} t/m³"), is_listed=False)
            yield grid

    def _conditions(self, ship: Ship) -> Iterator[Part]:
        table = self._noted(intact_stability(ship))
        records = table.to_records()
        keys = ("name", "displacement", "draft_aft", "draft_fwd", "heel", "vcg", "gm", "status")
        yield grids.table([{key: row[key] for key in keys} for row in records], table.units, DECIMALS)
        yield f"Rules: {', '.join(table.rules) or 'none'}. In each list of weights the liquids lie as on an even keel."
        for row in records:
            yield Heading(printable(name := row["name"]))
            yield _weights(ship, name)
            yield _listing(table, {k: v for k, v in row.items() if k not in ("name", "criteria") and v is not None})
            yield from grids.verdict(row) if row["criteria"] else ()
            side = -1 if (row["heel"] or 0) < -0.05 else 1
            curve = self._noted(gz_curve(ship, condition=name, heels=side * np.array(HEELS)))
            levers = grids.formatted((side * curve.gz).tolist(), "m", DECIMALS)
            columns = (Column((f"{heel}°",), [lever]) for heel, lever in zip(HEELS, levers, strict=True))
            yield Grid([Column((f"Heel to {'port' if side < 0 else 'starboard'}",), ["GZ, m"], True), *columns], 1)
            yield _picture(intact_stability(ship, condition=name), (IN_THE_TEXT[0], 4.3))
            strength = self._noted(
                strength_curves(ship, condition=name, x=np.linspace(ship.hull.ap, ship.hull.fp, STATIONS))
            )
            yield _picture(strength)
            yield _table(strength)[0]

    def _limit_kg(self, ship: Ship) -> Iterator[Part]:
        table = self._noted(limit_kg_table(ship))
        yield f"For {', '.join(table.rules)}, on an even keel. Compare kg with a condition's vcg + fsm / displacement."
        yield from _table(table)
        yield _picture(table)

    def _damage(self, ship: Ship) -> Iterator[Part]:
        table = self._noted(damage_stability(ship))
        records, failed = table.to_records(), sum(status != "pass" for status in table.status)
        yield f"By lost buoyancy, under {', '.join(table.rules)}. Of {len(records)} cases, {failed} do not pass."
        if ship.damages:
            yield "These are the damages that the ship file names. The rules' extents may give others."
        yield from grids.verdict(records[table._worst], "The worst case, ")
        yield _picture(table)
        numbers = {name: k for k, name in enumerate(dict.fromkeys(table.damage), 1)}
        yield Heading("The damages")
        flooded = [printable(", ".join(names)) for names in dict(zip(table.damage, table.spaces, strict=True)).values()]
        names = [Column(("name",), [*map(grids.word, numbers)], True)] * bool(ship.damages)
        yield Grid(
            [Column(("no.",), [*map(str, numbers.values())]), *names, Column(("flooded spaces",), flooded, True)]
        )
        keys = ("draft_aft", "draft_fwd", "heel", "gm", "margin_line", "criterion", "reserve")
        yield _legend(table, list(keys))
        for name, rows in groupby(records, lambda row: row["condition"]):
            yield Heading(printable(name))
            shown = [
                {"no.": numbers[row["damage"]], **{key: row[key] for key in keys}}
                | {"status": "sinks" if row["sinks"] else "capsizes" if row["capsizes"] else row["status"]}
                for row in rows
            ]
            yield grids.table(shown, table.units | {"no.": ""}, DECIMALS)

    def _floodable(self, ship: Ship) -> Iterator[Part]:
        name = max(ship.conditions, key=lambda each: load_of(ship, each).mass)
        table = self._noted(floodable_lengths(ship, condition=name))
        yield printable(f"In the heaviest condition, {name}, at a permeability of {table.permeability[0]:g}.")
        yield _picture(table, (IN_THE_TEXT[0], 4.2))
        yield from _table(table, "permeability")

    def _tonnage(self, ship: Ship) -> Iterator[Part]:
        return _worked(self._noted(tonnage(ship)))

    def _freeboard(self, ship: Ship) -> Iterator[Part]:
        return _worked(self._noted(freeboard(ship)))


def _tanks(ship: Ship) -> list[str]:
    """The spaces that have a liquid's density or a sounding pipe, or that a condition fills."""
    filled = {liquid.space.name for name in ship.conditions for liquid in load_of(ship, name).liquids}
    spaces = (space for space in ship.spaces.values() if space.volume)
    return [each.name for each in spaces if each._table.density or each._table.pipe or each.name in filled]


def _picture(subject: Result | Hull, size: tuple[float, float] = IN_THE_TEXT) -> Picture:
    figure = figure_of(subject, size=size, is_bare=True)
    return Picture(figure, figure.get_suptitle())


def _listing(result: Result, values: dict[str, Any]) -> Grid:
    labels, _, cells, units = grids.listing(result, values, DECIMALS).columns
    return Grid([labels, cells, units])


def _legend(result: Result, keys: list[str]) -> str:
    return " ".join(f"{key}: {result.labels[key]}." for key in keys)


def _table(result: Result, *left_out: str) -> tuple[Grid, str]:
    records = [{key: each for key, each in row.items() if key not in left_out} for row in result.to_records()]
    grid = grids.table(records, result.units, DECIMALS)
    return grid, _legend(result, [column.heads[0] for column in grid.columns])


def _crossed(heads: tuple[str, str], down: Floats, across: Floats, unit: str, values: Floats) -> Grid:
    """A table of values by two others."""
    cells = np.array(grids.formatted(values.tolist(), "", DECIMALS))
    first = Column(heads, grids.formatted(np.unique(down).tolist(), heads[1], DECIMALS))
    return Grid([first, *(Column((f"{at:g}", unit), cells[across == at].tolist()) for at in np.unique(across))], 1)


def _worked(sheet: Result) -> Iterator[Part]:
    yield _listing(sheet, grids.plain_particulars(sheet))
    yield Grid(grids.steps(sheet.to_records(), DECIMALS).columns[:-1])


def _weights(ship: Ship, condition: str) -> Grid:
    """Weights of one name, as the strips of the plates are, make one row."""
    load, rows = load_of(ship, condition), list[tuple[Any, ...]]()
    for name, group in groupby(load.weights, lambda weight: weight.name):
        weights = list(group)
        for own in [weights] if name == "plates" else ([each] for each in weights):
            masses, centres = np.array([each.mass for each in own]), np.array([each.cog for each in own])
            centre = masses @ centres / masses.sum() if own[1:] else centres[0]
            rows.append((name, None, masses.sum(), *centre, sum(each.fsm for each in own)))
    for liquid in load.liquids:
        moment = liquid.space._below([liquid.level]).inertia[0] * liquid.weight if liquid.shifts else liquid.fsm
        rows.append((liquid.space.name, 100 * liquid.share, liquid.mass, *liquid.centre, moment))
    values = np.array([row[2:] for row in rows], dtype=float)
    rows.append(("Total", None, load.mass, *values[:, 0] @ values[:, 1:4] / load.mass, values[:, 4].sum()))
    units = {"weight": "", "fill": "%", "mass": "t", "lcg": "m", "tcg": "m", "vcg": "m", "fsm": "t·m"}
    return grids.table([dict(zip(units, row, strict=True)) for row in rows], units, DECIMALS)
