"""Warnings of what a check of scantlings rests on, where that may flatter the ship."""

from hullgeom.core.findings import Finding, fold
from hullgeom.rules.criterion import ROUNDING, not_applied
from hullgeom.rules.structure.demands import Method
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.member_checks import StrakeCheck

# A given load that is under this share of the ship's own is warned of.
LOW_LOAD = 0.99
# The section of the members is simpler than a listed one, and may have this share of its modulus.
SAME_SECTION = 0.9
LIGHTEST_STEEL = 7.0  # t/m³


def on_the_checks(checks: list[StrakeCheck], method: Method, steel_density: float) -> list[Finding]:
    """Warnings of given loads, panels and thicknesses that the ship does not bear out, and of doubtful passes."""
    low, narrow, thinner, doubtful = {}, {}, dict[str, float](), {}
    for check in sorted(checks, key=lambda check: check.demand.own_load or 0):
        strake, demand = check.strake, check.demand
        if demand.load and demand.own_load and demand.load < LOW_LOAD * demand.own_load:
            low[strake.stiffened_as] = f"{strake.stiffened_as} {demand.load:g} against {demand.own_load:.4g}"
        if strake.is_stiffened and strake.panel < strake.spacing:
            narrow[strake.stiffened_as] = f"{strake.stiffened_as} {strake.panel:g} against {strake.spacing:g}"
        if strake.plate and strake.plate.thickness < strake.thickness:
            thinner[strake.member] = min(strake.plate.thickness, thinner.get(strake.member, strake.thickness))
        if check.is_met and check.usage * demand.doubt > 1 + ROUNDING:
            doubtful[check.name] = f"{strake.stiffened_as} {demand.value * demand.doubt:.4g} against {check.actual:.4g}"
    messages = {
        "given-load": (
            [*low.values()],
            f"Given loads are less than those at the member's lowest point, in {method.load_unit}: {{}}. "
            "Leave them out, and the greater are used.",
        ),
        "narrow-panel": (
            [*narrow.values()],
            "Panels are narrower than the longitudinals' spacing, in mm: {}. That holds only if frames lie between the "
            "webs. If none do, leave out the key panel.",
        ),
        "thinner-plates": (
            [f"{member} {thickness:g}" for member, thickness in thinner.items()],
            "The ship's [[plates]] are thinner than the thicknesses that were given and checked, in mm: {}. "
            "Leave out the key thickness, and the plates are checked.",
        ),
        "doubtful-factor": (
            [*doubtful.values()],
            "The thesis's factors for longitudinals are in doubt. With the rule's own, these may need more than they "
            "have, in cm³: {}. Look each factor up, and give it for its member.",
        ),
    }
    findings = [Finding(code, "warning", text.format(fold(items))) for code, (items, text) in messages.items() if items]
    plates = (check.strake.plate for check in checks if check.strake.plate)
    if light := [plate.name for plate in plates if (plate.density or steel_density) < LIGHTEST_STEEL]:
        findings.append(not_applied("A rule for another metal", f"by their density, {fold(light)} are not of steel."))
    return findings


def on_the_listed_section(listed: GirderSection, built: GirderSection) -> list[Finding]:
    """A warning if the plates and longitudinals that were checked make a much weaker girder than the listed one."""
    claimed, found = (min(section.deck_modulus, section.keel_modulus) for section in (listed, built))
    if found >= SAME_SECTION * claimed:
        return []
    message = (
        f"The members under [midship] have a modulus of {claimed:.4g} m³, which was checked. The plates and "
        f"longitudinals of this table make only {found:.4g}. See that the two describe one ship."
    )
    return [Finding("section-differs", "warning", message)]
