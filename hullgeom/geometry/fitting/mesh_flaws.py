"""Mend the flaws of a closed mesh that do its volume no harm, but would mislead a fit."""

from dataclasses import replace

import numpy as np

from hullgeom.geometry.fitting.skin import Skin
from hullgeom.geometry.mesh.edge_chains import chains_of
from hullgeom.geometry.mesh.topology import edge_keys

# A triangle that is narrower than this share of the length has no normal to trust. So many in a row are mended.
NEEDLE, MOST_NEEDLES_IN_A_ROW = 3e-7, 20


def without_needles(skin: Skin) -> Skin:
    """The same surface without triangles of no width, whose edges would hide a corner that they lie along.

    The middle corner of each is put into its longest edge, which divides the neighbour there.
    """
    for _ in range(MOST_NEEDLES_IN_A_ROW):
        sides = np.linalg.norm(np.diff(skin.vertices[skin.faces[:, [0, 1, 2, 0]]], axis=1), axis=2)
        is_needle = 2 * np.linalg.norm(skin.vectors, axis=1) < NEEDLE * skin.length * sides.max(axis=1)
        longest = 3 * np.flatnonzero(is_needle) + sides[is_needle].argmax(axis=1)
        beyond = skin.opposite[longest]
        middle, apex = (skin.faces[side // 3, (side + 2) % 3] for side in (longest, beyond))
        count = len(skin.vertices)
        is_new = ~np.isin(edge_keys(middle, apex, count), edge_keys(skin.edges.start, skin.edges.end, count))
        chosen = np.flatnonzero(is_new & ~is_needle[beyond // 3])
        chosen = chosen[np.unique(beyond[chosen] // 3, return_index=True)[1]]
        chosen = chosen[np.unique(edge_keys(middle, apex, count)[chosen], return_index=True)[1]]
        if not len(chosen):
            break
        (start, end), faces = skin.edges.ends(longest[chosen]).T, skin.faces.copy()
        faces[longest[chosen] // 3] = np.column_stack([middle[chosen], start, apex[chosen]])
        faces[beyond[chosen] // 3] = np.column_stack([end, middle[chosen], apex[chosen]])
        skin = replace(skin, faces=faces)
    return skin


def without_pinholes(half: Skin) -> Skin:
    """A half, with a fan of faces in each small hole. A thin stern leaves such holes where its sides touch."""
    sides, skin = half.edges.sides(half.edges.count == 1), half
    for path, steps in chains_of(half.edges.ends(sides), np.zeros(len(half.vertices), dtype=bool)):
        if path[0] == path[-1] and np.ptp(half.vertices[path], axis=0).max() < 2 * half.slack:
            fan = np.column_stack([half.edges.ends(sides[steps])[:, ::-1], np.full(len(steps), len(skin.vertices))])
            skin = replace(
                skin,
                vertices=np.vstack([skin.vertices, half.vertices[path[1:]].mean(axis=0)]),
                faces=np.concatenate([skin.faces, fan]),
                regions=np.append(skin.regions, half.regions[sides[steps] // 3]),
                depths=np.append(skin.depths, np.zeros(len(fan))),
            )
    return skin
