"""Figures as the bytes of a file. This imports no calculation, so a process that only draws starts quickly."""

import io

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from hullgeom.converters.fonts import plain_text


class PlainFigure(Figure):
    """A figure that never sets a user's text as a formula, and that a notebook shows without pyplot."""

    def draw(self, renderer: RendererBase) -> None:
        """Draw the figure with its text as it is written."""
        with plain_text():
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png")
        return file.getvalue()


def picture_bytes(figure: Figure, kind: str, dots_per_inch: float) -> bytes:
    """A figure as png, svg or pdf. Its layout is kept for the next time."""
    with plain_text():
        if engine := figure.get_layout_engine():  # Left to savefig, this would draw the figure once more.
            _spare_the_measuring(figure)
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(file := io.BytesIO(), format=kind, dpi=dots_per_inch)
    return file.getvalue()


def _spare_the_measuring(figure: Figure) -> None:
    """Keep matplotlib from working out an axis's ticks again for what takes no room: a blank label, or a bare side."""
    for axes in figure.axes:
        for axis, far_side in ((axes.xaxis, "top"), (axes.yaxis, "right")):
            if not axis.get_label_text():
                axis.set_label_coords(0.5, 0.5)
            if far_side in axes.spines and not axis.majorTicks[0].tick2line.get_visible():
                axes.spines[far_side].set_in_layout(False)
