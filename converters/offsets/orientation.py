"""Which way round a block lies: with its stations down the side, or along the top."""

import re

import numpy as np

from hullgeom.converters.offsets.blocks import Block, GridLabel
from hullgeom.converters.offsets.cell_kinds import ALONG, LINE, STATION, UP, VALUE, is_a_caption, kind_of
from hullgeom.converters.offsets.station_positions import is_customary
from hullgeom.converters.offsets.vocabulary import phrase_of
from hullgeom.converters.spreadsheet.leftovers import plain_numbers
from hullgeom.converters.spreadsheet.numbers import has_figures, in_feet, is_figure
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding

# The weight of each sign that bare numbers are the stations. Only the shape outweighs the corner by itself.
BY_A_TITLE, BY_THE_SHAPE, BY_THE_CORNER, BY_CUSTOM, BY_THE_SPAN, BY_THE_COUNT = 3.0, 1.5, 1.2, 1.0, 0.9, 0.4
# Along the ship the mean breadth falls again towards both ends, by at least this share more than it does up the side.
HUMP = 0.15


def with_stations_down(block: Block) -> tuple[Block, list[Finding]]:
    """The block, transposed if its stations run along the top, and a finding if no word says which they are."""
    if words := _by_words(block.down_side) - _by_words(block.along_top):
        return (block if words > 0 else block.transposed()), []
    corner = _by_the_corner(block.corner)
    if any(has_figures(text := block.text(side, top)) and not is_figure(text) for side, top in _diagonal(block)):
        return (block if corner >= 0 else block.transposed()), []  # Its cells are points.
    down, along = _numbers(block.down_side), _numbers(block.along_top)
    titled = _by_titles(block.along_top)
    are_numbered = bool(phrase_of(block.corner).terms & {"station", "frame"})
    votes = (
        BY_A_TITLE * titled
        + BY_THE_SHAPE * _by_the_shape(block)
        + BY_THE_CORNER * corner
        + BY_CUSTOM * (is_customary(down) - is_customary(along))
        + BY_THE_SPAN * (0 if are_numbered else np.sign(_span(down) - _span(along)))
        + BY_THE_COUNT * np.sign(len(down) - len(along))
    )
    turned = block if votes >= 0 else block.transposed()
    if titled * votes > 0 or (corner * votes > 0 and (are_numbered or corner * (_span(down) - _span(along)) >= 0)):
        return turned, []
    message = (
        f"The numbers {'down the side' if votes >= 0 else 'along the top'} were taken as the stations, judging by "
        "their range and by the shape that they give. "
        "To confirm which are the waterlines, write WL before their heights."
    )
    is_sure = corner * votes >= 0 and abs(votes) >= BY_THE_SPAN
    return turned, [Finding("table-layout", "note" if is_sure else "warning", message)]


def _by_words(labels: list[GridLabel]) -> float:
    """Above zero if the labels name stations, and below it if they name lines."""
    kinds = [kind_of(label.parts[-1].text) + kind_of(label.parts[0].text) for label in labels if label.parts]
    lines = sum(LINE in kind or (VALUE not in kind and STATION not in kind) for kind in kinds) / max(len(kinds), 1)
    has_a_line = any(LINE in kind for kind in kinds)
    has_a_station = any(STATION in kind for kind in kinds)
    return has_a_station / 2 - (lines + 1 if has_a_line or lines >= 0.5 else 0)


def _by_the_corner(corner: str) -> int:
    """The corner names the side, or first the side and then the top."""
    terms = phrase_of(re.split(r"[\\/]", corner)[0]).terms
    return 1 if terms & ALONG else -1 if terms & UP - {"height"} or (terms == {"height"} and len(corner) < 8) else 0


def _by_titles(along_top: list[GridLabel]) -> int:
    """A caption over the labels along the top names them."""
    for title in [*(part.text for part in along_top[0].parts[:-1]), *along_top[0].groups]:
        if is_a_caption(phrase := phrase_of(title)):
            return bool(phrase.terms & {"waterline", "draft", "buttock"}) - bool(phrase.terms & ALONG)
    return 0


def _by_the_shape(block: Block) -> int:
    down, along = (
        [label for label in labels if label.parts and is_figure(label.parts[-1].text)]
        for labels in (block.down_side, block.along_top)
    )
    if not (down and along):
        return 0
    breadths = np.nan_to_num([plain_numbers(block.text(side, top) for top in along) for side in down])
    difference = _hump(breadths.mean(axis=1)) - _hump(breadths.mean(axis=0))
    return int(np.sign(difference)) if abs(difference) > HUMP else 0


def _hump(means: Floats) -> float:
    return float(1 - means[[0, -1]].max() / means.max()) if means.max() > 0 else 0.0


def _diagonal(block: Block) -> list[tuple[GridLabel, GridLabel]]:
    return list(zip(block.down_side, block.along_top, strict=False))


def _numbers(labels: list[GridLabel]) -> Floats:
    texts = [label.parts[-1].text for label in labels if label.parts]
    plain = plain_numbers(re.sub(r"(?<=\d) ?[a-z]+$", "", text) for text in texts)
    numbers = np.array([in_feet(text) or number for text, number in zip(texts, plain, strict=True)])
    known: Floats = numbers[~np.isnan(numbers)]
    return known


def _span(numbers: Floats) -> float:
    return float(np.ptp(numbers)) if len(numbers) else 0.0
