"""All that can be written of the open file: each kind of file with its formats, its options and its command."""

import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import hullgeom
from hullgeom.commands.for_design import FIT
from hullgeom.commands.for_hulls import CONVERT, LINES
from hullgeom.converters.registry import FORMATS, WRITERS, Holds, suffixes_for
from hullgeom.core.options import Option
from hullgeom.core.output import BOOKLETS
from hullgeom.core.results import Result
from hullgeom.geometry.hull import Hull, hull_of
from hullgeom.ship.model import Ship
from hullgeom.workbench.command_lines import as_a_path, command_line, flags_for
from hullgeom.workbench.open_file import OpenFile

Progress = Callable[[int, int], None]

# Matplotlib's settings are shared, so only one file is written at a time.
_WRITING = threading.Lock()
SHEETS = (".pdf", ".dxf", ".svg", ".png", ".xlsx", ".csv")
WITH_TEXT = (".stl", ".ply", ".vtu", ".vtk")
OPTIONS_BY_CONTENT = {
    Holds.MESH: ("out_units", "half", "draft", "trim"),
    Holds.PANELS: ("draft", "trim", "panels", "half"),
    Holds.SURFACES: ("out_units",),
    Holds.OFFSETS: ("out_units",),
    Holds.WETTED_SECTIONS: ("draft", "trim"),
}
CONTENTS = {
    Holds.MESH: "closed mesh",
    Holds.PANELS: "panels",
    Holds.SURFACES: "surfaces",
    Holds.OFFSETS: "offsets",
    Holds.SECTIONS: "sections",
    Holds.WETTED_SECTIONS: "sections",
    Holds.LINES_PLAN: "lines plan",
}


class Export(NamedTuple):
    """A kind of file. `ending` is added to the model's name, and `formats` has a label for each suffix."""

    title: str
    purpose: str
    command: str
    ending: str
    formats: dict[str, str]
    options: tuple[Option, ...] = ()

    def options_for(self, suffix: str) -> tuple[Option, ...]:
        """The options that a format takes."""
        if self.command == "convert":
            taken = (*OPTIONS_BY_CONTENT.get(WRITERS[suffix].holds, ()), *(["ascii"] if suffix in WITH_TEXT else []))
            return tuple(option for option in self.options if option.name in taken)
        return tuple(option for option in self.options if option.name != "wireframe" or suffix == ".dxf")

    def name_for(self, opened: OpenFile, suffix: str) -> str:
        """The name of the file that is written."""
        return f"{opened.stem}_{self.ending}{suffix}"

    def command_for(self, opened: OpenFile, suffix: str, values: Mapping[str, Any]) -> str:
        """The command that writes the same file."""
        name = as_a_path(self.name_for(opened, suffix))
        return command_line(opened, self.command, name, *flags_for(self.options_for(suffix), values))


def _labels(suffixes: list[str]) -> dict[str, str]:
    """For each suffix, the name of its format, and what that holds unless the name says so."""
    called = {suffix: form.called for form in FORMATS if form.writer for suffix in form.suffixes}
    labels = {}
    for suffix in suffixes:
        name = called[suffix].removeprefix("an ").removeprefix("a ").removesuffix(" file")
        contents = CONTENTS[WRITERS[suffix].holds]
        labels[suffix] = f"{suffix} – {name}" if contents in name else f"{suffix} – {name}: {contents}"
    return labels


EXPORTS = (
    Export(
        "Hull",
        "The closed hull as a mesh, surfaces, panels or sections.",
        "convert",
        "hull",
        _labels([suffix for holds in Holds for suffix in suffixes_for(holds)]),
        CONVERT.options,
    ),
    Export(
        "Fitted surface",
        "A few fair NURBS patches, to edit in a CAD program.",
        "fit",
        "fitted",
        _labels([*suffixes_for(Holds.SURFACES), *suffixes_for(Holds.MESH)]),
        FIT.options,
    ),
    Export(
        "Lines plan",
        "Body plan, profile and half-breadth plan, or their offsets.",
        "lines",
        "lines",
        {s: f"{s} – {'offsets' if s in suffixes_for(Holds.OFFSETS) else 'drawing'}" for s in SHEETS},
        LINES,
    ),
    Export(
        "Booklet",
        "Hydrostatics and stability, with every loading condition of a ship.",
        "report",
        "booklet",
        {suffix: f"{suffix} – booklet" for suffix in reversed(BOOKLETS)},
    ),
)


def write_export(
    export: Export, model: Hull | Ship, path: Path, values: Mapping[str, Any], progress: Progress
) -> Result:
    """Write a file, and return the result that its command prints."""
    with _WRITING:
        if export.command == "fit":
            fitted = hullgeom.fit(model, **values, progress=progress)
            return fitted.with_findings(hullgeom.save(fitted.hull, path))
        if export.command == "report":
            return hullgeom.save_report(model, path)
        if export.command == "lines":
            hullgeom.save_lines(model, path, **values)
            return hullgeom.check(hull_of(model))
        return hullgeom.check(hull_of(model)).with_findings(hullgeom.save(model, path, **values))
