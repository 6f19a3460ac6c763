"""Results as pictures."""

import textwrap

from matplotlib.figure import Figure

from hullgeom.converters.fonts import plain_text
from hullgeom.core.output import PICTURES, PathLike, format_of, printable, replacing
from hullgeom.core.results import Result
from hullgeom.geometry.hull import Hull, Vessel, hull_of
from hullgeom.report.plots.page_style import A4_LANDSCAPE, RED
from hullgeom.report.plots.picture_registry import draw
from hullgeom.report.plots.rendering import PlainFigure, picture_bytes

DOTS_PER_INCH = 130
MOST_WARNINGS = 5


def plot(subject: Result | Hull | Vessel, *, curvature: bool = False) -> Figure:
    """The picture that `save_plot` writes, as a matplotlib figure to change, to save or to show in a notebook.

    The figure is made without pyplot, so you do not have to close it.

    Args:
        subject: A result, a hull or a ship.
        curvature: For a hull or a ship, draw the curvature of the surface in place of the shaded views.
    """
    return figure_of(subject, curvature=curvature)


def save_plot(subject: Result | Hull | Vessel, path: PathLike, *, curvature: bool = False) -> None:
    """Draw a result or a hull into a picture file. A hull is shown shaded, with the curves that it was made from.

    Args:
        subject: A result, a hull or a ship.
        path: A .png, .svg or .pdf file.
        curvature: For a hull or a ship, draw a colour map of the surface's curvature and curvature combs instead.
    """
    suffix = format_of(path, PICTURES, "a picture")
    content = picture_bytes(plot(subject, curvature=curvature), suffix[1:], DOTS_PER_INCH)
    with replacing(path) as partial:
        partial.write_bytes(content)


def figure_of(
    subject: Result | Hull | Vessel,
    *,
    curvature: bool = False,
    size: tuple[float, float] = A4_LANDSCAPE,
    is_bare: bool = False,
) -> Figure:
    """The picture at a size in inches, unless it needs its own. A bare one lacks the ship's name and the warnings."""
    subject = subject if isinstance(subject, Result) else hull_of(subject)
    with plain_text():
        figure = PlainFigure(figsize=size, layout="constrained")
        title = draw(figure, subject, curvature=curvature)
        figure.suptitle(title[0].upper() + title[1:] if is_bare else f"{printable(subject.name)}: {title}")
        doubts = [textwrap.fill(printable(str(f)), 190) for f in subject.findings if f.severity == "warning"]
        if doubts and not is_bare:
            if len(doubts) > MOST_WARNINGS:
                doubts[MOST_WARNINGS:] = [f"There are {len(doubts) - MOST_WARNINGS} more warnings."]
            figure.supxlabel("\n".join(doubts), size=7.5, color=RED)
    return figure
