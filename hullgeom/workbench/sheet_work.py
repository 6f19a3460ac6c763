"""The open drawing: tracing it, and taking a correction as a new marked file."""

from dataclasses import replace
from pathlib import Path

from hullgeom.converters.lines_plan.read.overlay import marks_of
from hullgeom.core.arrays import Floats
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.hull import Hull
from hullgeom.io.corrections import Marking
from hullgeom.io.tracing import TracedSheet, traced
from hullgeom.workbench.open_file import OpenFile, Whereabouts

# A marked drawing holds only the chosen curves, and these options would set its layers aside.
SETTLED_BY_THE_LAYERS = (
    "layers",
    "skip_layers",
    "window",
    "centreline",
    "baseline",
    "bulwarks",
    "sheet",
    "stations_at",
)
NO_SECTIONS = "No curve is a station yet. Click each section of the body plan, and give it the role Station and its x."


def is_settled(opened: OpenFile, option: str) -> bool:
    """Whether an option has no place any more, since the layers say it. They also say which way the bow points."""
    return opened.is_corrected and option not in opened.options and option in (*SETTLED_BY_THE_LAYERS, "forward", "up")


def marked_name(opened: OpenFile) -> str:
    """The name under which the marked drawing is saved."""
    return f"{opened.stem.removesuffix('_marked')}_marked.dxf"


def with_a_marking(opened: OpenFile) -> OpenFile:
    """The state with the role of each of its curves."""
    return replace(opened, marking=Marking.of(_traced(opened)))


def _traced(opened: OpenFile) -> TracedSheet:
    return traced(opened.where.finder()(opened.file), LoadOptions(**opened.options_on_the_disk()))


def corrected(opened: OpenFile, marking: Marking, folder: Path) -> OpenFile:
    """The state in which the marked drawing, written to an empty folder, is the open file."""
    name = marked_name(opened)
    marking.save(folder / name)
    find = opened.where.finder()
    beside = {str(path): find(Path(path)) for path in LoadOptions(**opened.options).files.values()}
    where = Whereabouts(name, opened.where.uploads | beside | {name: folder / name}, opened.where.preparation)
    options = {key: value for key, value in opened.options.items() if key not in SETTLED_BY_THE_LAYERS}
    if not beside:  # The layers say which way the bow points, but not for a stem or a stern that is given apart.
        options.pop("forward", None)
    doubts = tuple(
        replace(finding, message=f"Before the corrections: {finding.message}")
        for finding in marking.sheet.guesses
        if finding.severity == "warning"
    )
    first = opened.uncorrected or opened
    changed = opened.unread(where=where, options=options, marking=marking, uncorrected=first, doubts=doubts)
    return changed if marking.has_sections else replace(changed, is_read=True, error=NO_SECTIONS)


def redrawn_marks(opened: OpenFile) -> dict[str, Floats]:
    """The points at which the hull lies on the sheet and misses it, also for a hull that was refused for that."""
    if isinstance(opened.model, Hull) and opened.model.provenance.tracing.marks:
        return opened.model.provenance.tracing.marks
    if opened.marking is None or not opened.marking.has_sections:
        return {}
    sheet = _traced(opened) if opened.is_corrected else opened.marking.sheet
    return {} if sheet.comparison is None else marks_of(sheet.reading, sheet.comparison)
