"""Warnings of what a check of scantlings rests on, where that may flatter the ship."""

import shapely

from hullgeom.core.findings import Finding, fold
from hullgeom.rules.criterion import ROUNDING, not_applied
from hullgeom.rules.structure.demands import Method
from hullgeom.rules.structure.girder_section import LOPSIDED, GirderSection
from hullgeom.rules.structure.inner_members import LEVEL
from hullgeom.rules.structure.member_checks import StrakeCheck
from hullgeom.rules.structure.plate_lines import left_of, lengths_of
from hullgeom.rules.structure.section_layout import SectionLayout

# A given load that is under this share of the ship's own is warned of.
LOW_LOAD = 0.99
# The section of the members is simpler than a listed one, and may have this share of its modulus.
SAME_SECTION = 0.9
# A shell that is hollow by more than this share of the breadth has a fitting or a recess.
HOLLOW = 5e-3
# Tank tops that are wider than this share of the breadth are a deck, and no ledge or stool.
SECOND_DECK = 0.25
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
        if strake.plate and strake.origin == "given" and strake.plate.thickness < strake.thickness:
            thinner[strake.member] = min(strake.plate.thickness, thinner.get(strake.member, strake.thickness))
        if check.is_met and check.usage * demand.doubt > 1 + ROUNDING:
            doubtful[check.name] = f"{strake.stiffened_as} {demand.value * demand.doubt:.4g} against {check.actual:.4g}"
    messages = {
        "given-load": (
            [*low.values()],
            f"Some given loads are less than those computed at the member's lowest point, in {method.load_unit}: {{}}. "
            "Delete the given loads to use the computed ones.",
        ),
        "narrow-panel": (
            [*narrow.values()],
            "Panels are narrower than the longitudinals' spacing, in mm: {}. That holds only if frames lie between the "
            "web frames. If there are none, delete the key panel.",
        ),
        "thinner-plates": (
            [f"{member} {thickness:g}" for member, thickness in thinner.items()],
            "The ship's [[plates]] are thinner than the thicknesses that were given and checked, in mm: {}. Delete the "
            "key thickness to have the plates checked instead.",
        ),
        "doubtful-factor": (
            [*doubtful.values()],
            "Some factors for longitudinals, taken from a thesis, may differ from the rule's. With the rule's factors, "
            "these members may need more section modulus than they have, in cm³: {}. Look up each factor in the rule, "
            "and give it as the member's factor.",
        ),
    }
    findings = [Finding(code, "warning", text.format(fold(items))) for code, (items, text) in messages.items() if items]
    plates = (check.strake.plate for check in checks if check.strake.plate and check.strake.origin != "proposed")
    if light := [plate.name for plate in plates if (plate.density or steel_density) < LIGHTEST_STEEL]:
        findings.append(not_applied("A rule for another metal", f"by their density, {fold(light)} are not of steel."))
    return findings


def on_the_listed_section(listed: GirderSection, built: GirderSection) -> list[Finding]:
    """A warning if the plates and longitudinals that were checked make quite another girder than the listed one."""
    claimed, found = (min(section.deck_modulus, section.keel_modulus) for section in (listed, built))
    if min(found, claimed) >= SAME_SECTION * max(found, claimed):
        return []
    message = (
        f"The members under [midship] have a modulus of {claimed:.4g} m³, which was checked. The plates and "
        f"longitudinals of this table give {found:.4g} m³. Check that the list is complete, and that both describe the "
        "same ship."
    )
    return [Finding("section-differs", "warning", message)]


def on_the_layout(layout: SectionLayout) -> list[Finding]:
    """Warnings of a section that is not that of a plain tanker, whose members may therefore be measured wrongly."""
    shell, doubts, findings = layout.shell, [], []
    below = shapely.clip_by_rect(shell.region, -shell.breadth, shell.keel - 1, shell.breadth, shell.deck - layout.gap)
    corners = shapely.points(shapely.get_coordinates(below))
    hollows = shapely.distance(below.convex_hull.boundary, corners)
    if hollows.max(initial=0) > HOLLOW * shell.breadth:
        y, z = shapely.get_coordinates(corners)[hollows.argmax()]
        reason = (
            f"the shell has a fitting or a recess at y = {y:.3g}, z = {z:.3g}. It counts as plating, and can make the "
            "measured depth and bilge radius wrong. Give a hull without it, or another x."
        )
        findings.append(not_applied("A rule for a section with a fitting or a recess", reason))
    tops = (line.ends for line in layout.lines if len(line.tanks) == 1 and left_of(line.ends)[1] > LEVEL)
    if (width := sum(float(lengths_of(top)) for top in tops)) > SECOND_DECK * shell.breadth:
        doubts.append(
            f"The cargo tanks end below the deck, so {width:.3g} m of a second deck count in the hull girder and the "
            "steel mass. If there is none, let the tanks reach the deck."
        )
    if abs(offset := layout.cargo.centroid.x - shell.region.centroid.x) > LOPSIDED * shell.breadth:
        doubts.append(
            f"The cargo tanks have their centre {abs(offset):.3g} m off the centreline. If a tank is missing, add it, "
            "or give it cargo = true."
        )
    findings += [Finding("odd-section", "warning", doubt) for doubt in doubts]
    if high := [tank.space.name for tank in layout.tanks if tank.top > shell.region.bounds[3] + layout.gap]:
        reason = (
            f"{fold(high)} reach above the hull, and only the hull's own section is checked. Model the trunk as a part "
            "of the hull."
        )
        findings.append(not_applied("A rule for a trunk among the superstructures", reason))
    return findings
