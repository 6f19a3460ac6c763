"""The GZ curve on a wave, of a bare hull or of a loading condition."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hullgeom.buoyancy.cap_findings import AWASH
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import EquilibriumError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.results import frozen
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.waves import Wave
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.bare_hull import FIX_THE_TRIM, HullLoad
from hullgeom.stability.curve import settled_heel
from hullgeom.stability.large_trim import on_a_large_trim
from hullgeom.stability.onset import immersion_angle
from hullgeom.stability.poising import NOT_AFLOAT, DenseMesh, OnAWave, SlackTank, WaveLoad, heeled
from hullgeom.stability.spreading import dry_side
from hullgeom.stability.wave_caps import clearance_over

# The findings that depend on how the ship floats. Those of still water do not hold on the wave.
OF_THE_POSITION = ("cap-immersed", "large-trim", "sinks", "well")


def of_a_hull(hull: Hull, load: HullLoad, wave: Wave, heels: Floats, still: Collection[Finding]) -> dict[str, Any]:
    """The fields that a wave changes in the curve of a bare hull. `still` has the findings in still water."""
    shell = DenseMesh(hull.vertices, hull.faces, load.density)
    poised = OnAWave(hull, WaveLoad([shell], [], load.displacement, load.displacement * load.cog, load.trim), wave)
    fields = _fields(poised, heels, load.trim, "on the wave", sinks=False)
    _require_levers(hull.name, heels, fields["gz"], "")
    return fields | {"findings": _joined(fields["findings"], still, hull.findings)}


def of_a_condition(
    afloat: Afloat, case: str, trim: float | None, wave: Wave, heels: Floats, still: Collection[Finding]
) -> dict[str, Any]:
    """The same for the condition that `case` names. Only a damaged ship may be left without a lever."""
    hull, load, lost = afloat.ship.envelope, afloat.load, (*afloat.flooded, *afloat.disregarded)
    buoyant = [
        DenseMesh(hull.vertices, hull.faces, load.density),
        *(DenseMesh(space.vertices, space.faces, -load.density * space.permeability) for space in lost),
    ]
    shifting = [liquid.shifting_part for liquid in load.liquids if liquid.shifts]
    tanks = [SlackTank(DenseMesh(part.space.vertices, part.space.faces, part.weight), part.mass) for part in shifting]
    _, moment, fsm = load.held
    poised = OnAWave(hull, WaveLoad(buoyant, tanks, load.mass, np.add(moment, (0, 0, fsm)), trim), wave)
    fields = _fields(poised, heels, trim, f"on the wave in {case}", sinks=afloat.sinks)
    findings, lacking = fields["findings"], heels[np.isnan(fields["gz"])]
    if not afloat.sinks:
        findings += tuple(_on_openings(afloat, poised, heels, f"on the wave in {case}"))
    if not lost:
        _require_levers(afloat.ship.name, heels, fields["gz"], f" in {case}")
    elif len(lacking):
        where = "" if afloat.sinks else f" by the bow or the stern at {fold(f'{heel:g}°' for heel in lacking)}"
        findings += (Finding("sinks", "warning", f"In {case} the ship sinks{where} on the wave, so GZ has no value."),)
    return fields | {"findings": _joined(findings, still, afloat.ship.findings)}


def _fields(poised: OnAWave, heels: Floats, trim: float | None, case: str, *, sinks: bool) -> dict[str, Any]:
    levers, pitches, levels = np.array([NOT_AFLOAT if sinks else poised.at(heel) for heel in heels.tolist()]).T
    upright_share, wave = np.where(np.abs(heels) == 90, np.nan, np.cos(np.radians(heels))), poised.wave
    trims = -np.tan(pitches) * poised.hull.lpp / upright_share
    findings: tuple[Finding, ...] = ()
    if not np.isnan(levers).all():
        worst = np.nanargmax(np.abs(pitches))
        subject, to_check = f"At {heels[worst]:g}° of heel {case} the ship", ("the wave, and the LCG of the weights")
        findings = (*_on_caps(poised, heels, case), *on_a_large_trim(subject, pitches[worst], to_check))
    return {
        "findings": findings,
        "wave": wave.kind,
        "wave_height": wave.height,
        "wave_length": wave.length,
        "wave_crest": wave.crest,
        "poised": None if sinks else poised,
        **frozen(gz=levers, draft=levels / upright_share),
        **frozen(trim=trims if trim is None else np.where(np.isnan(trims), np.nan, trim)),
    }


def _require_levers(name: str, heels: Floats, levers: Floats, case: str) -> None:
    if len(lacking := heels[np.isnan(levers)]):
        raise EquilibriumError(
            f"{name} would trim until it stands on end at {lacking[0]:g}° of heel on the wave{case}. {FIX_THE_TRIM}"
        )


def _joined(
    on_the_wave: tuple[Finding, ...], still: Collection[Finding], of_the_model: Collection[Finding]
) -> tuple[Finding, ...]:
    """The findings that hold for both curves, those on the wave, and last those of still water alone, which say so."""
    alone = [finding for finding in still if finding.code in OF_THE_POSITION and finding not in of_the_model]
    return (
        *(finding for finding in still if finding not in alone),
        *on_the_wave,
        *(replace(finding, message=f"In still water: {finding.message}") for finding in alone),
    )


def _clearance(poised: OnAWave, edge: Floats, heel: float) -> float:
    """How far a cap's edge, or one point, is above the wave at a heel, or NaN where the ship does not float."""
    if math.isnan((position := poised.at(heel)).lever):
        return math.nan
    return clearance_over(heeled(edge, heel), *poised.water(position)) + AWASH * poised.hull.lpp


