"""A booklet before it is HTML or PDF."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from matplotlib.figure import Figure

from hullgeom.report.formatting import Grid
from hullgeom.report.plots.page_style import AMBER, GREEN, RED
from hullgeom.rules.criterion import Status

NOT_APPROVED = "This booklet is not class-approved."
# For each status, the colour of its text and that of the box behind it.
STATUS_COLOURS: dict[Status, tuple[str, str]] = {
    "pass": (GREEN, "#e7f6ec"),
    "fail": (RED, "#fdecea"),
    "not-evaluated": (AMBER, "#fef4e6"),
}


class Picture(NamedTuple):
    """A figure with its title. One that is wider than a page's text gets a larger page.

    Attributes:
        is_a_sheet: It is a drawing to scale with a margin of its own, and is printed at exactly its size.
    """

    figure: Figure
    title: str
    is_a_sheet: bool = False


class Subheading(NamedTuple):
    """The heading of a section in a chapter. Only some are in the contents."""

    text: str
    is_listed: bool = True


class Caution(NamedTuple):
    """A paragraph that must not be overlooked."""

    text: str


class Verdicts(NamedTuple):
    """The status of some checks, each in a coloured box."""

    statuses: dict[str, Status]


class Beside(NamedTuple):
    """Two columns, of which the left takes `share` of the width."""

    left: "list[Part]"
    right: "list[Part]"
    share: float = 0.5


class OnePage(NamedTuple):
    """A section that starts a page, and is made a little smaller if it would not fit on it."""

    heading: Subheading
    parts: "list[Part]"


Part: TypeAlias = str | Grid | Picture | Subheading | Caution | Verdicts | Beside | OnePage


class Chapter(NamedTuple):
    """A chapter of the booklet, which starts on a new page. `number` is such as "3." or "Appendix A."."""

    title: str
    parts: list[Part]
    number: str = ""


class Document(NamedTuple):
    """A whole booklet. `cover` stands under the title, and `scene` is what the 3D view shows."""

    name: str
    title: str
    maker: str
    cover: list[Part]
    chapters: list[Chapter]
    scene: dict[str, Any]


def flattened(parts: Iterable[Part]) -> Iterator[Part]:
    """The parts in the order in which they are read, with those of each page or pair of columns in its place."""
    for part in parts:
        if isinstance(part, Beside):
            yield from flattened([*part.left, *part.right])
        elif isinstance(part, OnePage):
            yield from flattened([part.heading, *part.parts])
        else:
            yield part
