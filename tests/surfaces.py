"""NURBS bodies with known answers."""

from dataclasses import replace

import numpy as np

import hullgeom
from hullgeom.converters.cad.geomdl import json_of
from hullgeom.geometry.nurbs.patch import Patch, Trim, bezier_knots, polygon_loop

UNIT = np.array([0.0, 1.0])
CIRCLE = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)], dtype=float)
CIRCLE_WEIGHTS = np.array([1, np.sqrt(0.5)] * 4 + [1])
CIRCLE_KNOTS = bezier_knots(np.linspace(0, 1, 5), 2)


def bezier(control):
    degrees = control.shape[0] - 1, control.shape[1] - 1
    return Patch(control, tuple(bezier_knots(UNIT, degree) for degree in degrees), degrees)


def wigley_side(length=100, breadth=10, depth=6.25):
    """The port side up to the design waterline, facing inward. The whole hull holds 4/9 of its box."""
    x, z = np.meshgrid(np.linspace(0, length, 3), np.linspace(0, depth, 3), indexing="ij")
    return bezier(np.dstack([x, breadth / 2 * np.outer([0, 2, 0], [0, 1, 1]), z]))


def plates(surface, columns, rows, seed):
    """A surface cut into trimmed quadrilaterals."""
    grid = np.dstack(np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1), indexing="ij"))
    grid[1:-1, 1:-1] += np.random.default_rng(seed).uniform(-0.3, 0.3, grid[1:-1, 1:-1].shape) * grid[1, 1]
    corners = (grid[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]] for i in range(columns) for j in range(rows))
    return [replace(surface, trims=(polygon_loop(each),)) for each in corners]


def sphere(radius=5):
    """It rests on z = 0."""
    out, up = CIRCLE[[6, 7, 0, 1, 2]].T
    control = np.dstack([np.outer(CIRCLE[:, 0], out), np.outer(CIRCLE[:, 1], out), np.tile(up + 1, (9, 1))])
    knots = CIRCLE_KNOTS, bezier_knots(np.linspace(0, 1, 3), 2)
    return [Patch(radius * control, knots, (2, 2), np.outer(CIRCLE_WEIGHTS, CIRCLE_WEIGHTS[:5]))]


def cylinder(radius=4, length=30):
    """It lies along x on z = 0. Its ends are squares trimmed to circles."""
    section = radius * (CIRCLE + np.array([0, 1]))
    control = np.stack([np.insert(section, 0, x, axis=1) for x in (0, length)], axis=1)
    wall = Patch(control, (CIRCLE_KNOTS, bezier_knots(UNIT, 1)), (2, 1), np.outer(CIRCLE_WEIGHTS, [1, 1]))
    circle = Trim(0.5 + CIRCLE / 4, CIRCLE_KNOTS, 2, CIRCLE_WEIGHTS)
    squares = ([[(x, y * radius, z * radius) for z in (-1.0, 3.0)] for y in (-2, 2)] for x in (0, length))
    return [wall, *(replace(bezier(np.array(square)), trims=((circle,),)) for square in squares)]


def load_patches(folder, patches, **options):
    (folder / "patches.json").write_bytes(json_of(patches, "m")[0])
    return hullgeom.load(folder / "patches.json", **options)


def whole(hull):
    """The exact particulars of a hull that is wholly under water."""
    return hullgeom.hydrostatics(hull, hull.bounds[1, 2] + 1, exact=True)
