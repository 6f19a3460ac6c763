"""Notches in a region's outline, as at the root of a fin. The net runs on over them, and the patch is trimmed there."""

from typing import NamedTuple

import numpy as np

from hullgeom.geometry.fitting.seams import CORNER, REACH, Seam, SeamLeg, loops_of, path_of
from hullgeom.geometry.fitting.skin import Skin
from hullgeom.geometry.mesh.edge_chains import angles_between, setting_out

# A notch spans at most this share of its region, and has at most so many legs.
WIDEST_NOTCH, MOST_LEGS = 0.65, 8


class Notch(NamedTuple):
    """The legs round a notch, and the leg that bridges it, whose seam has no faces."""

    legs: list[SeamLeg]
    bridge: SeamLeg


class RegionEdges(NamedTuple):
    """The way round a region, with a bridge over each of its notches; those notches; and its holes."""

    around: list[SeamLeg]
    notches: list[Notch]
    holes: list[list[SeamLeg]]

    @property
    def trimmed(self) -> list[list[SeamLeg]]:
        """The runs of legs at which the patch is trimmed."""
        return [*(notch.legs for notch in self.notches), *self.holes]


def edges_of(skin: Skin, seams: list[Seam], region: int, notches: list[tuple[int, int]]) -> RegionEdges:
    """A region's edges, given the first and the last vertex of each of its notches."""
    (around, *holes), found = loops_of(skin, seams, region), []
    for first, last in notches:
        start = [leg.vertices[0] for leg in around].index(first)
        around = around[start:] + around[:start]
        count = [leg.vertices[-1] for leg in around].index(last) + 1
        beyond = around[count].beyond
        bridge = SeamLeg(Seam(np.array([first, last]), np.arange(0), region, beyond), True, beyond)
        found.append(Notch(around[:count], bridge))
        around = [bridge, *around[count:]]
    return RegionEdges(around, found, holes)


def notches_in(skin: Skin, around: list[SeamLeg], taken: set[Seam]) -> list[tuple[int, int]]:
    """The ends of each run of legs after which one edge goes on as it came. Seams that are `taken` are in none."""
    size, reach = np.linalg.norm(np.ptp(skin.vertices[path_of(around)], axis=0)), REACH * skin.length
    found, busy = [], set(taken)
    for count in range(1, min(MOST_LEGS, len(around) - 3) + 1):
        for k in range(len(around)):
            before, *legs, after = (around + around)[k : k + count + 2]
            if before.beyond != after.beyond or any(leg.beyond == after.beyond or leg.seam in busy for leg in legs):
                continue
            if ({before.seam, after.seam} - taken) & busy:
                continue
            first, last = int(legs[0].vertices[0]), int(legs[-1].vertices[-1])
            chord = skin.vertices[last] - skin.vertices[first]
            arriving, leaving = (setting_out(skin.vertices[leg.vertices], reach) for leg in (before.reversed(), after))
            goes_on = angles_between(np.array([-arriving, leaving]), chord).max() < CORNER
            if goes_on and np.linalg.norm(chord) < WIDEST_NOTCH * size and _is_cut_in(skin, legs, reach):
                found.append((first, last))
                busy |= {leg.seam for leg in legs}
    return found


def _is_cut_in(skin: Skin, legs: list[SeamLeg], reach: float) -> bool:
    """Whether a run lies on its region's side of the chord between its ends. A forecastle's foot lies along that."""
    points = skin.vertices[path_of(legs)]
    sides = np.concatenate([leg.own_sides(skin) for leg in legs])
    inward = np.cross(skin.vectors[sides // 3].sum(axis=0), points[-1] - points[0])
    depths = (points - points[0]) @ inward / max(float(np.linalg.norm(inward)), 1e-300)
    chord = (points[-1] - points[0]) / np.linalg.norm(points[-1] - points[0])
    is_sharp = (
        angles_between(np.array([setting_out(points, reach), -setting_out(points[::-1], reach)]), chord).max()
        > CORNER / 2
    )
    return bool(is_sharp and depths.max() > skin.slack and depths.max() > -3 * depths.min())
