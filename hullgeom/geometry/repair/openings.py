"""Judge the fillings. Files leave out decks and transoms; anything else is a hole, and a large one is refused."""

import numpy as np

from hullgeom.core.arrays import Bools, Ints
from hullgeom.core.findings import counted, near
from hullgeom.geometry.mesh.rays import hits, scan
from hullgeom.geometry.mesh.topology import compact, unit_vectors
from hullgeom.geometry.provenance import Cap, FaceOrigin
from hullgeom.geometry.repair.exposure import UP, levels_holding
from hullgeom.geometry.repair.filling import FilledLoop
from hullgeom.geometry.repair.soup import Log, Soup, extent
from hullgeom.geometry.repair.wells import dry_well

# As shares of the hull's area: a hole below the first is a flaw of the mesh; holes above the second leave no hull.
SMALL_HOLE, LARGEST_HOLES = 1e-4, 0.02
# A filling faces a way if its normal has this much of that direction.
FACING = 0.3
# A deck lies above this share of the depth, and a transom within this share of the length from the end.
LOWEST_DECK, AT_THE_END = 0.4, 0.15
# The depth is that which holds this share of the volume, made up to the whole.
UNDER_THE_TOP = 0.8
# The two sides of a deck may differ in side view by this share of the hull's length times its depth.
LOPSIDED = 0.005
# A transom ends within this share of the hull's size from the stern.
OVERHANG = 0.02

_WATERTIGHT = "These results hold only if the ship is watertight there and has no buoyancy "


def judged(soup: Soup, log: Log, openings: list[FilledLoop]) -> tuple[Ints, tuple[Cap, ...]]:
    """Each face's `FaceOrigin`, and the caps."""
    kinds = np.where(
        soup.source >= log.given, FaceOrigin.MIRRORED, np.where(soup.flipped, FaceOrigin.FLIPPED, FaceOrigin.GIVEN)
    )
    if soup.source.min() >= 0:
        return kinds, ()
    cause = np.array([loop.cause for loop in openings])[np.maximum(-1 - soup.source, 0)]
    kinds[cause == "lid"], kinds[cause == "plug"] = FaceOrigin.LID, FaceOrigin.HOLE
    if not (added := (soup.source < 0) & (cause != "lid") & (cause != "plug")).any():
        return kinds, ()
    fill, area = soup.only(added), soup.areas.sum()
    opening = -1 - fill.source
    deck, end = _deck_and_ends(fill, soup, opening)
    is_mend = cause[added] == "mend"
    deck, end = deck & ~is_mend, end & ~is_mend
    hole = ~deck & ~end
    large = np.bincount(opening, fill.areas * hole)[opening] > SMALL_HOLE * area
    kinds[added] = np.where(deck, FaceOrigin.DECK, np.where(end, FaceOrigin.END, FaceOrigin.HOLE))

    if fill.areas[hole].sum() > LARGEST_HOLES * area:
        worst = fill.only(hole & (opening == np.bincount(opening, fill.areas * hole).argmax()))
        faces_down = worst.normals[:, 2].sum() < -worst.areas.sum() / 2
        raise log.refuse(
            f"it has an opening of {worst.areas.sum():.4g} m² {extent(worst)}, which cannot be a deck or a transom. "
            + ("If it is upside down, give --up=-z. " if faces_down else "Check --forward, --up and --mirror. ")
            + "Otherwise add the missing surface, or choose the shell alone (--layer)."
        )
    caps = []
    aft = fill.centres[:, 0] < soup.bounds[:, 0].mean()
    for chosen, name, beyond in ((deck, "deck", "above"), (end & aft, "transom", "aft"), (end & ~aft, "bow", "ahead")):
        if chosen.any():
            part = fill.only(chosen)
            if name == "deck" and (log.fittings is not None or log.wells == "dry"):
                kinds[np.flatnonzero(added)[chosen]] = FaceOrigin.LID
                caps.append(_rim_of_an_open_shell(part, soup, log))
                continue
            message = f"The open {name} was closed with a surface of {part.areas.sum():.4g} m², {extent(part)}."
            hint = " If that is the transom, the bow points aft: give --forward=-x." if name == "bow" else ""
            if name == "transom" and part.bounds[0, 0] > soup.bounds[0, 0] + OVERHANG * log.size:
                hint = (
                    " That surface is not at the aft end of the hull: check that no part of the shell is missing there."
                )
            log.add("capped", "warning" if hint else "note", message + hint)
            remedy = f"{_WATERTIGHT}{beyond}. Otherwise add its real surface to the model."
            if name == "deck":
                remedy += " If the boat is open, give --wells dry, so that it floods over this edge."
            caps.append(Cap(f"The {name} that was added", part.vertices[np.unique(part.faces)], remedy))
    if (hole & large).any():
        part = _report_holes(fill.only(hole & large), log, is_large=True)
        remedy = "These results do not include the true shape of the missing surface. Add it to the model."
        caps.append(Cap("A hole that was filled", part.vertices[np.unique(part.faces)], remedy))
    # What is thinner than the sag of a meshed patch's edge is no hole in the file.
    small = hole & ~large & ~is_mend
    if fill.areas[small].sum() > max(log.slack, log.rounding) * log.size / 100:
        _report_holes(fill.only(small), log, is_large=False)
    return kinds, tuple(caps)


