"""The booklet as one HTML file, which holds its pictures and its scripts."""

from functools import partial
from html import escape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from hullgeom.report.booklet.document import Document, Part, Picture, Subheading
from hullgeom.report.booklet.plotter import Plotter
from hullgeom.report.markup import html_of, image_of

# A table is folded at so many characters.
WIDTH = 150


def page_of(document: Document, plotter: Plotter) -> bytes:
    """The booklet as HTML. The 3D view is drawn by plotly.js, as the package plotly ships it."""
    environment = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    has_view = bool(document.scene["cases"])
    names = {"document": document, "markup": partial(_markup, plotter), "has_view": has_view}
    return environment.get_template("page.html").render(names, library=get_plotlyjs() if has_view else "").encode()


def _markup(plotter: Plotter, part: Part, anchor: str) -> Markup:
    if isinstance(part, Picture):
        return Markup(image_of(plotter.content(part.figure, "svg"), "svg+xml", part.title))
    if isinstance(part, Subheading):
        return Markup(f'<h3 id="{anchor}">{escape(part.text)}</h3>')
    if isinstance(part, str):
        return Markup(html_of(part))
    return Markup("".join(f'<div class="table">{html_of(grid)}</div>' for grid in part.folded(WIDTH, 3)))
