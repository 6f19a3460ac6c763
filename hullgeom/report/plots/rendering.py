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
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(file := io.BytesIO(), format=kind, dpi=dots_per_inch)
    return file.getvalue()
