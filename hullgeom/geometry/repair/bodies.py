"""Closed bodies: turn each outward, drop those inside another, and unite those that overlap or touch."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.findings import counted, fold, near
from hullgeom.geometry.mesh.rays import are_inside
from hullgeom.geometry.mesh.solid import bodies_of, body_volumes
from hullgeom.geometry.mesh.topology import compact, components
from hullgeom.geometry.repair.exposure import OFF_CENTRE
from hullgeom.geometry.repair.films import Film, films_between, films_in_the_open, widest_film
from hullgeom.geometry.repair.soup import TRIM_TO_IT, Log, Soup, boxes

MOST_BODIES = 2000
# An inner body with less than this share of the outer one's volume is no skin, but a tank, or the hull in a CFD domain.
SKIN = 0.7
# A body is large above the first share of the largest. Several are lopsided if their centre is off by the second share
# of the breadth.
LARGE_BODY, LOPSIDED = 0.2, 0.05
# Bodies that touch need no filling where they are nearer than this share of the size.
NO_GAP = 1e-13
# Sums of volumes are known to this share of the cube of the size.
VOLUME_ROUNDING = 1e-15


def outward(soup: Soup, log: Log) -> tuple[Soup, Ints]:
    """The bodies that have a volume, facing outward, and each face's body."""
    body = bodies_of(soup.vertices, soup.faces, soup.edges)
    volumes, least = body_volumes(soup.vertices, soup.faces, body)
    empty = np.abs(volumes) <= least
    if empty.all():
        raise log.refuse("its surfaces enclose no volume. Export the whole shell.")
    soup = log.drop_strays(soup.turned(volumes[body] < 0), empty[body], "Surfaces that enclose no volume", TRIM_TO_IT)
    if (count := int((~empty).sum())) > MOST_BODIES:
        raise log.refuse(
            f"it has {count} separate bodies; the limit is {MOST_BODIES}. Choose the hull alone (--layer)."
        )
    return soup, (np.cumsum(~empty) - 1)[body[~empty[body]]]


def merged(soup: Soup, body: Ints, log: Log) -> tuple[Soup, Soup]:
    """The mesh without its inner bodies, and that with the overlapping ones united."""
    if not body.any():
        return soup, soup
    low, high = boxes(soup, body)
    reach = high + widest_film(log)
    pairs = np.argwhere(np.triu(((low[:, None] <= reach) & (reach[:, None] >= low)).all(axis=2), 1))
    if not len(pairs):
        return soup, soup
    from hullgeom.geometry.repair.neighbours import Neighbours

    solids = {k: _solid(soup, np.flatnonzero(body == k), log) for k in np.unique(pairs).tolist()}
    neighbours = Neighbours(solids, pairs, low, high)
    inner = neighbours.inner_bodies()
    is_inner = np.isin(body, list(inner))
    if is_inner.any() and min(inner.values()) < SKIN:
        message = (
            "Bodies inside the outer surface were left out: {}. If the hull is one of them, choose it with --layer."
        )
        kept = log.drop(soup, is_inner, "inner-shell", "warning", message)
    else:
        kept = log.drop(soup, is_inner, "inner-shell", "note", "An inner skin was left out: {}.")
    films = [film for film in films_between(kept, body[~is_inner], log) if {film.behind, film.ahead} <= solids.keys()]
    links = neighbours.links(inner.keys(), [(film.behind, film.ahead) for film in films])
    if not len(links):
        return kept, kept
    linked, group = np.unique(links), components(len(low), links[:, 0], links[:, 1])
    unions = _unions(solids, linked, group, films)
    shared = sum(solids[k].volume() for k in linked.tolist()) - sum(union.volume() for union in unions.values())
    place = (np.maximum(*low[links[0]]) + np.minimum(*high[links[0]])) / 2
    _note_united(len(linked), place, shared, films, log)

    # A film that the bodies shut in goes with the cavities. Only one that the sea may reach needs a filling.
    apart = np.flatnonzero(~is_inner & ~np.isin(body, linked))
    result, parent = _side_by_side(soup, apart, unions.values())
    voids = _voids(result, log)
    films = films_in_the_open(films, result.only(~voids.is_void), body[parent[~voids.is_void]], log)
    if films := [f for f in films if f.width > NO_GAP * log.size or not neighbours.are_joined(f.behind, f.ahead)]:
        for number in {group[film.behind] for film in films}:
            fillings = [_filling(solids, film, log) for film in films if group[film.behind] == number]
            unions[number] = _united([unions[number], *fillings])
        result, _ = _side_by_side(soup, apart, unions.values())
        voids = _voids(result, log)
    return kept, _without_voids(result, voids, log)


def _note_united(count: int, place: Floats, shared: float, films: list[Film], log: Log) -> None:
    message = (
        f"{counted(count, 'body')} that overlap or touch were united, the first near {near(place)}. "
        f"They share {shared if shared > VOLUME_ROUNDING * log.size**3 else 0:.5g} m³, which is counted once."
    )
    if (widest := max((film.width for film in films), default=0.0)) > log.rounding:
        message += f" Gaps of up to {1000 * widest:.2g} mm between them were filled."
    log.add("united", "note", message)


