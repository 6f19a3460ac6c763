"""Findings on a hull's size: the unit that was assumed, and a size or proportions that no ship has."""

from dataclasses import replace

from hullgeom.core.findings import Finding
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import METRES_PER, FileAxes
from hullgeom.geometry.closed_model import ClosedModel, MadeOf
from hullgeom.geometry.hull import Hull

# No ship is longer than this, and no model shorter, in metres.
LONGEST, SHORTEST = 600.0, 0.1
# From so many millimetres a hull is worth printing, so that its figures suit a model as well as a ship.
SHORTEST_PRINT = 50.0
# A hull of curves that is this many times wider or deeper than it is long lies across the axes, or has mixed units.
STUBBIEST = 1.5
# A table gives a ship, and never a spar or a raft. Its breadth is within these shares of its length, and its depth
# within these of its breadth. A rowing eight has 0.03 of its length, and a catamaran's hull 3 times its breadth.
TABLE_BREADTH, TABLE_DEPTH = (0.02, 1.0), (1 / 16, 4.0)


def with_the_size(hull: Hull, model: ClosedModel, options: LoadOptions, *, is_a_file: bool) -> list[Finding]:
    """The model's findings, with one that gives the size if that is implausible or rests on an assumed unit."""
    length, breadth, depth = size = (hull.bounds[1] - hull.bounds[0]).tolist()
    measures = f"{length:.5g} m long, {breadth:.5g} m wide and {depth:.5g} m deep"
    findings, is_assumed = list(model.findings), is_a_file and options.units is None and model.unit is None
    if SHORTEST <= max(size) <= LONGEST:
        remedy = _on_the_proportions(length, breadth, depth, model.source)
    else:
        remedy = _on_other_units(max(size), model, options)

    on_the_unit = [k for k, finding in enumerate(findings) if finding.code in ("units", "scale")]
    if is_assumed and on_the_unit:  # The reader has said how it read the file, but could not know the size.
        said = findings[on_the_unit[0]]
        message = f"{said.message} As read, the hull is {measures}. {remedy}".rstrip()
        findings[on_the_unit[0]] = replace(said, message=message, severity="warning" if remedy else said.severity)
        return findings
    if is_assumed and model.source != MadeOf.SHEET:
        scaled = "" if options.scale == 1 else f" and scaled by {options.scale:g}"
        opening = f"The file names no unit, so it was read in metres{scaled}. That makes the hull {measures}."
        if not remedy:
            return [*findings, _on_a_plausible_size(opening, max(size), model.source, options)]
    else:
        opening = f"The hull is {measures}."
    return [*findings, Finding("units", "warning", f"{opening} {remedy}")] if remedy else findings


def _on_a_plausible_size(opening: str, longest: float, source: MadeOf, options: LoadOptions) -> Finding:
    if source == MadeOf.FACES and options.scale == 1 and longest >= SHORTEST_PRINT:
        message = f"{opening} If it is a model for 3D printing, of {longest:.5g} mm, give --units mm."
        return Finding("units", "note", message)
    return Finding("no-unit", "note", f"{opening} If the file is in another unit, give --units.")


def _on_other_units(longest: float, model: ClosedModel, options: LoadOptions) -> str:
    """The remedy for an impossible size, with each unit that would make it a possible one."""
    named = "" if model.unit is None else f"The file gives its unit as {model.unit:g} m. "
    fault = f"{named}{'No ship is so large' if longest > LONGEST else 'No model is so small'}."
    figure = longest / (FileAxes.of(options).unit or model.unit or 1.0)
    sizes = {unit: figure * metres for unit, metres in METRES_PER.items() if SHORTEST <= figure * metres <= LONGEST}
    if not sizes or model.source == MadeOf.SHEET:
        return f"{fault} Check --units and --scale."
    others = ", ".join(f"{size:.5g} m with --units {unit}" for unit, size in sizes.items())
    return f"{fault} If the file is in another unit, give --units. The hull would measure {others}."


def _on_the_proportions(length: float, breadth: float, depth: float, source: MadeOf) -> str:
    """The remedy for a lofted hull's proportions, if they need one. Those of a model are judged with its attitude."""
    is_a_table = source == MadeOf.TABLE
    if is_a_table and breadth > TABLE_BREADTH[1] * length:
        return (
            "It is wider than long. If its stations are only numbered, give --lpp or --stations-at. "
            "Otherwise check the units (--units) and the axes (--forward)."
        )
    if source != MadeOf.FACES and max(breadth, depth) > STUBBIEST * length:
        return "Check the axes (--forward, --up) and that x, y and z are in the same unit."
    if is_a_table and breadth < TABLE_BREADTH[0] * length:
        return (
            "That is too narrow for a ship. Check --lpp, and that the offsets are lengths in the unit of x (--units)."
        )
    if is_a_table and not TABLE_DEPTH[0] <= depth / breadth <= TABLE_DEPTH[1]:
        return (
            f"That is too {'deep' if depth > breadth else 'shallow'} for a ship. If its waterlines are only numbered, "
            "give their heights with --waterlines-at. Otherwise check the unit of the heights."
        )
    return ""
