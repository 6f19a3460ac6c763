"""Make neighbouring faces agree on which side is out."""

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.topology import components, unique_rows
from hullgeom.geometry.repair.soup import Log, Soup, extent, in_cracks

# Tangled faces are cut out and their place is filled again, up to this share of the area.
LARGEST_TANGLE = 0.02
UNTANGLINGS = 4


def oriented(soup: Soup) -> Soup:
    """Turn faces over until each sheet is consistent. Which side of a sheet is out is settled once it is closed."""
    edges, count = soup.edges, len(soup.faces)
    one, other = edges.pairs()
    differ = edges.start[one] == edges.start[other]
    if not differ.any():
        return soup
    # Each face has two sides, and the sides that go together form two groups, unless the sheet is twisted.
    first, second = one // 3, other // 3 + count * differ
    side = components(2 * count, np.append(first, first + count), np.append(second, (second + count) % (2 * count)))
    turn = side[:count] > side[count:]
    if (side[:count] == side[count:]).any():
        lengths = np.linalg.norm(soup.vertices[edges.start[one]] - soup.vertices[edges.end[one]], axis=1)
        turn = _by_vote(count, one // 3, other // 3, differ, lengths)
    sheet = edges.sheets()
    mostly = np.bincount(sheet, soup.areas * np.where(turn, 1, -1)) > 0
    return soup.turned(turn ^ mostly[sheet])


def _by_vote(count: int, first: Ints, second: Ints, differ: Bools, lengths: Floats) -> Bools:
    """Let groups of faces join the neighbour that they share the most length with, so that a short false seam loses."""
    group, turn = np.arange(count), np.zeros(count, dtype=bool)
    while (between := group[first] != group[second]).any():
        first, second, differ, lengths = first[between], second[between], differ[between], lengths[between]
        ends: Ints = np.sort(group[np.column_stack([first, second])], axis=1)
        pairs, index = unique_rows(ends)
        votes = np.bincount(index, np.where(differ ^ turn[first] ^ turn[second], lengths, -lengths))
        rank = np.argsort(np.argsort(np.abs(votes), kind="stable"))
        best = np.full(count, -1)
        np.maximum.at(best, pairs.ravel(), rank.repeat(2))
        chosen = (best[pairs] == rank[:, None]).any(axis=1)  # These links form a forest, so they cannot conflict.
        a, b = pairs[chosen, 0], pairs[chosen, 1] + count * (votes[chosen] > 0)
        side = components(2 * count, np.append(a, a + count), np.append(b, (b + count) % (2 * count)))
        turn ^= (side[:count] > side[count:])[group]
        group = components(count, pairs[chosen, 0], pairs[chosen, 1])[group]
    return turn


def untangled(soup: Soup, log: Log) -> Soup:
    """Cut out the faces at edges where three meet, or where two still disagree. Their place becomes a hole."""
    whole, cut = soup, np.zeros(len(soup.faces), dtype=bool)
    for _ in range(UNTANGLINGS):
        edges = soup.edges
        is_tangled = (edges.count > 1) & (edges.balance != 0)
        if not is_tangled.any() or not len(sides := edges.sides(is_tangled & ~in_cracks(soup, log))):
            break
        cut[np.flatnonzero(~cut)[sides // 3]] = True
        if cut.all():
            break
        soup = whole.only(~cut)
    if whole.areas[cut].sum() > LARGEST_TANGLE * whole.areas.sum():
        raise log.refuse(
            f"surfaces overlap or branch {extent(whole.only(cut))}, so that inside and outside cannot be told apart. "
            "Choose the shell alone (--layer), or trim the surfaces to each other."
        )
    log.tangled = whole.only(cut) if cut.any() else None
    return log.drop(
        whole, cut, "overlap", "note", "Faces that overlapped or branched were removed, and the gaps were filled: {}."
    )
