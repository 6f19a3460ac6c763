"""The choice of a method of scantlings for a ship, and the figures that the method starts from."""

from typing import NamedTuple

from hullgeom.core.findings import Finding, fold
from hullgeom.rules.criterion import not_applied
from hullgeom.rules.structure.abs_rules import AbsRules
from hullgeom.rules.structure.common_rules import CommonRules
from hullgeom.rules.structure.demands import Method, RuleShip
from hullgeom.rules.structure.girder_loads import LONGEST, on_the_station, rule_dimensions
from hullgeom.rules.structure.girder_section import depth_at
from hullgeom.rules.structure.section_layout import SectionLayout, Work, cargo_spaces, layout_of, station_in_a_tank
from hullgeom.rules.structure.strakes import PARTS_OF, STIFFENED
from hullgeom.rules.working import at_draft, moulded, summer_draft
from hullgeom.ship.loads import fill_keys
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.steel import MILD_STEEL, SPANS, ScantlingMethod

# What [midship] gives of these holds here too, unless it is given again.
SHARED_KEYS = ("x", "length", "breadth", "depth", "cb", "hogging_moment", "sagging_moment")
# Frames that are closer than so many metres are not all web frames.
CLOSEST_WEBS = 1.5
# A given figure that differs from the measured one by more than this share is probably a slip.
FAR_OFF = 0.1


class MethodRange(NamedTuple):
    """A method, the lengths that it was made for, and the keys that only it takes."""

    rules: type[CommonRules | AbsRules]
    shortest: float
    longest: float
    source: str
    keys: tuple[str, ...]


METHODS: dict[ScantlingMethod, MethodRange] = {
    "csr-2006": MethodRange(
        CommonRules,
        150,
        LONGEST,
        "S. Bafaloukos's reading of the common structural rules of 2006",
        ("roll", "accelerations", "deck_pressure", "design_draft", "bilge_radius", "pressure"),
    ),
    "abs-small": MethodRange(AbsRules, 61, 90, "A. Papanaklis's reading of ABS's rules", ("head", "aspect")),
}


class Basis(NamedTuple):
    """The method for a ship, its section, and the spacing of its longitudinals in mm."""

    name: ScantlingMethod
    method: Method
    layout: SectionLayout
    spacing: float


def basis_of(work: Work) -> Basis:
    """Measure a ship, and choose its method. One that no method was made for is refused, unless one is named."""
    ship, work.clause = work.ship, "Ship"
    shared = ship.inner.tables.midship.model_dump(include=set(SHARED_KEYS), exclude_none=True)
    work.inputs = work.inputs.model_copy(update={k: v for k, v in shared.items() if getattr(work.inputs, k) is None})
    x = work.input("x", "Station: amidships, or in the nearest cargo tank", "m", lambda: station_in_a_tank(ship))
    work.findings += on_the_station(ship, x)
    depth = depth_at(work, x)
    draft = work.input("draft", "Scantling draft, T; by default the summer draft", "m", lambda: summer_draft(ship))
    work.require_afloat(draft, depth)
    length, breadth, cb = rule_dimensions(work, lambda: draft)
    strake_width = work.step("strake_width", "Width of keel and sheer strake, 800 + 5 L", 800 + 5 * length, "mm")
    name = _method_for(work, length)
    layout = layout_of(work, x, strake_width / 1000)
    _require_its_kind_of_ship(work, name, layout)
    spacing = work.input("spacing", "Spacing of the longitudinals, s", "mm", lambda: None)
    span = work.input("span", "Span between web frames, l", "m", lambda: _span(work, x))
    yield_stress = work.input("yield_stress", "Yield stress, σy", "MPa", lambda: MILD_STEEL, "rule")
    figures = RuleShip(length, breadth, depth, draft, cb, span, yield_stress)
    _warn_of_slips(work, layout, figures)
    return Basis(name, METHODS[name].rules(work, figures, layout), layout, spacing)


def on_idle_keys(work: Work, name: ScantlingMethod) -> list[Finding]:
    """A warning of the keys that the method, or their member, does not take."""
    foreign = {key for other, method in METHODS.items() if other != name for key in method.keys}
    idle = sorted(foreign & work.inputs.model_dump(exclude_none=True).keys())
    stiffened = (*STIFFENED, *PARTS_OF)
    for entry in work.inputs.members:
        unusable = foreign if entry.name in stiffened else foreign | {"profile", "modulus", "factor", "head"}
        idle += [f"{key} of {entry.name}" for key in entry.model_dump(exclude_none=True) if key in unusable]
    if not idle:
        return []
    return [
        Finding(
            "unused-keys",
            "warning",
            f"The method {name} does not use {fold(idle)}. Delete each such key, or move it to a member that uses it.",
        )
    ]


