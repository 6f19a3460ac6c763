"""A booklet before it is HTML or PDF."""

from typing import Any, NamedTuple, TypeAlias

from matplotlib.figure import Figure

from hullgeom.report.formatting import Grid

NOT_APPROVED = "This booklet is not class-approved."


class Picture(NamedTuple):
    """A figure with its title. One that is wider than a page's text gets a sheet of its own."""

    figure: Figure
    title: str


class Subheading(NamedTuple):
    """The heading of a section in a chapter. Only some are in the contents."""

    text: str
    is_listed: bool = True


Part: TypeAlias = str | Grid | Picture | Subheading


class Chapter(NamedTuple):
    """A chapter of the booklet, which starts on a new page."""

    title: str
    parts: list[Part]


class Document(NamedTuple):
    """A whole booklet. `front` stands under the title, and `scene` is what the 3D view shows."""

    name: str
    title: str
    maker: str
    front: list[Part]
    chapters: list[Chapter]
    scene: dict[str, Any]
