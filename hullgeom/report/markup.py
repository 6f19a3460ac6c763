"""Tables and pictures as HTML, for a notebook and for the booklet. Every text is escaped here."""

import base64
from html import escape

from hullgeom.core.errors import HullgeomError
from hullgeom.core.output import printable
from hullgeom.core.results import Result
from hullgeom.geometry.hull import Hull
from hullgeom.report.formatting import Block, Grid
from hullgeom.report.plots.figures import figure_of
from hullgeom.report.plots.rendering import picture_bytes
from hullgeom.report.result_blocks import blocks_of
from hullgeom.report.summary import check
from hullgeom.ship.model import Ship
from hullgeom.ship.tanks import tank_table

# Cells with these words are marked.
BAD = ("fail", "not evaluated", "sinks", "capsizes")
MOST_ROWS_IN_A_NOTEBOOK = 60


def html_of(block: Block) -> str:
    """A paragraph or a table as HTML."""
    if isinstance(block, str):
        return f"<p>{escape(block)}</p>"
    styles = ['style="text-align:left"' if column.is_text else 'style="text-align:right"' for column in block.columns]
    heads = "".join(
        "<tr>" + "".join(f"<th {style}>{escape(cell)}</th>" for style, cell in zip(styles, row, strict=True)) + "</tr>"
        for row in zip(*(column.heads for column in block.columns), strict=True)
    )
    starts = [
        f"<td {style}>" if column.is_text else "<td>" for style, column in zip(styles, block.columns, strict=True)
    ]
    rows = [
        "<tr>" + "".join(start + _marked(cell) for start, cell in zip(starts, row, strict=True)) + "\n"
        for row in zip(*(column.cells for column in block.columns), strict=True)
    ]
    body, totals = "".join(rows[: len(rows) - block.totals]), "".join(rows[len(rows) - block.totals :])
    foot = f"<tfoot>{totals}</tfoot>" if totals else ""
    caption = f"<caption>{escape(block.caption)}</caption>" if block.caption else ""
    return f"<table>{caption}<thead>{heads}</thead><tbody>{body}</tbody>{foot}</table>"


def _marked(cell: str) -> str:
    return f"<mark>{cell}</mark>" if cell in BAD else escape(cell)


def _image_of(png: bytes, title: str) -> str:
    return f'<img alt="{escape(title)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'


def for_a_notebook(subject: object) -> str:
    """The tables and findings of a result, a hull or a ship, under its picture if it has one."""
    if isinstance(subject, Result):
        return _under_a_picture(subject, subject)
    if isinstance(subject, Ship) and any(space.volume for space in subject.spaces.values()):
        return _under_a_picture(check(subject), tank_table(subject))
    if isinstance(subject, Hull | Ship):
        return _under_a_picture(check(subject), subject)
    return escape(repr(subject))


def _under_a_picture(result: Result, pictured: Result | Hull | Ship) -> str:
    title = printable(f"{result.title}: {result.name}")
    try:
        picture = _image_of(picture_bytes(figure_of(pictured), "png", 80), title)
    except HullgeomError:
        picture = ""
    blocks = [*map(_shortened, blocks_of(result)), *(printable(str(finding)) for finding in result.findings)]
    body = f"<b>{escape(title)}</b>{picture}{''.join(map(html_of, blocks))}"
    # A notebook would set what stands between dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _shortened(block: Block) -> Block:
    half = MOST_ROWS_IN_A_NOTEBOOK // 2
    if isinstance(block, str) or len(block.columns[0].cells) <= 2 * half:
        return block
    return Grid([column._replace(cells=[*column.cells[:half], "…", *column.cells[-half:]]) for column in block.columns])
