"""How a faired line is put into a file: whole, in pieces, exploded or as splines."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.interpolate import make_interp_spline

EDGE_LAYERS = {"PROFILE", "TRANSOM", "CHINE", "DECK_AT_SIDE", "POOP_DECK", "FORECASTLE_DECK", "BULWARK"}
SWING = 6e-4  # Of the breadth: how far a spline may stand from the chords between its points.
GAP = 1e-4  # Of the length: 0.1 mm on a print a metre long.
CORNER = 0.35  # Radians. A smooth line, once thinned, turns by less than this at a point.


@dataclass(frozen=True)
class Piece:
    points: np.ndarray
    is_spline: bool = False


def spline_through(points):
    """The natural cubic on chord lengths, which is what CAD programs make of fit points."""
    along = np.pad(np.hypot(*np.diff(points, axis=0).T).cumsum(), (1, 0))
    return make_interp_spline(along / along[-1], points, bc_type="natural")


def pieces_of(stroke, ship, habits, random):
    is_new = np.hypot(*np.diff(stroke.points, axis=0).T) > 1e-9 * ship.lpp
    points = stroke.points[np.concatenate([[True], is_new])]
    if len(points) < 2:
        return []
    if not stroke.is_faired:
        return [Piece(points)]
    kind = habits.entities
    if kind == "mixed":
        kind = random.choice(["polylines", "pieces", "lines", "splines"])
    if habits.edges_exploded and stroke.layer in EDGE_LAYERS:
        kind = "lines"
    if kind == "splines":
        pieces = [piece for part in _split(points, _corners(points)) for piece in _splines(part, SWING * ship.breadth)]
    elif kind == "lines":
        pieces = [Piece(part) for part in _split(points, range(len(points)))]
    elif kind == "pieces" or habits.gaps:
        pieces = [Piece(part) for part in _split(points, random.integers(len(points), size=2))]
    else:
        return [Piece(points)]
    if habits.gaps:
        for number in set(random.integers(len(pieces), size=2)):
            pieces[number] = _stopped_short(pieces[number], random.uniform(0.2, 1) * GAP * ship.lpp)
    shuffled = [pieces[number] for number in random.permutation(len(pieces))]
    return [Piece(piece.points[:: random.choice([1, -1])], piece.is_spline) for piece in shuffled]


def _split(points, places):
    return [points[start : end + 1] for start, end in pairwise(sorted({0, *places, len(points) - 1}))]


def _corners(points):
    steps = np.diff(points, axis=0) @ (1, 1j)
    return np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > CORNER) + 1


def _splines(points, tolerance):
    """One spline; or, where that would swing out, the longest chord ruled and splines either side of it."""
    if len(points) < 4:
        return [Piece(points)]
    spline = spline_through(points)
    knots = np.unique(spline.t)
    swing = shapely.distance(shapely.points(spline((knots[:-1] + knots[1:]) / 2)), shapely.LineString(points))
    if swing.max() < tolerance:
        return [Piece(points, is_spline=True)]
    worst = int(swing.argmax())
    return [piece for part in _split(points, (worst, worst + 1)) for piece in _splines(part, tolerance)]


def _stopped_short(piece, gap):
    points = piece.points.copy()
    step = points[-2] - points[-1]
    points[-1] += step * min(gap / np.linalg.norm(step), 0.4)
    return Piece(points, piece.is_spline)