def _wet_from(poised: OnAWave, edge: Floats, heels: Floats) -> float | None:
    """The heel from which the wave wets an edge, to a tenth of a degree; None if it is dry at all these heels."""
    clearance_at = partial(_clearance, poised, edge)
    clear = np.array([clearance_at(heel) for heel in heels.tolist()])
    return round(immersion_angle(heels, clear, clearance_at), 1) + 0.0 if (clear < 0).any() else None


def _on_openings(afloat: Afloat, poised: OnAWave, heels: Floats, case: str) -> Iterator[Finding]:
    """A note on the first unprotected opening that the wave reaches, and a warning if it may spread the flooding.

    The flooded spaces are those of still water. An opening that leads on from them is tried at the heel of rest there.
    """
    flooded, angles = {space.name for space in afloat.flooded}, list[tuple[float, str]]()
    for opening in afloat.ship.inner.tables.openings:
        point = np.array([opening.at])
        if opening.joins:
            if (dry := dry_side(opening, flooded)) and _clearance(poised, point, settled_heel(afloat) or 0.0) < 0:
                message = (
                    f'"{opening.name}" is under water {case}, but this GZ curve still counts {dry} as dry. Add that '
                    "space to the damage."
                )
                yield Finding("wave-opening", "warning", message)
        elif opening.kind == "unprotected" and opening.space not in flooded:
            sides = (point, point * (1, -1, 1)) if opening.symmetric else (point,)
            angles += [(angle, opening.name) for at in sides if (angle := _wet_from(poised, at, heels)) is not None]
    if angles:
        angle, name = min(angles, key=lambda found: abs(found[0]))
        message = f'"{name}" is under water from heel {angle:g}° {case}. The GZ curve treats the opening as closed.'
        yield Finding("wave-opening", "note", message)


def _on_caps(poised: OnAWave, heels: Floats, case: str) -> Iterator[Finding]:
    """A warning for each cap that the wave wets, and for each well that it keeps from draining."""
    repairs = poised.hull.provenance.repairs
    for cap in repairs.caps:
        if (angle := _wet_from(poised, cap.edge, heels)) is not None:
            message = f"{cap.name} is under water from heel {angle:g}° {case}. {cap.remedy}"
            yield Finding("cap-immersed", "warning", message)
    for floor in repairs.floors:
        if _clearance(poised, floor.edge, 0.0) < 0:
            yield Finding("well", "warning", f"{floor.name} is under water {case}. {floor.remedy}")
