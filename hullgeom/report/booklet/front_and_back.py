"""The booklet's cover, its particulars and its appendices."""

import datetime
import math
from collections.abc import Iterator
from pathlib import Path

from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.core.findings import Finding, counted
from hullgeom.core.output import printable
from hullgeom.geometry.hull import Hull, hull_of
from hullgeom.report import formatting
from hullgeom.report.booklet.document import NOT_APPROVED, Caution, Part, Subheading, Verdicts
from hullgeom.report.booklet.parts import DECIMALS, drawn, picture, prose
from hullgeom.report.booklet.weight_lists import lightship_items, lightship_mass, summed, weight_table
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.plots.ship_portrait import draw_portrait
from hullgeom.report.summary import Summary
from hullgeom.rules.criterion import Status
from hullgeom.ship.model import Ship, inputs_of

# In inches.
PORTRAIT_HEIGHT, HULL_HEIGHT = 3.9, 6.5
CONVENTIONS = (
    "Units are metres, tonnes and degrees. x runs forward, y to port and z up, from the origin of the hull's file. "
    "The draft is the height of the water above z = 0, midway between the perpendiculars. Trim is positive by the "
    "stern, heel to starboard, and a bending moment in hogging."
)


def cover_of(
    model: Hull | Ship, deck: float, maker: str, verdicts: dict[str, Status], findings: list[Finding], missing: int
) -> list[Part]:
    """The picture of the ship, her main particulars, the verdicts, and what the reader must know first."""
    draft = model.inner.tables.summer_draft if isinstance(model, Ship) else None
    paint = -math.inf if draft is None else draft
    parts: list[Part] = [drawn(model.name, lambda figure: draw_portrait(figure, model, paint), PORTRAIT_HEIGHT)]
    parts.append(_lines(_main_particulars(model, deck)))
    if verdicts:
        parts.append(Verdicts(verdicts))
    if missing:
        parts.append(Caution(f"The booklet is not complete: {counted(missing, 'chapter')} could not be made."))
    if warnings := sum(finding.severity == "warning" for finding in findings):
        parts.append(Caution(f"Appendix A has {counted(warnings, 'warning')}. Read it before you use this booklet."))
    made = f"Made by {maker} on {datetime.date.today():%Y-%m-%d}."
    return [*parts, f"{made} {NOT_APPROVED} Neither is the program, which took the rules from unofficial copies."]


def _main_particulars(model: Hull | Ship, deck: float) -> list[tuple[str, float, str]]:
    hull = model if isinstance(model, Hull) else model.hull
    (aft, starboard, keel), (fore, port, _) = hull.bounds.tolist()
    lines = [("Length overall", fore - aft, "m"), ("Length between perpendiculars", hull.lpp, "m")]
    if isinstance(model, Hull):
        return [*lines, ("Breadth overall", port - starboard, "m"), ("Depth overall", deck - keel, "m")]
    lines += [("Breadth, moulded", port - starboard, "m"), ("Depth amidships", deck - model.inner.outside.keel, "m")]
    lightship = lightship_mass(model)
    if (draft := model.inner.tables.summer_draft) is not None:
        displacement = hydrostatics(model, draft).displacement
        lines += [("Summer draft, moulded", draft, "m"), ("Displacement at that draft", displacement, "t")]
        if lightship:
            lines.append(("Deadweight at that draft", displacement - lightship, "t"))
    return [*lines, ("Lightship", lightship, "t")] if lightship else lines


def _lines(lines: list[tuple[str, float, str]]) -> Grid:
    return formatting.listed([(label, formatting.formatted([v], unit, DECIMALS)[0], unit) for label, v, unit in lines])


def particulars_chapter(model: Hull | Ship, deck: float, summary: Summary) -> Iterator[Part]:
    """The dimensions, the conventions, the lightship and the openings."""
    lines = _main_particulars(model, deck)
    lines += [("Aft perpendicular, at x", summary.ap, "m"), ("Forward perpendicular, at x", summary.fp, "m")]
    lines += [("Volume of the closed hull", summary.volume, "m³"), ("Area of the closed hull", summary.area, "m²")]
    if isinstance(model, Hull):
        yield from (_lines(lines), CONVENTIONS)
        return
    file = model.inner.tables
    stated = [("Deadweight, as stated", file.deadweight, "t"), ("Service speed", file.speed, "kn")]
    lines += [(label, value, unit) for label, value, unit in stated if value]
    yield from (_lines([*lines, ("Density of the water", file.density, "t/m³")]), CONVENTIONS)
    if lightship := lightship_items(model):
        yield Subheading("Lightship", is_listed=False)
        yield weight_table(model, lightship, [summed("Lightship", lightship)])
    if file.openings:
        yield Subheading("Openings", is_listed=False)
        records = [
            {"opening": o.name, **dict(zip("xyz", o.at, strict=True)), "kind": o.kind, "on both sides": o.symmetric}
            for o in file.openings
        ]
        yield formatting.table(records, dict.fromkeys(records[0], "") | dict.fromkeys("xyz", "m"), DECIMALS)


def findings_appendix(findings: list[Finding]) -> Iterator[Part]:
    """The warnings and the notes, which are already folded."""
    for severity, title, text in (
        ("warning", "Warnings", "Each of these calls for a look before the results are used."),
        ("note", "Notes", "These say what was assumed or repaired, and what the checks do not cover."),
    ):
        if found := [finding for finding in findings if finding.severity == severity]:
            yield from (Subheading(title, is_listed=False), text)
            yield prose({"Code": (finding.code for finding in found), title[:-1]: (f.message for f in found)})


def inputs_appendix(model: Hull | Ship) -> Iterator[Part]:
    """The checksum of each input, and the picture of the hull that was made of them."""
    if inputs := inputs_of(model):
        yield "The booklet was made from these files. If one of them is changed, its checksum changes too."
        names = GridColumn(("File",), [printable(Path(path).name) for path in inputs], True)
        yield Grid([names, GridColumn(("SHA-256",), [*inputs.values()], True)])
    if isinstance(model, Ship) and not model.inner.source.is_as_in_its_file:
        yield Caution("A program made or changed this ship, so no ship file holds all of it.")
    tracing = (model if isinstance(model, Hull) else model.hull).provenance.tracing
    if not math.isnan(tracing.explained):
        yield (
            f"The hull reproduces {100 * tracing.explained:.1f} % of the curves of its drawing, and "
            f"{100 * tracing.invented:.1f} % of its own lines are not drawn there."
        )
    yield picture(hull_of(model), HULL_HEIGHT)
