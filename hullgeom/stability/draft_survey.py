"""The displacement and the centre of gravity from the readings of the draft marks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from hullgeom.core.arguments import finite, finite_list, water_density
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.results import Result, column, frozen, given
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.stability.read_waterline import ReadWaterline, marks_read, waterline_of

# Without a KG, the LCG is in doubt if a KG at the top of the hull would move it by this share of the length.
DOUBTFUL_LCG = 1e-3


@dataclass(frozen=True, kw_only=True, eq=False)
class DraftSurvey(Result):
    """The displacement at the drafts that were read, with a row for each reading.

    The drafts and the trim are those at which a hull without hog or sag has the same displacement and the same LCB.
    """

    title = "Draft survey"

    displacement: float = given("t", "Displacement")
    density: float = given("t/m³", "Density of the water")
    draft: float = given("m", "Moulded draft amidships")
    draft_aft: float = given("m", "Moulded draft aft")
    draft_fwd: float = given("m", "Moulded draft forward")
    trim: float = given("m", "Trim by the stern")
    heel: float = given("deg", "Heel to starboard")
    hog: float = given("m", "Hog; a sag is negative")
    hog_correction: float = given("t", "Correction to the displacement for hog or sag")
    lcb: float = given("m", "LCB")
    kb: float = given("m", "KB")
    kmt: float = given("m", "KMT")
    kg: float = given("m", "KG, as given")
    lcg: float = given("m", "LCG")
    tcg: float = given("m", "TCG")
    mark: tuple[str, ...] = column("", "Draft mark")
    reading: Floats = column("m", "Reading")
    x: Floats = column("m", "x of the water on the scale")
    y: Floats = column("m", "y of the water on the scale")
    z: Floats = column("m", "z of the water on the scale")
    residual: Floats = column("mm", "Height of the reading above the fitted waterline")
    water: ReadWaterline = field(repr=False)
    ship: Ship = field(repr=False)


def draft_survey(
    ship: Ship, readings: Mapping[str, Numbers], *, density: float | None = None, kg: float | None = None
) -> DraftSurvey:
    """Find the displacement, the trim, the heel and the LCG from readings of the ship's draft marks.

    Args:
        ship: A ship with `[[draft_marks]]`.
        readings: The reading in metres for each draft mark, by the mark's name. For a mark on both sides, give the port
            and the starboard reading.
        density: The density of the water, in t/m³. By default the ship file's is used, with a warning.
        kg: The height of the centre of gravity above z = 0, in metres. Without it, the LCG is taken as the LCB, and
            there is no TCG.

    Raises:
        InputError: A draft mark is not known, or the readings do not give the trim.
    """
    require_a_ship(ship)
    if not isinstance(readings, Mapping):
        raise InputError(
            'Give the readings as a dictionary by the names of the draft marks, for example {"aft": 5.2, "fore": 4.8}.'
        )
    file, values = ship.inner.source.name, {str(k): finite_list(str(k), v).tolist() for k, v in readings.items()}
    marks = marks_read(ship, values, lambda name, message: InputError(f'{file}, the reading of "{name}": {message}'))
    water = waterline_of(ship, marks, lambda message: InputError(f"{file}: {message}"))
    findings = [*ship.findings, *water.findings]
    if density is None:
        message = (
            f"The water density was taken from the ship file, as {ship.density:g} t/m³. Measure it, and give --density."
        )
        findings.append(Finding("density", "warning", message))
    density = ship.density if density is None else water_density(density)
    if kg is None:
        kg, (lcg, tcg) = math.nan, (float(water.centre[0]), math.nan)
        findings += _without_a_kg(ship, water)
    else:
        lcg, tcg, kg = water.plumb_over_b(finite("kg", kg)).tolist()
        if not ship.envelope.bounds[0, 2] <= kg <= max(water.km, ship.envelope.bounds[1, 2]):
            raise InputError(
                f"--kg {kg:g} is below the keel, or above the ship and its metacentre. Give the height of G above the "
                "baseline, in metres."
            )
    return DraftSurvey(
        name=ship.name,
        findings=tuple(dict.fromkeys(findings)),
        displacement=density * water.volume,
        density=density,
        draft=water.draft,
        draft_aft=water.draft + water.trim / 2,
        draft_fwd=water.draft - water.trim / 2,
        trim=water.trim,
        heel=math.degrees(water.attitude.heel),
        hog=water.hog,
        hog_correction=math.nan if math.isnan(water.hog) else density * water.hog_volume,
        lcb=float(water.centre[0]),
        kb=float(water.centre[2]),
        kmt=water.km,
        kg=kg,
        lcg=lcg,
        tcg=tcg,
        mark=tuple(row.name for row in water.rows),
        **frozen(**{key: [getattr(row, key) for row in water.rows] for key in ("reading", "x", "y", "z", "residual")}),
        water=water,
        ship=ship,
    )


def _without_a_kg(ship: Ship, water: ReadWaterline) -> list[Finding]:
    if not (rate := round(water.trim / ship.hull.lpp, 4)):
        return []
    message = (
        f"The LCG was taken as the LCB. At this trim the true LCG lies {abs(rate):g} m further "
        f"{'forward' if rate > 0 else 'aft'} for each metre that G is above B. Give --kg."
    )
    if abs(rate) * (ship.hull.bounds[1, 2] - water.centre[2]) > DOUBTFUL_LCG * ship.hull.lpp:
        return [Finding("no-kg", "warning", message)]
    return [Finding("no-kg", "note", message)]
