"""A hull with a solid load and no spaces, floated at given heels."""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.cap_findings import clearances, findings_at, upward
from hullgeom.buoyancy.hydrostatics import on_exactness
from hullgeom.buoyancy.kernels.floating import (
    HEIGHT,
    LIGHTEST,
    OUTCOME,
    PITCH,
    UPENDS,
    float_at_heels,
)
from hullgeom.buoyancy.kernels.plain_cut import on_the_hull
from hullgeom.core.arguments import finite, finite_list
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import EquilibriumError, InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.provenance import Cap
from hullgeom.stability.large_trim import on_a_large_trim
from hullgeom.stability.onset import immersion_angle

# A load may exceed the whole hull's displacement by this share, which is rounding.
FULL_BY_ROUNDING = 1e-12
# A floating position usually takes so many cuts.
CUTS_FOR_A_HEEL = 3
FIX_THE_TRIM = "Check the centre of gravity, or fix the trim (--trim)."


class HullLoad(NamedTuple):
    """A mass with its centre, and how to float it. A trim of None is free."""

    displacement: float
    density: float
    cog: Floats
    trim: float | None
    exact: bool


def heels_as_an_array(heels: Numbers) -> Floats:
    """The checked heels. The array is read-only, so that the kernel is compiled for one type alone."""
    angles = finite_list("heel", heels)
    if (largest := max(map(abs, angles.tolist()))) > 180:
        raise InputError(f"A heel of {largest:g}° is out of range. Give heels from -180 to 180 degrees.")
    angles.setflags(write=False)
    return angles


def positions_at(hull: Hull, load: HullLoad, heels: Floats) -> Floats:
    """The columns of `float_at_heels` for each heel, even where the hull does not float."""
    volume = min(load.displacement / load.density, hull.volume)
    fixed_trim = math.nan if load.trim is None else finite("trim", load.trim)
    solve = on_the_hull(float_at_heels, hull, CUTS_FOR_A_HEEL * len(heels))
    return solve(volume, load.cog, heels, fixed_trim, hull.ap, hull.fp)


def floating_at(hull: Hull, load: HullLoad, heels: Floats, remedy: str = FIX_THE_TRIM) -> Floats:
    """The columns of `float_at_heels` for each heel, or an error if the hull does not float at one of them."""
    displacement, density, cog, trim, exact = load
    most = hull.volume * density
    if not LIGHTEST * most <= displacement <= most * (1 + FULL_BY_ROUNDING):
        fault = "cannot float" if displacement > most else "has almost no draft at"
        raise EquilibriumError(
            f"{hull.name} {fault} {displacement:.8g} t: fully immersed it displaces {most:.8g} t. "
            "Check the units (--units) and the displacement."
        )
    found = positions_at(hull, load, heels)
    if exact and hull.patches and not found[OUTCOME].any():
        from hullgeom.stability.refinement import refined

        found = refined(hull, found, displacement / density, cog, heels, math.nan if trim is None else float(trim))
    if np.count_nonzero(found[OUTCOME]):
        first = np.flatnonzero(found[OUTCOME])[0]
        fault = (
            ("would trim until it stands on end") if found[OUTCOME, first] == UPENDS else "reached no floating position"
        )
        raise EquilibriumError(
            f"{hull.name} {fault} at {heels[first]:g}° of heel, with {displacement:.8g} t at x = {cog[0]:g}, "
            f"z = {cog[2]:g} m. The hull runs from x = {hull.bounds[0, 0]:.5g} to {hull.bounds[1, 0]:.5g} m. "
            f"{remedy}"
        )
    return found


def findings_of(hull: Hull, loads: list[HullLoad], heels: Floats, found: Floats) -> tuple[Finding, ...]:
    """The hull's findings, and those on its positions. The rows run through the same heels for each load."""

    def onset(cap: Cap, clear: Floats) -> str:
        def clearance_at(heel: float) -> float:
            there = positions_at(hull, loads[worst], heels_as_an_array(heel))
            return float(clearances(hull, cap, there[HEIGHT], upward(math.radians(heel), there[PITCH]))[0])

        rows = len(heels) // len(loads)
        worst = int(np.lexsort((clear, np.abs(heels), clear >= 0))[0]) // rows
        angle = immersion_angle(heels[:rows], clear.reshape(-1, rows)[worst], clearance_at)
        return f"from heel {round(angle, 1) + 0.0:g}°" + (
            f" at {loads[worst].displacement:g} t" if len(loads) > 1 else ""
        )

    findings = hull.findings
    if hull.provenance.repairs.caps or hull.provenance.repairs.floors:
        findings = findings_at(hull, found[HEIGHT], upward(np.radians(heels), found[PITCH]), onset)
    worst = np.abs(found[PITCH]).argmax()
    subject = f"At {heels[worst]:g}° of heel the ship"
    findings += on_a_large_trim(subject, found[PITCH, worst], "the LCG, or the trim if you have fixed it")
    return findings + on_exactness(hull, loads[0].exact)
