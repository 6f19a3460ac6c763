"""The booklet as one HTML file, which holds its pictures and its scripts."""

from collections.abc import Iterable
from functools import partial
from html import escape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from hullgeom.report.booklet.document import (
    STATUS_COLOURS,
    Beside,
    Caution,
    Document,
    OnePage,
    Part,
    Picture,
    Subheading,
    Verdicts,
)
from hullgeom.report.booklet.light_svg import lightened
from hullgeom.report.booklet.plotter import Plotter
from hullgeom.report.formatting import Grid
from hullgeom.report.markup import html_of
from hullgeom.report.trade_words import status_in_words
from hullgeom.rules.criterion import Status

# A table is folded at so many characters.
WIDTH = 130


def page_of(document: Document, plotter: Plotter) -> bytes:
    """The booklet as HTML."""
    environment = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    has_view = bool(document.scene["cases"])
    names = {"document": document, "markup": partial(_markup, plotter), "has_view": has_view}
    return environment.get_template("page.html").render(names).encode()


def _markup(plotter: Plotter, part: Part, anchor: str = "") -> Markup:
    return Markup(_html(plotter, part, anchor))


def _html(plotter: Plotter, part: Part, anchor: str = "") -> str:
    def joined(parts: Iterable[Part]) -> str:
        return "".join(_html(plotter, inner) for inner in parts)

    if isinstance(part, Picture):  # In an img, an SVG can run nothing.
        return f"<img alt=\"{escape(part.title)}\" src='{lightened(plotter.content(part.figure, 'svg'))}'>"
    if isinstance(part, Subheading):
        return f'<h3 id="{anchor}">{escape(part.text)}</h3>' if anchor else f"<h3>{escape(part.text)}</h3>"
    if isinstance(part, Caution):
        return f'<p class="caution">{escape(part.text)}</p>'
    if isinstance(part, Verdicts):
        boxes = "".join(_box(title, status) for title, status in part.statuses.items())
        return f'<div class="verdicts">{boxes}</div>'
    if isinstance(part, Beside):
        columns = ((part.share, part.left), (1 - part.share, part.right))
        both = "".join(f'<div style="flex:{share:.2f}">{joined(parts)}</div>' for share, parts in columns)
        return f'<div class="beside">{both}</div>'
    if isinstance(part, OnePage):
        return f"<article>{_html(plotter, part.heading, anchor)}{joined(part.parts)}</article>"
    if isinstance(part, Grid):
        return "".join(f'<div class="table">{html_of(grid)}</div>' for grid in part.folded(WIDTH, 3))
    return html_of(part)


def _box(title: str, status: Status) -> str:
    ink, paper = STATUS_COLOURS[status]
    return f'<b style="color:{ink};background:{paper}">{escape(title)}: {status_in_words(status).upper()}</b>'
