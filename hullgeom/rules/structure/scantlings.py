"""`scantlings`: an estimate of the plates and longitudinals that a tanker needs amidships, beside those that it has."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.rules.criterion import ROUNDING, Status, is_complete, overall
from hullgeom.rules.ranges import label
from hullgeom.rules.structure import buckling
from hullgeom.rules.structure.demands import Method
from hullgeom.rules.structure.girder_loads import on_net_scantlings
from hullgeom.rules.structure.girder_section import GirderSection, section_of
from hullgeom.rules.structure.member_checks import StrakeCheck, checks_of
from hullgeom.rules.structure.proposal import proposed
from hullgeom.rules.structure.scantling_doubts import on_the_checks, on_the_layout, on_the_listed_section
from hullgeom.rules.structure.scantling_inputs import METHODS, basis_of, on_idle_keys
from hullgeom.rules.structure.section_layout import SectionLayout, Work
from hullgeom.rules.structure.steel_mass import mass_per_metre
from hullgeom.rules.structure.strakes import SteelOrigin, Strake, built_section, strakes_of
from hullgeom.rules.working import Step, Working
from hullgeom.ship.model import Ship, require_a_ship

UNITS = {"plating": "mm", "longitudinals": "cm³", "buckling": "MPa"}
NOT_COVERED = (
    "Not covered: further load cases, ballast tanks' pressures, the strength of web frames, girders and transverse "
    "bulkheads, shear, the buckling of anything but stiffened plating, fatigue and the ultimate strength."
)


@dataclass(frozen=True, slots=True)
class StrakeRow:
    """A part of a member that has one thickness and one kind of longitudinal. NaN stands where nothing applies."""

    member: str
    plate: str | None
    bottom: float
    top: float
    required: float
    thickness: float
    longitudinals: int
    profile: str | None
    required_modulus: float
    modulus: float
    compression: float
    critical_stress: float
    status: Status


@dataclass(frozen=True, kw_only=True, eq=False)
class Scantlings(Result):
    """An estimate of the scantlings of the midship section, with a row for each requirement.

    The row of a member shows its worst strake. For a plate, `required` includes the corrosion addition. The attribute
    `names` holds the column `name`.
    """

    title = "Scantlings (an estimate)"

    method: str = given("", "Method")
    x: float = given("m", "Station")
    design_hogging_moment: float = given("kN·m", "Design bending moment, hogging")
    design_sagging_moment: float = given("kN·m", "Design bending moment, sagging")
    neutral_axis: float = given("m", "Height of the neutral axis")
    longitudinal_mass: float = given("t/m", "Mass of the longitudinal steel")
    mass_per_metre: float = given("t/m", "Mass with web frames and bulkheads")
    proposed: bool = given("", "All scantlings are proposed")
    passed: bool = given("", "Complete and passed")
    steps: tuple[Step, ...] = given("", "Steps")
    strakes: tuple[StrakeRow, ...] = given("", "Strakes")

    names: tuple[str, ...] = column("", "Requirement", key="name")
    required: Floats = column("", "Required")
    actual: Floats = column("", "Actual")
    unit: tuple[str, ...] = column("", "Unit")
    reserve: Floats = column("%", "Margin, as a share of the required value")
    status: tuple[Status, ...] = column("", "Status")
    origin: tuple[str, ...] = column("", "Where the actual value comes from")
    detail: tuple[str | None, ...] = column("", "Plate or profile")
    clause: tuple[str, ...] = column("", "Clause")

    layout: SectionLayout = field(repr=False)
    checks: tuple[tuple[StrakeCheck, Status], ...] = field(repr=False)


def scantlings(ship: Ship, *, propose: bool = False, given: Mapping[str, Any] | None = None) -> Scantlings:
    """Estimate the plates and longitudinals that a tanker needs amidships, and compare the ship's with them.

    Args:
        ship: A ship whose cargo tanks have `cargo = true`.
        propose: Propose all scantlings, whatever the ship has. This is also done for a ship that has none.
        given: Values that override the keys of `[scantlings]` in the ship file.

    Raises:
        InputError: An input is missing, or no method suits the ship and none is named.
    """
    require_a_ship(ship)
    work = Working(ship, "scantlings", ship.inner.tables.scantlings, given)
    name, method, layout, spacing = basis_of(work)
    strakes = strakes_of(work, layout, spacing, afresh=propose)
    work.findings += (*on_the_layout(layout), *on_idle_keys(work, name))
    listed = None if propose else _listed_section(work, layout.x)
    is_a_proposal = listed is None and all(s.origin == s.profile_origin == "proposed" for s in strakes)
    strakes, section = proposed(strakes, method, layout.shell, listed)

    def status_of(*, is_met: bool, origin: str) -> Status:
        """What is proposed for a ship that has other scantlings of its own is not the ship's, and does not pass."""
        if not is_met:
            return "fail"
        return "not-evaluated" if origin == "proposed" and not is_a_proposal else "pass"

    checks = [(c, status_of(is_met=c.is_met, origin=c.origin)) for c in checks_of(strakes, method, section)]
    origin = "listed" if listed else _origin_of_the_girder(strakes)
    _note_the_section(work, section, origin)
    girder = {
        "deck modulus": (method.girder.modulus, section.deck_modulus, "m³"),
        "keel modulus": (method.girder.modulus, section.keel_modulus, "m³"),
        "inertia": (method.girder.inertia, section.inertia, "m⁴"),
    }
    rows: list[dict[str, Any]] = []
    for requirement, (required, actual, unit) in girder.items():
        status = status_of(is_met=actual >= required * (1 - ROUNDING), origin=origin)
        row = _row(requirement, required, actual, unit, status)
        rows.append(row | {"origin": origin, "detail": None, "clause": method.clause})
    if name == "csr-2006":
        work.findings += on_net_scantlings(min(actual / required for required, actual, _ in girder.values()))
    rows += _member_rows(work, method, checks)
    along, whole = mass_per_metre(work, layout, strakes, method.ship.span, listed)

    work.findings += on_the_checks([check for check, _ in checks], method, ship.inner.tables.steel_density)
    if listed:
        work.findings += on_the_listed_section(listed, built_section(strakes, layout.shell))
    work.findings += _on_the_proposals(rows, is_a_proposal=is_a_proposal)
    estimate = label(f"{METHODS[name].source}. It does not replace a check by a classification society")
    return Scantlings(
        name=ship.name,
        findings=(*ship.findings, *dict.fromkeys(work.findings), Finding("not-covered", "note", NOT_COVERED), estimate),
        method=name,
        x=layout.x,
        design_hogging_moment=method.girder.hogging,
        design_sagging_moment=method.girder.sagging,
        neutral_axis=section.neutral_axis,
        longitudinal_mass=along,
        mass_per_metre=whole,
        proposed=is_a_proposal,
        passed=overall(row["status"] for row in rows) == "pass" and is_complete(work.findings),
        steps=work.steps(),
        strakes=_strake_rows(checks),
        layout=layout,
        checks=tuple(checks),
        **columns_of(rows),
    )


