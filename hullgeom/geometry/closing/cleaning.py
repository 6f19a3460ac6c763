"""Faces that add nothing: doubled ones, ones with no area, and loose flat sheets."""

import numpy as np

from hullgeom.arguments import Bools, Floats, Ints
from hullgeom.geometry.closing.soup import Log, Soup, boxes, means
from hullgeom.geometry.mesh import components, unique_rows, unit_vectors

# A triangle lower than this share of the hull's size has its corners on a line.
NO_HEIGHT = 1e-12
# Two sheets are copies if their area, centre and spread agree to this share. Different meshes of one surface do.
SAME_SHEET = 2e-3
MOST_SHEETS_COMPARED = 20_000
# A sheet is flat if it leaves its plane by less than this share of the hull's size.
FLAT = 1e-6


def without_degenerate(soup: Soup, log: Log, *, slivers: bool) -> Soup:
    """Drop the faces that have a vertex twice, and with `slivers` all that have no area."""
    empty = (soup.faces == np.roll(soup.faces, 1, axis=1)).any(axis=1)
    if slivers:
        longest = np.linalg.norm(soup.corners() - np.roll(soup.corners(), 1, axis=1), axis=2).max(axis=1)
        empty |= 2 * soup.areas <= NO_HEIGHT * log.size * longest
    return log.drop(soup, empty, "degenerate", "note", "Faces with no area were left out: {}.")


def without_doubles(soup: Soup, log: Log) -> Soup:
    """Keep one of each set of faces that lie on one another, or none where they form a wall or a fin."""
    spare = doubles(soup)
    rest = np.flatnonzero(~spare)
    spare[rest[_copied_sheets(soup.only(rest), log)]] = True
    return log.drop(soup, spare, "doubled", "note", "Doubled faces were left out: {}.")


def doubles(soup: Soup) -> Bools:
    """The faces to drop among those that have the same three vertices as another."""
    _, same = unique_rows(np.sort(soup.faces, axis=1))
    _, kept, copies = np.unique(same, return_index=True, return_counts=True)
    spare = np.ones(len(same), dtype=bool)
    spare[kept] = False
    if (copies > 1).any():
        edges = soup.only(kept).edges
        twice = (copies > 1).repeat(3)
        one, other = (sides[twice[edges.pairs()[0]] & twice[edges.pairs()[1]]] // 3 for sides in edges.pairs())
        group = components(len(kept), one, other)
        # Where the single faces round it already meet each other, a doubled sheet is a wall or a fin.
        singles = np.bincount(edges.index[~twice], minlength=len(edges.count))[edges.index]
        votes = np.bincount(group.repeat(3), twice * np.where(singles % 2, -1, np.sign(singles)))
        spare[kept[votes[group] > 0]] = True
    return spare


def _copied_sheets(soup: Soup, log: Log) -> Bools:
    """Sheets that repeat an earlier one with other triangles."""
    if log.patch is None and soup.edges.count.max() <= 2:
        return np.zeros(len(soup.faces), dtype=bool)
    sheet = soup.edges.sheets() if log.patch is None else np.unique(log.patch[soup.source], return_inverse=True)[1]
    if sheet.max() >= MOST_SHEETS_COMPARED:
        return np.zeros(len(soup.faces), dtype=bool)
    from scipy.spatial import KDTree

    low, high = boxes(soup, sheet)
    areas = np.bincount(sheet, soup.areas)
    marks = np.column_stack([low, high, means(sheet, soup.areas, soup.centres)])
    # Plating is thinner than 0.2 % of a hull, so the limit on the distance is that of meshing alone.
    first, second = KDTree(marks).query_pairs(max(log.rounding, log.slack), p=np.inf, output_type="ndarray").T
    alike = np.abs(areas[first] - areas[second]) <= SAME_SHEET * areas[first]
    alike &= np.abs(marks[first] - marks[second]).max(axis=1) <= SAME_SHEET * np.sqrt(areas[first])
    return np.isin(sheet, np.maximum(first, second)[alike])


def without_loose_flats(soup: Soup, log: Log) -> Soup:
    """Drop flat sheets that are joined to nothing, such as a water plane, a bulkhead or a centreplane."""
    one = soup.edges.order[soup.edges.first][soup.edges.index]
    piece = components(len(soup.faces), one // 3, np.arange(len(one)) // 3)
    flat = _thickness(soup, piece) <= max(FLAT * log.size, log.rounding)
    if flat.all():
        raise log.refuse(
            "it has only flat surfaces that do not meet, and they enclose nothing. Export the whole shell."
        )
    return log.drop(
        soup,
        flat[piece],
        "stray",
        "warning",
        "Flat surfaces that meet no others were left out: {}. If one is a deck or a transom, trim the shell to it.",
    )


def _thickness(soup: Soup, piece: Ints) -> Floats:
    order = np.lexsort((soup.areas, piece))
    largest = order[np.flatnonzero(np.diff(piece[order], append=len(piece)))][piece]
    offsets = soup.corners() - soup.centres[largest, None]
    thickness = np.zeros(piece.max() + 1)
    heights = np.einsum("ijk,ik->ij", offsets, unit_vectors(soup.normals[largest]))
    np.maximum.at(thickness, piece, np.abs(heights).max(axis=1))
    return thickness