def _unions(solids: dict[int, Any], linked: Ints, group: Ints, films: list[Film]) -> dict[int, Any]:
    """The union of the linked bodies in each group.

    Surfaces that nearly coincide take longest to unite, so their bodies go first, while those are by themselves.
    """
    close = np.array([(film.behind, film.ahead) for film in films], dtype=np.int64).reshape(-1, 2)
    cluster = components(len(group), close[:, 0], close[:, 1])
    pieces = defaultdict(list)
    for number in np.unique(cluster[linked]):
        members = np.flatnonzero(cluster == number).tolist()
        pieces[int(group[members[0]])].append(_united([solids[k] for k in members]))
    return {number: _united(pieces[number]) for number in sorted(pieces)}


def _filling(solids: dict[int, Any], film: Film, log: Log) -> Any:
    """A solid that fills a film and reaches into both its sides: what they share when each is moved across it."""
    shift = np.eye(3)[film.axis] * film.depth(log)
    return solids[film.behind].translate(shift) ^ solids[film.ahead].translate(-shift)


class _Voids(NamedTuple):
    """The spaces that united bodies shut in.

    Attributes:
        is_void: The faces round them, and those of what lies in them.
        are_rooms: The same for the spaces that are wider than a film, and so are worth a note.
    """

    is_void: Bools
    are_rooms: Bools
    volume: float


def _voids(soup: Soup, log: Log) -> _Voids:
    body = bodies_of(soup.vertices, soup.faces, soup.edges)
    volumes, least = body_volumes(soup.vertices, soup.faces, body)
    if (is_void := volumes <= least).any():
        walls, first = soup.faces[is_void[body], ::-1], np.unique(body, return_index=True)[1]
        is_loose = are_inside(soup.vertices, walls, OFF_CENTRE @ soup.vertices[soup.faces[first]])
        is_void |= is_loose & (volumes < -volumes.min())
    is_room = -volumes >= widest_film(log) * np.bincount(body, soup.areas)
    are_rooms = is_room | (is_void & (volumes > least) & is_room.any())
    return _Voids(is_void[body], are_rooms[body], float(-volumes[volumes < 0].sum()))


def _without_voids(soup: Soup, voids: _Voids, log: Log) -> Soup:
    """Drop the faces round a space that united bodies shut in, as a hull and its deck do, and what lies in it."""
    is_kept = voids.are_rooms | ~voids.is_void
    message = (
        f"The bodies enclose a space of {voids.volume:.5g} m³ that the sea cannot reach, so it counts as buoyant. "
        "Its inner skin was left out: {}."
    )
    return log.drop(soup.only(is_kept), voids.are_rooms[is_kept], "inner-shell", "note", message)


def note_strangers(soup: Soup, log: Log, centreline: float) -> None:
    """Warn of large bodies that are no multihull's: those that lie lopsided, or one ahead of the other."""
    body = bodies_of(soup.vertices, soup.faces, soup.edges)
    volumes = body_volumes(soup.vertices, soup.faces, body)[0]
    if len(large := np.flatnonzero(volumes > LARGE_BODY * volumes.max())) < 2:
        return
    low, high = (corner[large] for corner in boxes(soup, body))
    middle = np.average((low + high)[:, 1] / 2, weights=volumes[large])
    if abs(middle - centreline) > LOPSIDED * np.ptp(soup.bounds[:, 1]) or low[:, 0].max() > high[:, 0].min():
        listed = fold(
            f"{volume:.5g} m³ near {near(at)}" for volume, at in zip(volumes[large], (low + high) / 2, strict=True)
        )
        message = (
            f"These separate bodies are all counted as the hull: {listed}. "
            "If one is a copy or is not part of the hull, leave it out with --skip-layer."
        )
        log.add("bodies", "warning", message)


def _solid(soup: Soup, chosen: Ints, log: Log) -> Any:
    from hullgeom.geometry.mesh.booleans import solid_of

    vertices, faces = compact(soup.vertices, soup.faces[chosen])
    solid = solid_of(vertices, faces, chosen)
    if solid.is_empty():
        raise log.refuse(
            f"the body near {near(vertices.mean(axis=0))} is not a valid solid, so it cannot be united with its "
            "neighbours. Leave it out (--skip-layer), or unite the bodies in the CAD program and export them again."
        )
    return solid


def _united(solids: list[Any]) -> Any:
    from hullgeom.geometry.mesh.booleans import united

    union = united(solids)
    union.num_tri()  # Until it is asked something, manifold3d puts the work off, and then takes its own order.
    return union


def _side_by_side(soup: Soup, apart: Ints, unions: Iterable[Any]) -> tuple[Soup, Ints]:
    """Some faces of the soup with those of the unions of others, and for each the face that it is a part of."""
    from hullgeom.geometry.mesh.booleans import labelled_mesh_of

    vertices, faces, parents = soup.vertices, [soup.faces[apart]], [apart]
    for mesh, labels in map(labelled_mesh_of, unions):
        faces.append(mesh.faces + len(vertices))
        parents.append(labels)
        vertices = np.concatenate([vertices, mesh.vertices])
    parent = np.concatenate(parents)
    return Soup(vertices, np.concatenate(faces), soup.source[parent], soup.flipped[parent]), parent
