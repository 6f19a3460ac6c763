"""A booklet as its tables and sentences, with no picture drawn and no file written."""

from typing import NamedTuple
from unittest.mock import patch

import hullgeom
from hullgeom.report.booklet import chapters, writing
from hullgeom.report.booklet.document import Caution, OnePage, Verdicts, flattened
from hullgeom.report.formatting import Grid


def columns_of(grid):
    """A table's cells by their headings. Of two columns with one heading, the first counts."""
    return {" ".join(column.heads[:1]) or column.heads[-1]: list(column.cells) for column in reversed(grid.columns)}


def grids_in(parts, first):
    """The tables whose first heading is this."""
    grids = (part for part in flattened(parts) if isinstance(part, Grid))
    return [columns_of(grid) for grid in grids if grid.columns[0].heads[:1] == (first,)]


def text_in(parts):
    texts = (part for part in flattened(parts) if isinstance(part, str | Caution))
    return " ".join(part if isinstance(part, str) else part.text for part in texts)


def values_in(parts):
    """The lines of the tables that have no headings, by their labels."""
    grids = (part for part in flattened(parts) if isinstance(part, Grid) and not part.columns[0].heads)
    return {a: float(b) for grid in grids for a, b in zip(grid.columns[0].cells, grid.columns[1].cells, strict=True)}


def verdicts_in(parts):
    return {k: v for part in flattened(parts) if isinstance(part, Verdicts) for k, v in part.statuses.items()}


class Read(NamedTuple):
    booklet: hullgeom.Booklet
    front: list
    parts: dict

    @property
    def cover(self):
        return verdicts_in(self.front)

    def text(self, title):
        return text_in(self.parts[title])

    def grids(self, title, first):
        return grids_in(self.parts[title], first)

    def page(self, name):
        pages = (part for part in self.parts["Loading conditions"] if isinstance(part, OnePage))
        return next(page.parts for page in pages if page.heading.text == name)


def read(model, **options):
    with (
        patch.object(chapters.Author, "_lines", lambda _: ()),
        patch("hullgeom.report.booklet.parts.figure_of"),
        patch("hullgeom.report.booklet.condition_pages.drawn", return_value=""),
        patch("hullgeom.report.booklet.deadweight_pages.drawn", return_value=""),
        patch("hullgeom.report.booklet.front_and_back.drawn", return_value=""),
        patch.object(writing, "Plotter"),
        patch.object(writing, "replacing"),
        patch.object(writing, "_written") as written,
    ):
        booklet = hullgeom.save_report(model, "unwritten.pdf", **options)
    document = written.call_args.args[0]
    return Read(booklet, document.cover, {chapter.title: chapter.parts for chapter in document.chapters})
