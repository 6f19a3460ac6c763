"""A page that is filled from the top with headings and rows of pictures, and is as high as they need.

Matplotlib's own layout leaves gaps round pictures of a fixed shape. Here one pair of axes counts inches from the top
left corner, and holds every panel. That layout then only makes room for the figure's title and its warnings.
"""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hullgeom.report.plots.page_style import A3_PORTRAIT

# All in inches: the margin at each side, the room for the title, and the gap between two panels.
MARGIN, TITLE, GAP = 0.2, 0.4, 0.12
WIDTH = A3_PORTRAIT[0] - 2 * MARGIN
# The heights of a heading with its note and of a panel's label, and the size of a scale of colours.
HEADING, LABEL, SCALE = 0.5, 0.19, (3.6, 0.11)
SMALL_TEXT = 8


class PanelPage:
    """Headings and panels on a figure. A panel goes below those of its row that have the same left edge."""

    def __init__(self, figure: Figure) -> None:
        self._figure, self._page = figure, figure.add_subplot()
        self._page.set_axis_off()
        self._top = self._heading_top = 0.0
        self._columns: dict[float, list[float]] = {}

    def heading(self, title: str, note: str) -> None:
        """Begin a part of the page, with a rule, a title and a line of explanation."""
        self._heading_top = top = self._top + GAP
        self._page.plot([0, WIDTH], [-top, -top], color="0.3", linewidth=0.7)
        self._page.text(0, -top - HEADING / 2, title, size=11, weight="bold")
        self._page.text(0, -top - HEADING + GAP / 2, note, size=SMALL_TEXT + 0.5)
        self._top = top + HEADING

    def scale(self, colours: ScalarMappable, unit: str) -> Colorbar:
        """Put a scale of colours at the right of the last heading."""
        width, height = SCALE
        axes = self._inset(WIDTH - width - GAP, self._heading_top + GAP, width, height)
        axes.tick_params(labelsize=SMALL_TEXT, length=2, pad=2)
        bar = self._figure.colorbar(colours, cax=axes, orientation="horizontal", extend="both")
        self._page.text(WIDTH - width - 2 * GAP, -self._heading_top - GAP - height, unit, size=SMALL_TEXT, ha="right")
        return bar

    def legend(self, keys: Sequence[Line2D]) -> None:
        """Put a legend at the right of the last heading."""
        axes = self._inset(0, self._heading_top, WIDTH, HEADING)
        axes.set_axis_off()
        axes.legend(handles=keys, loc="center right", ncols=len(keys), fontsize=SMALL_TEXT, frameon=False)

    def panel(self, label: str, left: float, width: float, height: float) -> Axes:
        """Bare axes with a label, in the present row."""
        column = self._columns.setdefault(left, [])
        column.append(height)
        top = self._top + LABEL + self.height_of(column) - height
        self._page.text(left, -top + LABEL / 5, label, size=SMALL_TEXT, color="0.3")
        axes = self._inset(left, top, width, height)
        axes.set_axis_off()
        axes.set_label(label)
        return axes

    @staticmethod
    def height_of(heights: Sequence[float]) -> float:
        """The height of panels one below another, with the labels between them."""
        return sum(heights) + LABEL * (len(heights) - 1)

    def next_row(self) -> None:
        """Go on below all the panels so far."""
        self._top += LABEL + max(self.height_of(column) for column in self._columns.values())
        self._columns = {}

    def finish(self) -> None:
        """Give the figure the height of what was drawn."""
        self._page.set(xlim=(-MARGIN, WIDTH + MARGIN), ylim=(-self._top - GAP, 0), aspect="equal")
        self._figure.set_size_inches(A3_PORTRAIT[0], self._top + GAP + TITLE)

    def _inset(self, left: float, top: float, width: float, height: float) -> Axes:
        axes = self._page.inset_axes((left, -top - height, width, height), transform=self._page.transData)
        axes.set_in_layout(False)
        return axes