def _rim_of_an_open_shell(lid: Soup, soup: Soup, log: Log) -> Cap:
    """Report the space under a deck that was added as a dry well. It reaches down to the first floor."""
    floors = soup.only(soup.source >= 0).corners()
    floors = floors if log.fittings is None else np.concatenate([floors, log.fittings.corners()])
    (ray, level, _, _), spread = scan(*compact(lid.vertices, lid.faces), 2)
    points = np.column_stack([spread[ray, :2], level]) if len(ray) else lid.centres
    ray, level, _, _ = hits(floors.reshape(-1, 3), np.arange(3 * len(floors)).reshape(-1, 3), points, 2)
    under = level < points[ray, 2]
    depths = np.full(len(points), np.inf)
    np.minimum.at(depths, ray[under], points[ray[under], 2] - level[under])
    depths[np.isinf(depths)] = 0
    edge = lid.vertices[np.unique(lid.edges.ends(lid.open_sides()))]
    volume = depths.mean() * lid.normals[:, 2].sum()
    return dry_well(edge, f"about {float(f'{volume:.3g}'):g} m³", points - np.outer(depths, UP), log)


def _deck_and_ends(fill: Soup, soup: Soup, opening: Ints) -> tuple[Bools, Bools]:
    low, size = soup.bounds[0], np.ptp(soup.bounds, axis=0)
    # A mast adds to the height of the box, and nothing to the depth of the hull.
    if (fill.centres[:, 2] < low[2] + LOWEST_DECK * size[2]).any():
        size[2] = min(size[2], (levels_holding(soup.corners(), (UNDER_THE_TOP,))[0] - low[2]) / UNDER_THE_TOP)
    along, _, height = ((fill.centres - low) / size).T
    ahead, aside, up = unit_vectors(fill.normals).T
    areas = np.bincount(opening, fill.areas)[opening]
    sideways = np.abs(np.bincount(opening, fill.normals[:, 1]))[opening]
    sizeable = areas > SMALL_HOLE * soup.areas.sum()
    end = (np.minimum(along, 1 - along) < AT_THE_END) & (ahead * np.sign(along - 0.5) > FACING)
    end &= sizeable & (sideways < FACING * areas)
    flat = sizeable & (up > FACING) & (height > LOWEST_DECK) & (sideways < FACING * areas)
    has_deck = np.bincount(opening, fill.areas * flat)[opening] > areas / 10
    # A side panel that is missing from the deck edge down makes the opening lopsided.
    has_deck &= sideways < np.maximum(LOPSIDED * size[0] * size[2], 0.02 * areas)
    end &= ~(flat & (up > np.abs(ahead)))
    end &= np.bincount(opening, fill.areas * end)[opening] > SMALL_HOLE * soup.areas.sum()
    deck = has_deck & ~end & (height > LOWEST_DECK) & ((up > -FACING) | (np.abs(ahead) > np.abs(aside)))
    return deck, end


def _report_holes(part: Soup, log: Log, *, is_large: bool) -> Soup:
    areas = np.bincount(-1 - part.source, part.areas)
    largest = part.only(part.source == -1 - areas.argmax())
    count = len(np.unique(part.source))
    message = (
        f"{counted(count, 'hole')} in the shell, with an area of {areas.sum():.3g} m², "
        f"{'was' if count == 1 else 'were'} filled"
    )
    if is_large:
        message += (
            f". The largest lies {extent(largest)}. "
            "The filling does not follow the curve of the hull, so add the missing surface to the model."
        )
    else:
        message += f"{'' if count == 1 else ', the largest'} near {near(largest.bounds.mean(axis=0))}."
    log.add("hole", "warning" if is_large else "note", message)
    return part
