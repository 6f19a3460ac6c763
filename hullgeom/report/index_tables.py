"""The subdivision index as tables. Its cases are too many to read, so only those that lose most of A are shown."""

from collections.abc import Iterable
from typing import Any

from hullgeom.report.formatting import Block, Grid, GridColumn, criteria_table, notes_on, table, word
from hullgeom.report.trade_words import heading

DRAFT_UNITS = {"condition": "", "draft": "m", "trim": "m", "displacement": "t", "kg": "m", "gm": "m"}
DRAFT_UNITS |= {"starboard": "", "port": "", "index": "", "min_gm": "m", "max_kg": "m"}


def index_blocks(particulars: dict[str, Any]) -> list[Block]:
    """The three drafts, the criteria and the greatest losses, from the particulars of a `SubdivisionIndex`."""
    criteria = particulars["criteria"]
    blocks: list[Block] = [table(particulars["drafts"], DRAFT_UNITS), criteria_table(criteria, 4)]
    blocks += notes_on(criteria)
    if losses := particulars["losses"]:
        blocks.append(_losses(losses))
    return blocks


def zones_in_words(zones: Iterable[int]) -> str:
    """A group's first and last zone, as "3-5", or its only one."""
    return "-".join(map(str, dict.fromkeys(zones)))


def _losses(losses: list[dict[str, Any]]) -> Grid:
    def numbers(key: str, unit: str, decimals: int) -> GridColumn:
        return GridColumn((heading(key), unit), [f"{loss[key]:.{decimals}f}" for loss in losses])

    def words(key: str) -> GridColumn:
        return GridColumn((heading(key), ""), [word(loss[key]) for loss in losses], True)

    zones = [zones_in_words(loss["zones"]) for loss in losses]
    columns = [words("condition"), GridColumn(("Zones", ""), zones, True), numbers("loss", "", 4), words("side")]
    columns += [numbers("b", "m", 2), numbers("top", "m", 2), numbers("s", "", 3), words("cause")]
    caption = "The groups of zones that lose most of A, each with its worst damage:"
    return Grid(columns, 2, caption)
