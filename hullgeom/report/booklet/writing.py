"""`save_report`: the chapters, the findings and the front page, as HTML or PDF."""

import datetime
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from hullgeom.core.errors import HullgeomError, InputError, OutputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import BOOKLETS, PathLike, format_of, printable, replacing, require_apart
from hullgeom.core.results import Result, given
from hullgeom.core.version import VERSION
from hullgeom.geometry.hull import Hull, in_water
from hullgeom.report.booklet.chapters import OPENING, Author
from hullgeom.report.booklet.document import NOT_APPROVED, Chapter, Document, Part, Picture
from hullgeom.report.booklet.plotter import Plotter
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.rules.criterion import Status
from hullgeom.ship.model import Ship, inputs_of

# The PDF is written first, since its pages can be set while the last pictures are drawn.
PICTURE_KINDS = {".pdf": "pdf", ".html": "svg"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Booklet(Result):
    """The chapters of a booklet that was written, and whether it is complete and passed."""

    title = "Booklet"

    chapters: tuple[str, ...] = given("", "Chapters")
    passed: bool = given("", "Complete and passed")


def save_report(hull: Hull | Ship, path: PathLike | Iterable[PathLike], *, density: float | None = None) -> Booklet:
    """Write the booklet as .html or .pdf, or to several files. Chapters without data are left out.

    `density` is that of the water round a bare hull. A ship has its own.
    """
    if density is not None and isinstance(hull, Ship):
        raise InputError(
            f"{hull.inner.source.name} sets the density of the water. Leave out --density, and put it there."
        )
    density = in_water(hull, density)[1]
    paths = [Path(target) for target in ([path] if isinstance(path, str | os.PathLike) else path)]
    if not (suffixes := [format_of(target, BOOKLETS, "a booklet") for target in paths]):
        raise OutputError("There is no file to write the booklet to. Give one, such as booklet.html.")
    require_apart(map(Path, inputs_of(hull)), paths)
    wanted = [suffix for suffix in PICTURE_KINDS if suffix in suffixes]
    with Plotter([PICTURE_KINDS[suffix] for suffix in wanted]) as plotter:
        document, booklet = _composed(hull, density, plotter, has_a_view=".html" in wanted)
        contents = {suffix: _written(document, suffix, plotter) for suffix in wanted}
    for target, suffix in zip(paths, suffixes, strict=True):
        with replacing(target) as partial:
            partial.write_bytes(contents[suffix])
    return booklet


def _composed(hull: Hull | Ship, density: float, plotter: Plotter, *, has_a_view: bool) -> tuple[Document, Booklet]:
    """The document, whose pictures the plotter has been given, and what is to be said of it."""
    author, chapters, missing = Author(hull, density), list[Chapter](), list[Finding]()
    for title, write in author.chapters():
        try:
            chapters.append(Chapter(title, list(write())))
        except HullgeomError as error:
            missing.append(Finding("left-out", "warning", f"The chapter {title} could not be made: {error}"))
            chapters.append(Chapter(title, [printable(missing[-1].message)]))
        for part in chapters[-1].parts:
            if isinstance(part, Picture):
                plotter.add(part.figure)
    chapters.sort(key=lambda chapter: chapter.title != OPENING)
    findings = sorted([*missing, *author.findings], key=lambda finding: finding.severity == "note")
    if findings:
        chapters.insert(
            1, Chapter("Findings", ["What was assumed or repaired, and what calls for a look.", _listed(findings)])
        )
    scene = {}
    if has_a_view:
        from hullgeom.report.booklet.scene import scene_of

        scene = scene_of(hull, density)
    title = "Trim and stability booklet" if isinstance(hull, Ship) and hull.conditions else "Hull report"
    maker = f"hullgeom {VERSION}"
    front = _front(hull, maker, author.verdicts, findings, len(missing))
    passed = not missing and all(status == "pass" for status in author.verdicts.values())
    return (
        Document(printable(hull.name), title, maker, front, chapters, scene),
        Booklet(name=hull.name, findings=tuple(findings), chapters=tuple(c.title for c in chapters), passed=passed),
    )


def _written(document: Document, suffix: str, plotter: Plotter) -> bytes:
    if suffix == ".pdf":
        from hullgeom.report.booklet.pdf import paper_of

        return paper_of(document, plotter)
    from hullgeom.report.booklet.html import page_of

    return page_of(document, plotter)


def _listed(findings: list[Finding]) -> Grid:
    return Grid(
        [
            GridColumn((key,), [printable(getattr(f, key)) for f in findings], True)
            for key in ("severity", "code", "message")
        ]
    )


def _front(
    hull: Hull | Ship, maker: str, verdicts: dict[str, Status], findings: list[Finding], missing: int
) -> list[Part]:
    lines = dict[str, str](verdicts)
    lines["Warnings among the findings"] = str(sum(finding.severity == "warning" for finding in findings))
    if missing:
        lines["Chapters that could not be made"] = str(missing)
    parts: list[Part] = [
        f"Made by {maker} on {datetime.date.today():%Y-%m-%d}. {NOT_APPROVED} "
        "Neither is the program, which took the rules from unofficial copies.",
        Grid([GridColumn((), [*lines], True), GridColumn((), [*lines.values()], True)]),
    ]
    if inputs := inputs_of(hull):
        names = [printable(Path(path).name) for path in inputs]
        parts.append(Grid([GridColumn(("Input",), names, True), GridColumn(("SHA-256",), [*inputs.values()], True)]))
    if isinstance(hull, Ship) and not hull.inner.source.is_as_in_its_file:
        parts.append("A program made or changed this ship, so no ship file holds all of it.")
    return parts
