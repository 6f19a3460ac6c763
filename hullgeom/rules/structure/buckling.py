"""The buckling of plating between longitudinals, by the method of IACS UR S11. Stresses are in MPa."""

import math

from hullgeom.rules.structure.demands import Demand, GirderDemand, RuleShip
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.plate_lines import lengths_of
from hullgeom.rules.structure.strakes import Strake

CLAUSE = "IACS UR S11"
YOUNGS_MODULUS = 206_000
# This share of a plate's thickness is left after corrosion.
LEFT = 0.9
# The hull girder compresses these evenly from edge to edge.
EVENLY_COMPRESSED = ("bottom", "inner bottom", "deck")


def buckling_factor(edge_ratio: float) -> float:
    """The factor m of a panel whose edges are compressed in this ratio, from 0 to 1."""
    return 8.4 / (edge_ratio + 1.1)


def shear_factor(spacing: float, span: float) -> float:
    """The factor of a panel in shear, for a spacing in mm and a span in m."""
    return 5.34 + 4 * (spacing / (1000 * span)) ** 2


def elastic_stress(factor: float, thickness: float, spacing: float) -> float:
    """The stress at which a panel of an ideal steel would buckle."""
    return 0.9 * factor * YOUNGS_MODULUS * (LEFT * thickness / spacing) ** 2


def critical_stress(elastic: float, yield_stress: float) -> float:
    """The stress at which a panel buckles, by Johnson's correction for yielding."""
    return elastic if elastic <= yield_stress / 2 else yield_stress * (1 - yield_stress / (4 * elastic))


def buckling_of(strake: Strake, ship: RuleShip, girder: GirderDemand, section: GirderSection) -> tuple[Demand, float]:
    """The compression that the hull girder gives a strake, and the stress at which the strake buckles.

    Sagging compresses what is above the neutral axis, and hogging what is below. The worse of the two counts.
    """
    low, high = strake.heights
    cases = (_under(girder.sagging, high, strake, ship, section), _under(girder.hogging, low, strake, ship, section))
    return max(cases, key=lambda case: case[0].value / case[1])


def _under(moment: float, z: float, strake: Strake, ship: RuleShip, section: GirderSection) -> tuple[Demand, float]:
    demand, arm, ratio = Demand(), section.neutral_axis - z, 1.0
    if strake.stiffened_as not in EVENLY_COMPRESSED and arm:
        steepness = (abs(strake.lines[:, 1, 1] - strake.lines[:, 0, 1]) / lengths_of(strake.lines)).min()
        ratio = max(1 - steepness * strake.spacing / 1000 / abs(arm), 0.0)
    factor = demand.step("m", f"m = 8.4/(ψ + 1.1), with ψ = {ratio:.3g}", buckling_factor(ratio))
    formula = f"σE = 0.9 m E (0.9 t/s)², with t = {strake.thickness:g} and s = {strake.spacing:g}"
    elastic = demand.step("elastic", formula, elastic_stress(factor, strake.thickness, strake.spacing), "MPa")
    critical = demand.step("critical", "Critical stress, σc", critical_stress(elastic, ship.yield_stress), "MPa")
    in_shear = elastic_stress(shear_factor(strake.spacing, ship.span), strake.thickness, strake.spacing)
    description = "Critical shear stress, τc, which is not checked"
    demand.step("shear", description, critical_stress(in_shear, ship.yield_stress / math.sqrt(3)), "MPa")
    description = f"Compression in {'hogging' if moment > 0 else 'sagging'}, at z = {z:.4g} m"
    demand.step("required", description, moment * arm / section.inertia / 1000, "MPa")
    return demand, critical