def _method_for(work: Work, length: float) -> ScantlingMethod:
    fitting = [name for name, method in METHODS.items() if method.shortest <= length <= method.longest]
    if (name := work.inputs.method or next(iter(fitting), None)) is None:
        ranges = " and ".join(f"{name} for {m.shortest:g} to {m.longest:g} m" for name, m in METHODS.items())
        remedy = "Check the given length, or name" if work.inputs.length else "Name"
        message = (
            f"no method covers a rule length of {length:.4g} m: there are {ranges}. {remedy} a method to use it anyway."
        )
        raise work.ship.inner.source.error(("scantlings", "method"), message)
    if name not in fitting:
        reason = f"{name} is for {METHODS[name].shortest:g} to {METHODS[name].longest:g} m, and L is {length:.4g} m."
        work.findings.append(not_applied("A rule for a ship of this length", reason))
    return name


def _require_its_kind_of_ship(work: Work, name: ScantlingMethod, layout: SectionLayout) -> None:
    """Refuse a ship that is no tanker, or under the common rules no double-hull one; or warn, if a method is named."""
    kind = work.ship.inner.tables.weights.type
    if kind not in (None, "tanker"):
        reason = f"{name} is for tankers, and the type under [weights] is {kind}."
    elif kind is None and not _carries_liquids(work.ship):
        reason = f"{name} is for tankers, and no cargo space has a density or holds a liquid."
    elif name == "csr-2006" and layout.cargo_touches_the_shell:
        reason = f"{name} is for a double hull, and a cargo tank reaches the shell at x = {layout.x:g} m."
    else:
        return
    if work.inputs.method is None:
        raise work.ship.inner.source.error(("scantlings", "method"), f"{reason} Name the method to use it anyway.")
    work.findings.append(not_applied("A rule for this kind of ship", reason))


def _carries_liquids(ship: Ship) -> bool:
    filled = {name for condition in ship.inner.tables.conditions for name in fill_keys(condition.fill, ship.spaces)}
    tables = (space.inner.table for space in cargo_spaces(ship))
    return any(table.density or table.use == "liquid-cargo" or table.name in filled for table in tables)


def _warn_of_slips(work: Work, layout: SectionLayout, figures: RuleShip) -> None:
    """Warn of given figures that cannot be this ship's, and of a scantling draft under its summer draft."""
    ship, shell, inputs, draft = work.ship, layout.shell, work.inputs, figures.draft
    measured = {
        "length": ship.hull.lpp,
        "breadth": shell.breadth,
        "depth": shell.depth,
        "cb": at_draft(work, moulded(ship), draft).volume / (ship.hull.lpp * shell.breadth * draft),
        "bilge_radius": shell.bilge_radius,
    }
    far = [
        f"{key} is {given:g}, but the ship has {own:.4g}"
        for key, own in measured.items()
        if (given := getattr(inputs, key)) and abs(given - own) > FAR_OFF * own
    ]
    webs = (ship.inner.frames.spacing_at(layout.x) or 0) * (inputs.web_frames or 1)
    if figures.span < (1 - FAR_OFF) * webs:
        far.append(f"span is {figures.span:g} m, but the frame table gives {webs:.4g} m")
    if draft < (summer := summer_draft(ship) or 0) - layout.gap:
        far.append(f"draft is {draft:g} m, but the summer draft is {summer:.4g} m")
    if far:
        work.warn(
            "dimension-differs",
            f"The given {'; the given '.join(far)}. Correct the value, or delete it to have it measured.",
        )


def _span(work: Work, x: float) -> float | None:
    if (frames := work.ship.inner.frames.spacing_at(x)) is None:
        return None
    count = work.inputs.web_frames
    if count is None and frames < CLOSEST_WEBS:
        raise work.missing(
            "web_frames", f"the number of frame spaces between web frames, since the frames are only {frames:g} m apart"
        )
    if (span := frames * (count or 1)) > SPANS[1]:
        message = (
            f"the web frames would be {span:g} m apart, with frames at {frames:g} m. Correct it, or give the span."
        )
        raise work.ship.inner.source.error(("scantlings", "web_frames"), message)
    return span
