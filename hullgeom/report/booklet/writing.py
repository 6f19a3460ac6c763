"""`save_report`: the cover, the chapters and the appendices, as HTML or PDF."""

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
from hullgeom.report.booklet.chapters import LINES_PLAN, Author
from hullgeom.report.booklet.document import Caution, Chapter, Document, Part, Picture, flattened
from hullgeom.report.booklet.front_and_back import cover_of, findings_appendix, inputs_appendix
from hullgeom.report.booklet.plotter import Plotter
from hullgeom.report.folding import folded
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
    """Write the trim and stability booklet of a ship, or a shorter report of a bare hull.

    A chapter is left out if the input has no data for it.

    Args:
        hull: A hull or a ship.
        path: An .html or a .pdf file, or several. They are all made from one calculation.
        density: The density of the water round a bare hull, in t/m³. Default: 1.025. A ship has its own.

    Returns:
        The chapters, the findings as the booklet lists them, and whether it is complete and every check passed.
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
    author, written, missing = Author(hull, density), dict[str, list[Part]](), list[Finding]()
    writers = author.chapters()
    # The lines plan needs no spaces, so it can be drawn while they are built.
    for title in sorted(writers, key=lambda title: title != LINES_PLAN):
        try:
            written[title] = _handed_over(writers[title](), plotter)
        except HullgeomError as error:
            missing.append(Finding("left-out", "warning", f"The chapter {title} could not be made: {error}"))
            written[title] = [Caution(printable(missing[-1].message))]
    chapters = [Chapter(title, written[title], f"{number}.") for number, title in enumerate(writers, 1)]
    findings, maker = folded([*missing, *author.findings]), f"hullgeom {VERSION}"
    appendices = {"Findings": [*findings_appendix(findings)]} if findings else {}
    appendices["Inputs"] = _handed_over(inputs_appendix(hull), plotter)
    chapters += [
        Chapter(title, appendices[title], f"Appendix {k}.") for title, k in zip(appendices, "AB", strict=False)
    ]
    cover = _handed_over(cover_of(hull, author.deck, maker, author.verdicts, findings, len(missing)), plotter)
    scene = {}
    if has_a_view:
        from hullgeom.report.booklet.scene import scene_of

        scene = scene_of(hull, density)
    title = "Trim and stability booklet" if isinstance(hull, Ship) and hull.conditions else "Hull report"
    passed = not missing and all(status == "pass" for status in author.verdicts.values())
    return (
        Document(printable(hull.name), title, maker, cover, chapters, scene),
        Booklet(name=hull.name, findings=tuple(findings), chapters=tuple(c.title for c in chapters), passed=passed),
    )


def _handed_over(parts: Iterable[Part], plotter: Plotter) -> list[Part]:
    """The parts, once the plotter has been given their pictures."""
    kept = [part for part in parts if part]
    for part in flattened(kept):
        if isinstance(part, Picture):
            plotter.add(part.figure)
    return kept


def _written(document: Document, suffix: str, plotter: Plotter) -> bytes:
    if suffix == ".pdf":
        from hullgeom.report.booklet.pdf import paper_of

        return paper_of(document, plotter)
    from hullgeom.report.booklet.html import page_of

    return page_of(document, plotter)