def _listed_section(work: Work, x: float) -> GirderSection | None:
    """The section of `midship`, if the ship file lists members for that."""
    table = work.ship.inner.tables.midship
    if not table.members:
        return None
    midship = Working(work.ship, "midship", table, None)
    section = section_of(midship, x)
    work.findings += midship.findings
    return section


def _origin_of_the_girder(strakes: list[Strake]) -> SteelOrigin:
    origins = {strake.origin for strake in strakes if len(strake.lines) and strake.effective}
    origins |= {strake.profile_origin for strake in strakes if len(strake.longitudinals)}
    return "proposed" if "proposed" in origins else "measured"


def _note_the_section(work: Work, section: GirderSection, origin: str) -> None:
    work.clause = "Section, as [midship] lists it" if origin == "listed" else "Section, from its members"
    work.step("area", "Sectional area of the hull girder", section.area, "m²")
    work.step("neutral_axis", "z of the neutral axis", section.neutral_axis, "m")
    work.step("inertia", "Moment of inertia about the neutral axis, I", section.inertia, "m⁴")


def _row(name: str, required: float, actual: float, unit: str, status: Status) -> dict[str, Any]:
    reserve = 100 * (actual / required - 1) if required > 0 else math.nan
    values = {"required": float(required), "actual": float(actual), "unit": unit, "reserve": float(reserve)}
    return {"names": name, **values, "status": status}


def _member_rows(work: Work, method: Method, checks: list[tuple[StrakeCheck, Status]]) -> list[dict[str, Any]]:
    """A row for the worst strake under each requirement, whose steps are noted."""
    by_name, rows = defaultdict[str, list[tuple[StrakeCheck, Status]]](list), []
    for check, status in checks:
        by_name[check.name].append((check, status))
    for name, found in by_name.items():
        status = overall(status for _, status in found)
        worst = max((check for check, its in found if its == status), key=lambda check: check.usage)
        clause, strake = buckling.CLAUSE if worst.kind == "buckling" else method.clause, worst.strake
        work.clause = f"{clause}, {name}"
        for key, description, value, unit, source in worst.demand.steps:
            work.step(f"{name}.{key}", description, value, unit, source)
        detail = _profile_name(strake) if worst.kind == "longitudinals" else _plate_name(strake)
        row = _row(name, worst.demand.value, worst.actual, UNITS[worst.kind], status)
        rows.append(row | {"origin": worst.origin, "detail": detail, "clause": clause})
    return rows


def _plate_name(strake: Strake) -> str | None:
    return strake.plate.name if strake.plate and strake.origin == "measured" else None


def _profile_name(strake: Strake) -> str | None:
    return strake.profile.name if strake.profile and strake.is_stiffened else None


def _strake_rows(checks: list[tuple[StrakeCheck, Status]]) -> tuple[StrakeRow, ...]:
    values = defaultdict[Strake, dict[str, tuple[float, float]]](dict)
    statuses = defaultdict[Strake, list[Status]](list)
    for check, status in checks:
        values[check.strake][check.kind] = check.demand.value, check.actual
        statuses[check.strake].append(status)
    none = math.nan, math.nan
    return tuple(
        StrakeRow(
            strake.member,
            _plate_name(strake),
            *strake.heights,
            *kinds["plating"],
            len(strake.longitudinals),
            _profile_name(strake),
            *kinds.get("longitudinals", none),
            *kinds.get("buckling", none),
            overall(statuses[strake]),
        )
        for strake, kinds in values.items()
    )


def _on_the_proposals(rows: list[dict[str, Any]], *, is_a_proposal: bool) -> list[Finding]:
    if is_a_proposal:
        message = "All plates and longitudinals are proposed. To adopt them, list them under [[scantlings.members]]."
        return [Finding("proposed", "note", message)]
    lacking = [row["names"] for row in rows if row["origin"] == "proposed" and row["unit"] in ("mm", "cm³")]
    if not lacking:
        return []
    message = (
        f"The ship has no scantlings for all or a part of: {fold(lacking, len(lacking))}. The values shown for them "
        "are proposals, so the check is not complete. Give them under [[scantlings.members]]."
    )
    return [Finding("proposed", "warning", message)]
