"""Where an SVG file sets its letters. It holds no fonts, so their widths are taken to be Helvetica's."""

import html
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import stringWidth

from hullgeom.converters.paper.labels import CAPITAL, LONGEST_LABEL, LetterRun
from hullgeom.converters.svg.context import Context
from hullgeom.converters.svg.elements import Element
from hullgeom.converters.svg.lengths import length, transform
from hullgeom.converters.svg.styles import Styles

# A letter of another common font is wider or narrower by up to this share of the font's size.
WIDTH_DOUBT = 0.1
# The share of its width by which text starts before its place, and of its size by which the baseline lies below.
ANCHORS = {"middle": 0.5, "end": 1.0}
BASELINES = {"middle": CAPITAL / 2, "central": CAPITAL / 2, "hanging": CAPITAL, "text-before-edge": CAPITAL}
# matplotlib draws the outlines of letters at this size, and scales them.
OUTLINE_SIZE = 100


class _TextPiece(NamedTuple):
    words: str
    place: complex
    context: Context


@dataclass
class _Setter:
    """Sets the letters of a `text` element in their places.

    `chunks` holds the pieces that are anchored together: each absolute position begins a new chunk.
    """

    styles: Styles
    place: complex = 0j
    chunks: list[list[_TextPiece]] = field(default_factory=lambda: [[]])

    def add(self, element: Element, context: Context, outer: dict[str, list[float]]) -> None:
        """Set an element's text. `outer` holds the positions that those around it have left, last first."""
        positions = dict(outer)
        for key in ("x", "y", "dx", "dy"):
            if words := element.attributes.get(key, "").replace(",", " ").split():
                whole = context.viewport.real if key.endswith("x") else context.viewport.imag
                positions[key] = [length(word, whole, font_size=context.font_size) for word in reversed(words)]
                del outer.get(key, [])[-len(words) :]
        for item in element.content:
            if isinstance(item, str):
                self._add_words(item, context, positions)
            elif item.tag in ("tspan", "a"):
                self.add(item, context.inside(item, self.styles.of(item)), positions)

    def _add_words(self, text: str, context: Context, positions: dict[str, list[float]]) -> None:
        words = " ".join(f"|{text[:LONGEST_LABEL]}|".split())[1:-1]
        if not self.chunks[-1] or self.chunks[-1][-1].words.endswith(" "):
            words = words.lstrip()
        while words:
            given = {key: values.pop() for key, values in positions.items() if values}
            if "x" in given or "y" in given:
                self.chunks.append([])
            self.place = complex(given.get("x", self.place.real), given.get("y", self.place.imag))
            self.place += complex(given.get("dx", 0), given.get("dy", 0))
            count = 1 if any(positions.values()) else len(words)
            self.chunks[-1].append(_TextPiece(words[:count], self.place, context))
            self.place += _width(words[:count]) * context.font_size
            words = words[count:]


def _width(words: str) -> float:
    return float(stringWidth(words, "Helvetica", 1))


def runs_of(element: Element, context: Context, styles: Styles) -> Iterator[LetterRun]:
    """The letters of a `text` element."""
    setter = _Setter(styles)
    setter.add(element, context, {})
    continues = False
    for chunk in filter(None, setter.chunks):
        first, last = chunk[0], chunk[-1]
        width = (last.place - first.place).real + _width(last.words.rstrip()) * last.context.font_size
        back = width * ANCHORS.get(first.context.properties.get("text-anchor", ""), 0)
        for words, place, inner in chunk:
            matrix, size = context.matrix, inner.font_size
            down = size * BASELINES.get(inner.properties.get("dominant-baseline", ""), 0)
            start = matrix.point(place.real - back, place.imag + down)
            along, up = size * complex(matrix.a, matrix.b), -size * complex(matrix.c, matrix.d)
            yield LetterRun(
                words, start, along, up, _width(words), inner.layer("fill"), context.clip, continues, WIDTH_DOUBT
            )
            continues = True


def outlined_run(comment: Element, letters: Element, context: Context) -> LetterRun:
    """The letters that matplotlib drew as outlines.

    It puts the words in a comment before the group that holds their outlines, in which y is up.
    """
    words, matrix = html.unescape(comment.text.strip())[:LONGEST_LABEL], context.matrix
    width = _width(words)
    if uses := [child.attributes for child in letters.children if child.tag == "use"]:
        last = transform(uses[-1].get("transform", "")).e + length(uses[-1].get("x"), 0)
        width = last / OUTLINE_SIZE + _width(words[-1:])
    along, up = OUTLINE_SIZE * complex(matrix.a, matrix.b), OUTLINE_SIZE * complex(matrix.c, matrix.d)
    return LetterRun(words, matrix.point(0, 0), along, up, width, context.layer("fill"), context.clip)
