"""A hull of as many trimmed patches as a yard's model has."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from hullgeom.converters.registry import WRITERS
from hullgeom.geometry.nurbs.patch import Patch, bezier_patch, polygon_loop

LENGTH, HALF_BREADTH, DEPTH = 100.0, 8.0, 10.0


def write_plates(folder: Path, count: int) -> Path:
    """An IGES file of half a Wigley hull, cut into about `count` plates by seams that wander across its parameters."""
    shares = np.linspace(0, 1, 4)
    x, z = np.meshgrid(LENGTH * shares, DEPTH * shares, indexing="ij")
    y = HALF_BREADTH * np.outer([0, 4 / 3, 4 / 3, 0], [0, 2 / 3, 1, 1])
    whole = bezier_patch(np.dstack([x, y, z]), np.array([0.0, 1.0]), np.array([0.0, 1.0]))
    rows = max(round(np.sqrt(count / 4)), 1)
    grid = np.dstack(np.meshgrid(np.linspace(0, 1, count // rows + 1), np.linspace(0, 1, rows + 1), indexing="ij"))
    grid[1:-1, 1:-1] += np.random.default_rng(1).uniform(-0.25, 0.25, grid[1:-1, 1:-1].shape) * grid[1, 1]
    patches: list[Patch] = [
        replace(whole, trims=(polygon_loop(np.array([aft[k], fore[k], fore[k + 1], aft[k + 1]])),))
        for aft, fore in pairwise(grid)
        for k in range(rows)
    ]
    path = folder / f"plates_{len(patches)}.igs"
    path.write_bytes(WRITERS[".igs"].write(path.name, patches, "m")[0])
    return path
