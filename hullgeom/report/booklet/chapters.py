"""Which chapters a booklet has, in which order, and what the shorter ones hold."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeVar

import numpy as np

from hullgeom.buoyancy.bonjean import section_table
from hullgeom.buoyancy.hydrostatics import HydrostaticTable, hydrostatic_table
from hullgeom.converters.fonts import plain_text
from hullgeom.converters.lines_plan.write.curves import Wanted, lines_of
from hullgeom.converters.lines_plan.write.layout import lay_out
from hullgeom.converters.lines_plan.write.sheet_files import figure_of_sheet
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted
from hullgeom.core.lazy import lazy
from hullgeom.core.output import printable
from hullgeom.core.results import Result
from hullgeom.geometry.hull import Hull, hull_of
from hullgeom.geometry.spacing import round_levels
from hullgeom.report.booklet.condition_pages import condition_chapter
from hullgeom.report.booklet.cross_curves import cross_chapter
from hullgeom.report.booklet.damage_pages import damage_pages, index_pages
from hullgeom.report.booklet.deadweight_pages import deadweight_chapter
from hullgeom.report.booklet.document import Beside, Caution, Part, Picture, Subheading
from hullgeom.report.booklet.front_and_back import particulars_chapter
from hullgeom.report.booklet.kg_limits import limit_chapter
from hullgeom.report.booklet.master_notes import notes_chapter
from hullgeom.report.booklet.parts import WIDTH, crossed, picture, tabled, worked
from hullgeom.report.booklet.ship_results import (
    DAMAGE,
    INTACT,
    LOAD_LINE,
    NOT_EVALUATED,
    ShipResults,
    completed,
    load_line_status,
)
from hullgeom.report.booklet.survey_pages import inclining_pages, mark_pages, outflow_pages
from hullgeom.report.booklet.tank_pages import capacity_chapter, sounding_chapter, soundings_of, tanks_of
from hullgeom.report.booklet.wave_pages import TITLE as ON_A_WAVE
from hullgeom.report.booklet.wave_pages import wave_pages
from hullgeom.report.booklet.weight_lists import lightship_items
from hullgeom.report.summary import Summary, check
from hullgeom.rules.criterion import Status, overall, verdict
from hullgeom.rules.probabilistic.attained_index import subdivision_index
from hullgeom.rules.probabilistic.three_drafts import has_an_index
from hullgeom.rules.statutory.freeboard import Freeboard
from hullgeom.rules.statutory.inclining import inclining_test
from hullgeom.rules.statutory.outflow import oil_outflow
from hullgeom.rules.statutory.tonnage import tonnage
from hullgeom.ship.decks import decks_of
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.tanks import sounding_table, tank_table
from hullgeom.stability.floodable import floodable_lengths
from hullgeom.stability.levers import KnTable, kn_table
from hullgeom.stability.strength import strength_curves

Kind = TypeVar("Kind", bound=Result)
Writer = Callable[[], Iterator[Part]]

# The most rows or columns of each table. The first two are close enough to be read on straight lines between them.
DRAFTS, DISPLACEMENTS, BONJEAN_DRAFTS, STRENGTH_STATIONS = 35, 30, 12, 21
CROSS_HEELS = (5, 10, 15, 20, 30, 40, 50, 60, 75, 90)
LINES_PLAN = "Lines plan"
# These columns of the hydrostatic table are the ones that a condition is worked with.
NEEDED_ON_BOARD = ("draft", "displacement", "lcb", "lcf", "kb", "kmt", "kml", "tpc", "mtc")
# A TCB within so many metres of the centreline would be printed as zero.
ON_THE_CENTRELINE = 5e-4
# The share of the page's width that the strength curves take, and their height in inches.
STRENGTH_SHARE, STRENGTH_HEIGHT = 0.68, 4.7


class Author:
    """Writes the chapters, and keeps the findings and the verdicts of the results that they show."""

    def __init__(self, model: Hull | Ship, density: float) -> None:
        self.model, self._density = model, density
        self.findings: dict[Finding, None] = {}
        self.verdicts: dict[str, Status] = {}

    def chapters(self) -> dict[str, Writer]:
        """The writer of each chapter that there is data for or that the ship file asks for, in the booklet's order."""
        of_the_hull = {
            "Hydrostatics": self._hydrostatics,
            "Cross curves": self._kn,
            "Bonjean curves": self._bonjean,
            LINES_PLAN: self._lines,
        }
        opening = {"Particulars": lambda: particulars_chapter(self.model, self.deck, self.summary)}
        if isinstance(ship := self.model, Hull):
            return opening | of_the_hull
        results, file = ShipResults(ship), ship.inner.tables
        has_cargo = any(ship.inner.space_table(name).cargo for name in ship.spaces)

        def wanted(*chapters: tuple[str, object, Callable[[ShipResults], Iterator[Part]]]) -> dict[str, Writer]:
            return {title: partial(write, results) for title, is_there, write in chapters if is_there}

        for_the_master = wanted(
            ("Notes for the master", ship.conditions, self._notes),
            ("Loading conditions", results.wants_conditions, self._conditions),
            ("Draft marks", file.draft_marks, self._marks),
            ("Limiting KG", results.wants_limits, self._limit_kg),
            ("Deadweight scale", lightship_items(ship), self._deadweight),
            ("Capacities", ship.spaces, self._capacities),
            ("Soundings", tanks_of(ship), self._soundings),
        )
        for_the_surveyor = wanted(
            ("Inclining test", file.inclining, self._inclining),
            ("Longitudinal strength", ship.conditions, self._strength),
            (ON_A_WAVE, file.waves, self._waves),
            (DAMAGE, results.wants_damage, self._damage),
            ("Subdivision index", has_an_index(ship), self._index),
            ("Floodable length", ship.conditions and (ship.spaces or file.subdivision.bulkheads), self._floodable),
            ("Tonnage", has_cargo or file.passengers or "tonnage" in file.model_fields_set, self._tonnage),
            ("Freeboard", results.wants_freeboard, self._freeboard),
            ("Oil outflow", "outflow" in file.model_fields_set, self._outflow),
        )
        return opening | for_the_master | of_the_hull | for_the_surveyor

    @lazy
    def summary(self) -> Summary:
        """The size of the hull, with the findings on it and on all that a ship file adds."""
        return self._noted(check(self.model))

    @lazy
    def deck(self) -> float:
        """The z of a ship's deck amidships, or of the top of a hull."""
        if isinstance(self.model, Ship):
            with suppress(InputError):
                return float(decks_of(self.model).z(self.model.hull.midship))
        return float(hull_of(self.model).bounds[1, 2])

    @lazy
    def _upright(self) -> HydrostaticTable:
        return self._noted(hydrostatic_table(self.model, self._drafts(DRAFTS), density=self._density))

    @property
    def _is_symmetric(self) -> bool:
        return bool(np.nanmax(np.abs(self._upright.tcb)) < ON_THE_CENTRELINE)

    @lazy
    def _cross_curves(self) -> KnTable:
        displacements = round_levels(0, float(self._upright.displacement.max()), DISPLACEMENTS)
        return self._noted(kn_table(self.model, displacements, heels=CROSS_HEELS, density=self._density))

    def _noted(self, result: Kind) -> Kind:
        self.findings |= dict.fromkeys(result.findings)
        return result

    def _drafts(self, most: int) -> Floats:
        return round_levels(float(hull_of(self.model).bounds[0, 2]), self.deck, most)

    def _lines(self) -> Iterator[Part]:
        hull = hull_of(self.model)
        with plain_text():
            figure = figure_of_sheet(lay_out(hull, lines_of(hull, Wanted()), "A3", None, enlarge_body_plan=True))
        figure.set_facecolor("none")  # The chapter's heading shows through it.
        yield Picture(figure, LINES_PLAN, is_a_sheet=True)

    def _hydrostatics(self) -> Iterator[Part]:
        table, left_out = self._upright, ["volume_error"]
        yield f"The ship is upright and on an even keel, in water of {table.density:g} t/m³. Drafts are moulded."
        yield from (finding.message for finding in table.findings if finding.code == "coefficients")
        if self._is_symmetric:
            left_out.append("tcb")
        grid, legend = tabled(table, *left_out, first=NEEDED_ON_BOARD)
        yield from (legend, grid, picture(table, 6.4))

    def _bonjean(self) -> Iterator[Part]:
        table = self._noted(section_table(self.model, self._drafts(BONJEAN_DRAFTS)))
        yield "The table gives the immersed area in m² of the section at each x, with a column for each draft."
        yield crossed(("x", "m"), table.x, table.draft, " m", table.area)
        drafts = [hull_of(self.model).bounds[0, 2], *self._drafts(2 * BONJEAN_DRAFTS)]
        yield picture(section_table(self.model, drafts), 6.5)

    def _kn(self) -> Iterator[Part]:
        starboard, port = self._cross_curves, None
        if not self._is_symmetric:
            masses, heels = np.unique(starboard.displacement), np.negative(CROSS_HEELS)
            port = self._noted(kn_table(self.model, masses, heels=heels, density=self._density))
        return cross_chapter(self.model, starboard, port)

    def _notes(self, results: ShipResults) -> Iterator[Part]:
        return notes_chapter(results, self._upright, self._cross_curves, is_symmetric=self._is_symmetric)

    def _conditions(self, results: ShipResults) -> Iterator[Part]:
        conditions = results.conditions
        self.findings |= dict.fromkeys(finding for condition in conditions for finding in condition.findings)
        title = f"{INTACT}, {counted(len(conditions), 'condition')}"
        self.verdicts[title] = overall(condition.status for condition in conditions)
        if results.deepest_draft < np.inf:
            self.verdicts[LOAD_LINE] = load_line_status(self.findings)
        return condition_chapter(results)

    def _marks(self, results: ShipResults) -> Iterator[Part]:
        return mark_pages(results.ship, results.floated)

    def _limit_kg(self, results: ShipResults) -> Iterator[Part]:
        self.findings |= dict.fromkeys(results.limits.findings)
        return limit_chapter(results.ship, results.limits, has_damage_rules=results.has_damage_rules)

    def _deadweight(self, results: ShipResults) -> Iterator[Part]:
        return deadweight_chapter(results, self.deck)

    def _capacities(self, results: ShipResults) -> Iterator[Part]:
        return capacity_chapter(self._noted(tank_table(results.ship)))

    def _soundings(self, results: ShipResults) -> Iterator[Part]:
        ship = results.ship
        levels = {name: soundings_of(ship.spaces[name]) for name in tanks_of(ship)}
        return sounding_chapter(self._noted(sounding_table(ship, name, levels[name])) for name in levels)

    def _strength(self, results: ShipResults) -> Iterator[Part]:
        ship = results.ship
        yield (
            "These are the shear force and the bending moment in still water. A hogging moment is positive. This "
            "booklet does not compare them with the ship's permissible values."
        )
        stations = np.linspace(ship.hull.ap, ship.hull.fp, STRENGTH_STATIONS)
        for name in results.usable:
            curves = self._noted(strength_curves(ship, condition=name, x=stations))
            yield Subheading(printable(name), is_listed=False)
            drawing = picture(curves, STRENGTH_HEIGHT, STRENGTH_SHARE * WIDTH)
            yield Beside([drawing], [tabled(curves, "weight", "buoyancy")[0]], STRENGTH_SHARE)

    def _waves(self, results: ShipResults) -> Iterator[Part]:
        pages = wave_pages(results.ship, results.usable)
        self.findings |= dict.fromkeys(pages.findings)
        yield from pages.parts

    def _damage(self, results: ShipResults) -> Iterator[Part]:
        table, usable = self._noted(results.damage), len(results.usable)
        skipped = (len(results.ship.conditions) - usable) * len(table.status) // usable
        statuses = [*table.status, *[NOT_EVALUATED] * skipped]
        self.verdicts[f"{DAMAGE}, {counted(len(statuses), 'case')}"] = completed(statuses, table.findings)
        if skipped:
            yield Caution(
                f"{counted(skipped, 'more case')} could not be checked, since the intact ship does not float."
            )
        yield from damage_pages(table)

    def _index(self, results: ShipResults) -> Iterator[Part]:
        index = self._noted(subdivision_index(results.ship))
        status = verdict(index.criteria)
        self.verdicts[index.title] = NOT_EVALUATED if status == "pass" and not index.passed else status
        return index_pages(index)

    def _floodable(self, results: ShipResults) -> Iterator[Part]:
        name = max(results.usable, key=lambda condition: load_of(results.ship, condition).mass)
        table = self._noted(floodable_lengths(results.ship, condition=name))
        yield printable(f"This is for the heaviest condition, {name}, at a permeability of {table.permeability[0]:g}.")
        yield picture(table, 4.2)
        yield (
            "Each row is the longest compartment with its middle at x that may flood. It is limited by the margin line "
            "or by an end of the ship. The drafts are those at which the water touches the margin line."
        )
        yield tabled(table, "permeability")[0]

    def _tonnage(self, results: ShipResults) -> Iterator[Part]:
        return worked(self._noted(tonnage(results.ship)))

    def _freeboard(self, results: ShipResults) -> Iterator[Part]:
        sheet = self._noted(results.freeboard)
        if results.ship.conditions or results.ship.inner.tables.summer_draft is not None:
            self.verdicts[LOAD_LINE] = load_line_status(self.findings)
        yield "These are the least freeboards that the load line convention allows, and the greatest draft with them."
        yield from _beside_the_assigned_draft(results.ship, sheet)
        yield from worked(sheet)

    def _inclining(self, results: ShipResults) -> Iterator[Part]:
        test = self._noted(inclining_test(results.ship))
        self.verdicts[test.title] = "pass" if test.passed else "fail"
        return inclining_pages(test)

    def _outflow(self, results: ShipResults) -> Iterator[Part]:
        result = self._noted(oil_outflow(results.ship))
        self.verdicts[result.title] = result.status
        return outflow_pages(result)


def _beside_the_assigned_draft(ship: Ship, sheet: Freeboard) -> Iterator[Part]:
    """A caution if the ship's own summer draft is not the one that the chapter on the freeboard works out."""
    if (assigned := ship.inner.tables.summer_draft) is None:
        return
    spare = round(1000 * (ship.inner.outside.keel + sheet.draft - assigned))
    if spare > 0:
        yield Caution(
            f"The summer draft of this ship is {assigned:.3f} m, which is {spare} mm less, and her summer freeboard is "
            f"{sheet.summer + spare:.0f} mm. Do not load her to the figures in this chapter."
        )
    elif spare < 0:
        yield Caution(f"The summer draft of this ship is {assigned:.3f} m, which is {-spare} mm more than is allowed.")
