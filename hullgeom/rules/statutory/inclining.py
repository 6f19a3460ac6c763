"""From the readings of an inclining test to the lightship, by the IS Code of 2008, part B, chapter 8 and annex 1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, near
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.rules.statutory.inclining_weights import (
    AccountRow,
    LightshipDeviation,
    deviation_of,
    lightship_in_the_file,
    liquid_row,
    liquids_of,
    summed,
    weight_rows,
)
from hullgeom.rules.statutory.pendulums import InclinedPlot, faults_of, plot_of
from hullgeom.rules.working import Step
from hullgeom.ship.loads import Liquid, Load
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.schema.surveys import IncliningTable
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.draft_marks import SIDES
from hullgeom.stability.read_waterline import MISFIT, ReadWaterline, WaterlineRow, WaterMark, marks_read, waterline_of

# IS Code B 8.4.1.1: the readings on each side, of draft marks or else of freeboards.
FEWEST_DRAFTS, FEWEST_FREEBOARDS = 3, 5
# The ship should be upright at the start. More than so many degrees is worth a warning.
UPRIGHT_WITHIN = 0.5
# The fixed metacentre is worth a warning if it moves KG by more than so many metres.
FORM_MATTERS = 0.01


@dataclass(frozen=True, kw_only=True, eq=False)
class IncliningTest(Result):
    """The lightship from an inclining test, with a row for each pendulum reading.

    Attributes:
        waterline: The readings of the drafts and freeboards, each with its distance from the fitted waterline.
        account: The weights taken off, added and moved between the ship as inclined and the lightship.
        sound: True if the procedure, the waterline and the plot give no reason to repeat the test.
        agrees: True if the ship file's lightship is within the allowed deviations from the test's. It is None if the
            file has no lightship.
    """

    title = "Inclining test"

    density: float = given("t/m³", "Density of the water")
    draft: float = given("m", "Moulded draft amidships")
    trim: float = given("m", "Trim by the stern")
    initial_heel: float = given("deg", "Heel to starboard at the start")
    hog: float = given("m", "Hog; a sag is negative")
    displacement: float = given("t", "Displacement as inclined")
    kmt: float = given("m", "KMT as inclined")
    method: str = given("", "Method")
    gm: float = given("m", "GM as inclined, with free surfaces")
    gm_error: float = given("m", "Standard error of GM")
    free_surface_correction: float = given("m", "Free-surface correction")
    kg: float = given("m", "KG as inclined, solid")
    kg_by_hull: float = given("m", "KG as inclined, by floating the hull at each heel")
    lightship: float = given("t", "Lightship")
    cog: tuple[float, float, float] = given("m", "Lightship LCG, TCG and VCG")
    mass_deviation: float = given("%", "Lightship above that of the ship file")
    mass_limit: float = given("%", "Allowed difference in lightship")
    lcg_deviation: float = given("%", "LCG forward of the ship file's, as a share of Lpp")
    tcg_deviation: float = given("%", "TCG to port of the ship file's, as a share of B")
    vcg_deviation: float = given("%", "KG above that of the ship file")
    sound: bool = given("", "The readings are sound")
    agrees: bool | None = given("", "The file's lightship agrees")
    passed: bool = given("", "Passed")
    waterline: tuple[WaterlineRow, ...] = given("", "Drafts and freeboards")
    account: tuple[AccountRow, ...] = given("", "From the ship as inclined to the lightship")
    steps: tuple[Step, ...] = given("", "Summary of the weights")
    movement: tuple[int, ...] = column("", "Movement")
    pendulum: tuple[str, ...] = column("", "Pendulum")
    moment: Floats = column("t·m", "Heeling moment to starboard")
    deflection: Floats = column("m", "Deflection to starboard")
    tangent: Floats = column("", "Deflection over length")
    heel: Floats = column("deg", "Heel since the start")
    residual: Floats = column("mm", "Deflection less that of the fitted line")
    fitted: Floats = field(repr=False)
    water: ReadWaterline = field(repr=False)
    ship: Ship = field(repr=False)


def inclining_test(ship: Ship) -> IncliningTest:
    """Find the lightship and its centre of gravity from the readings of an inclining test.

    The result passes if the readings give no reason to repeat the test, and the ship file's `[lightship]`, if there is
    one, agrees with the test.

    Args:
        ship: A ship with the readings under `[inclining]`.

    Raises:
        InputError: The readings are missing, or they give no waterline or no GM.
    """
    require_a_ship(ship)
    source = ship.inner.source
    if (table := ship.inner.tables.inclining) is None:
        raise source.error(("inclining",), "this table is needed. Add the test's readings under [inclining].")
    water = _waterline(ship, table)
    read, faults = plot_of(table, source)
    liquids, findings = liquids_of(ship, table, water)
    weights, misplaced = weight_rows(ship, table)
    changes = [*(liquid_row(liquid, water.attitude) for liquid in liquids), *weights]
    mass, fsm = table.density * water.volume, sum(row.fsm for row in changes)
    if (aboard := -sum(row.mass for row in changes if row.mass < 0)) >= mass:
        message = (
            f"the weights and liquids to take off come to {aboard:.6g} t, but the ship displaces only {mass:.6g} t. "
            "Check the masses and the drafts."
        )
        raise source.error(("inclining",), message)
    free_surface = fsm / mass * float(water.attitude.up[2])

    def kg_of(plot: InclinedPlot) -> float:
        return water.km - 1 / (mass * float(plot.line[0])) - free_surface

    def as_inclined(plot: InclinedPlot) -> AccountRow:
        x, y, z = water.plumb_over_b(kg_of(plot)).tolist()
        return AccountRow("Ship as inclined", "", mass, x, y, z, fsm)

    on_the_hull = _on_the_hull(ship, table, water, read, as_inclined(read), liquids)
    plot = on_the_hull if table.method == "hull" else read
    kg, account = kg_of(plot), [as_inclined(plot), *changes]
    light, moment = summed(account)
    lightship = AccountRow("Lightship", "", light, *(moment / light).tolist())

    faults += [*faults_of(plot, table), *_on_the_procedure(ship, table, water), *misplaced]
    findings += [*faults, *water.findings, *_on_the_start(water), *_on_the_form(kg, kg_of(on_the_hull))]
    deviation, agrees = LightshipDeviation(*[math.nan] * len(LightshipDeviation._fields)), None
    if listed := lightship_in_the_file(ship):
        deviation, differences = deviation_of(ship, lightship, listed)
        findings, agrees = findings + differences, deviation.is_within_the_limits
    sound, gm = not faults and all(f.code != MISFIT for f in water.findings), water.km - kg - free_surface
    return IncliningTest(
        name=ship.name,
        findings=tuple(dict.fromkeys((*ship.findings, *findings))),
        density=table.density,
        draft=water.draft,
        trim=water.trim,
        initial_heel=math.degrees(water.attitude.heel),
        hog=water.hog,
        displacement=mass,
        kmt=water.km,
        method=table.method,
        gm=gm,
        gm_error=gm * plot.relative_error,
        free_surface_correction=free_surface,
        kg=kg,
        kg_by_hull=kg_of(on_the_hull),
        lightship=light,
        cog=(lightship.lcg, lightship.tcg, lightship.vcg),
        mass_deviation=deviation.mass,
        mass_limit=deviation.mass_limit,
        lcg_deviation=deviation.lcg,
        tcg_deviation=deviation.tcg,
        vcg_deviation=deviation.vcg,
        sound=sound,
        agrees=agrees,
        passed=sound and agrees is not False,
        waterline=water.rows,
        account=(*account, lightship, *filter(None, [listed])),
        steps=tuple(map(_step, (*account, lightship))),
        **columns_of(list(_rows(table, read, plot))),
        fitted=(read.tangents - plot.residuals).ravel(),
        water=water,
        ship=ship,
    )


def _waterline(ship: Ship, table: IncliningTable) -> ReadWaterline:
    source = ship.inner.source
    if not table.drafts and not table.freeboards:
        raise source.error(("inclining", "drafts"), "this key is needed, or else freeboards. Give the readings.")
    marks = marks_read(ship, table.drafts, lambda name, message: source.error(("inclining", "drafts", name), message))
    for freeboard in table.freeboards:
        x, y, z = freeboard.at
        for word, side in SIDES.items():
            if (height := getattr(freeboard, word)) is not None:
                marks.append(WaterMark(f"freeboard at {x:g} m {word}", height, np.array([x, side * abs(y), z]), height))
    key = "drafts" if table.drafts else "freeboards"
    return waterline_of(ship, marks, lambda message: source.error(("inclining", key), message))


def _on_the_hull(
    ship: Ship,
    table: IncliningTable,
    water: ReadWaterline,
    plot: InclinedPlot,
    inclined: AccountRow,
    liquids: tuple[Liquid, ...],
) -> InclinedPlot:
    """The plot that the test would have given with a fixed metacentre and fixed free surfaces.

    The ship is floated at each heel with the line's G. What its righting moment has beyond Δ GM tan θ is taken off
    the weights' moment. An error in that G changes the righting moment only by a multiple of tan θ, and so drops out.
    """
    shifting = tuple(liquid for liquid in liquids if liquid.shifts)
    rows = [inclined, *(liquid_row(liquid, water.attitude) for liquid in shifting)]
    mass, moment = summed(rows)
    stated = max(inclined.fsm - sum(row.fsm for row in rows[1:]), 0.0)
    solid = Weight(name=inclined.name, mass=mass, cog=tuple((moment / mass).tolist()), fsm=stated)
    afloat = Afloat(ship, Load("the inclining test", table.density, (solid,), shifting))
    tangents = plot.tangents.mean(axis=1)
    heels = np.arctan(math.tan(water.attitude.heel) + tangents)
    levers = np.array([afloat.floating(heel).lever for heel in np.degrees(heels).tolist()])
    beyond = inclined.mass * levers / np.cos(heels) - tangents / plot.line[0]
    return InclinedPlot(plot.moments - beyond, plot.tangents)


def _step(row: AccountRow) -> Step:
    what = f"{row.action.capitalize()}: {row.name}" if row.action else row.name
    description = f"{what}, at {near(round(value, 3) for value in (row.lcg, row.tcg, row.vcg))}"
    return Step(f"account.{row.name}", description, row.mass, "t", "given" if row.action else "computed", "IS Code B 8")


def _rows(table: IncliningTable, read: InclinedPlot, plot: InclinedPlot) -> Iterator[dict[str, Any]]:
    for number, (moment, tangents, residuals) in enumerate(
        zip(read.moments, read.tangents, plot.residuals, strict=True)
    ):
        for pendulum, tangent, residual in zip(table.pendulums, tangents.tolist(), residuals.tolist(), strict=True):
            yield {
                "movement": number,
                "pendulum": pendulum.name,
                "moment": float(moment),
                "deflection": tangent * pendulum.length,
                "tangent": tangent,
                "heel": math.degrees(math.atan(tangent)),
                "residual": round(1000 * residual * pendulum.length, 6),
            }


def _on_the_procedure(ship: Ship, table: IncliningTable, water: ReadWaterline) -> Iterator[Finding]:
    """A warning if the waterline rests on fewer readings than the Code asks for. One on the centreline serves both."""
    y = np.array([row.y for row in water.rows]) - ship.hull.bounds[:, 1].mean().round(3)
    fewest = int(min(np.count_nonzero(y >= 0), np.count_nonzero(y <= 0)))
    if fewest < (FEWEST_DRAFTS if table.drafts else FEWEST_FREEBOARDS) or math.isnan(water.hog):
        message = (
            "The waterline is based on too few readings. The IS Code asks for the draft marks aft, amidships and "
            f"forward, or for {FEWEST_FREEBOARDS} freeboards along the ship, on each side."
        )
        yield Finding("inclining-procedure", "warning", message)


def _on_the_start(water: ReadWaterline) -> Iterator[Finding]:
    if (heel := abs(math.degrees(water.attitude.heel))) > UPRIGHT_WITHIN:
        message = (
            f"The ship had {heel:.2f}° of heel at the start, and should be within {UPRIGHT_WITHIN:g}° of upright. "
            "The waterplane was taken at that heel."
        )
        yield Finding("inclining-heel", "warning", message)


def _on_the_form(kg: float, by_hull: float) -> Iterator[Finding]:
    if abs(by_hull - kg) > FORM_MATTERS:
        message = (
            f"KG is {abs(by_hull - kg):.3f} m {'higher' if by_hull > kg else 'lower'} if the hull is floated at each "
            "heel, because the metacentre or a free surface changes during the test. To use that KG, give method = "
            '"hull" under [inclining].'
        )
        yield Finding("inclining-form", "warning", message)
