"""What a list of items left out: rows, columns and sheets that were not read, and rows that are sums."""

import re
from collections.abc import Collection

import numpy as np

from hullgeom.converters.spreadsheet.cells import Row
from hullgeom.converters.spreadsheet.leftovers import (
    MOST_NAMED,
    columns_left_out,
    holds_a_number,
    plain_numbers,
    rows_left_out,
    unread_columns,
)
from hullgeom.converters.spreadsheet.listing import Listing
from hullgeom.converters.spreadsheet.sums import Certainty, Naming, Sums
from hullgeom.core.findings import Finding, fold

# A moment agrees with the product of two rounded cells within this share of the largest one.
PRODUCT_AGREES = 5e-3


def on_the_rest(listing: Listing, code: str, known: Collection[str], amount: str) -> list[Finding]:
    """Findings on the rows, the columns and the sheets that were not read, and on rows that may be comments."""
    sheet = listing.sheet
    items = [row for row in listing.rows if listing.naming(row) != Naming.TOTAL]
    unread = [k for k in unread_columns(items, listing.read) if not _is_a_product(listing, items, k, amount)]
    findings = columns_left_out(
        sheet, listing.header, unread, code, f"The headings that are read are {', '.join(known)}."
    )
    findings += rows_left_out(sheet, (row for row in listing.rest if not _is_a_numbered_title(listing, row)), code)
    if harmless := [cell for cell in listing.unused if cell not in map(listing.header.cell, unread)]:
        message = f"{sheet.name}: columns of text, counts or moments were not read: {fold(harmless, MOST_NAMED)}."
        findings.append(Finding(code, "note", message))
    if marked := [listing.label(row) for row in items if re.match(r"#(?!\s*-?\d)", row.cell(0))]:
        message = (
            f"{sheet.name}: these rows begin with #, but were counted as items: {fold(marked)}. "
            "To leave a row out, delete it or begin it with //."
        )
        findings.append(Finding(code, "warning", message))
    if sheet.others:
        message = (
            f"{sheet.name}: only the active sheet was read, and not {fold(sheet.others)}. "
            "Put all items on the active sheet."
        )
        findings.append(Finding(code, "warning", message))
    return findings


def _is_a_numbered_title(listing: Listing, row: Row) -> bool:
    """Whether a row is a numbered title among the items, such as "2, Outfit"."""
    is_first_only = not any(map(holds_a_number, row.cells[1:]))
    return is_first_only and row.number > listing.header.number and any(row.cells[1:])


def _is_a_product(listing: Listing, rows: list[Row], column: int, amount: str) -> bool:
    """Whether a column is the amount times another that was read, as a moment is."""
    factors = {
        key: plain_numbers(listing.text(row, key) or "0" for row in rows) for key in listing.columns if key != "name"
    }
    cells = plain_numbers(row.cell(column) or "0" for row in rows)
    products = (factors[amount] * factor for key, factor in factors.items() if key != amount)
    return any((np.abs(cells - product) <= PRODUCT_AGREES * np.abs(product).max()).all() for product in products)


def on_the_sums(listing: Listing, found: Sums, code: str) -> list[Finding]:
    """A note of the rows that are shown to be sums, and a warning of those that only seem so."""
    sure = {number for number, total in found.sums.items() if total.evidence == Certainty.SURE}
    name, findings = listing.sheet.name, []
    if sure:
        message = f"{name}: these rows are sums of others, and were left out: {listing.labels(sure)}."
        findings.append(Finding(code, "note", message))
    if off_centre := [number for number in sure if not found.sums[number].is_centred]:
        message = (
            f"{name}: the centre in these sum rows is not the centre of their items: {listing.labels(off_centre)}. "
            "Check the sums and the items."
        )
        findings.append(Finding(code, "warning", message))
    if likely := found.sums.keys() - sure:
        message = (
            f"{name}: these rows were left out as sums of the rows next to them: {listing.labels(likely)}. "
            "If one of them is an item, add a row named Total whose sum includes it."
        )
        findings.append(Finding(code, "warning", message))
    if found.doubts:
        message = (
            f"{name}: these rows may be sums of the rows next to them, but were counted as items: "
            f"{listing.labels(found.doubts)}. If one of them is a sum, name it Total."
        )
        findings.append(Finding(code, "warning", message))
    return findings
