"""A ship's lines, as arrays of points. Results are cached, so callers must not change them."""

from functools import cache

import contourpy
import numpy as np
import shapely

TRACING = 1e-6  # Of the length: so fine that a step in a formula comes out square.
THINNING = 1.5e-4  # Of the breadth: chords then lose under 0.05 % of a section's area.
BISECTIONS = 24


def thinned(ship, points):
    return shapely.get_coordinates(shapely.simplify(shapely.LineString(points), THINNING * ship.breadth))


def parts_of(geometry):
    """The points of each line in the result of a shapely operation."""
    lines = [part for part in shapely.get_parts(geometry) if part.geom_type == "LineString" and part.length > 0]
    merged = shapely.line_merge(shapely.MultiLineString(lines))
    return [shapely.get_coordinates(line) for line in shapely.get_parts(merged)]


def clipped(points, left=-1e9, bottom=-1e9, right=1e9, top=1e9):
    pieces = shapely.clip_by_rect(shapely.LineString(points), left, bottom, right, top)
    return [shapely.get_coordinates(piece) for piece in shapely.get_parts(pieces) if piece.length > 0]


def without(points, is_dropped):
    """What is left of a line when the flagged segments are rubbed out."""
    runs = np.split(np.arange(len(points)), np.flatnonzero(is_dropped) + 1)
    return [points[run] for run in runs if len(run) > 1]


def _trace(ship, function, start, end):
    """Points (place, value) of each stretch where the function is positive, with the zero at either end."""
    tolerance = TRACING * ship.lpp
    places = np.linspace(start, end, 240)
    for _ in range(7):
        values = function(places)
        across, up = np.diff(places), np.diff(values)
        bulge = np.abs(across[:-1] * up[1:] - across[1:] * up[:-1]) / np.hypot(
            across[:-1] + across[1:], up[:-1] + up[1:]
        )
        is_bent = np.pad(bulge > 5 * tolerance, 1)
        is_coarse = (is_bent[:-1] | is_bent[1:] | np.diff(values > 0)) & (across > tolerance / 10)
        between = places[:-1][is_coarse, None] + across[is_coarse, None] * np.arange(1, 6) / 6
        places = np.union1d(places, between)
    values = function(places)
    return without(np.column_stack([places, values]), (values[:-1] <= 0) & (values[1:] <= 0))


def _rising(ship, half_breadth, top):
    pieces = [piece[:, ::-1] for piece in _trace(ship, half_breadth, 0, top)]
    return [thinned(ship, np.vstack([(0, piece[0, 1]), piece])) for piece in pieces]


def _span(ship):
    return ship.limits[0] - ship.lpp / 100, ship.limits[1] + ship.lpp / 100


@cache
def section(ship, x):
    """Pieces (y, z), each rising from the centreline."""
    return _rising(ship, lambda z: ship.half_breadth(x, z), float(ship.top(x)))


@cache
def transom(ship):
    """Its outline (y, z) as seen from aft."""
    if not ship.transom:
        return []
    head = ship.depth
    for _ in range(5):
        head = float(ship.top(ship.transom_x(head)))
    return _rising(ship, lambda z: ship.shell(ship.transom_x(z), z), head)


@cache
def waterline(ship, z):
    """Pieces (x, y), from aft."""
    return [thinned(ship, piece) for piece in _trace(ship, lambda x: ship.half_breadth(x, z), *_span(ship))]


@cache
def edge(ship, height, rise=0.0, aft=-np.inf, fore=np.inf):
    """Points (x, y, z) where the shell is `rise` above the function `height`."""
    start, end = _span(ship)
    pieces = _trace(ship, lambda x: ship.half_breadth(x, height(x) + rise), max(aft, start), min(fore, end))
    points = max(pieces, key=len)
    return np.column_stack([points, height(points[:, 0]) + rise])


def edges(ship):
    """Name and points (x, y, z) of every deck edge, bulwark and chine."""
    found = [("DECK AT SIDE", edge(ship, ship.sheer))]
    for tier in ship.erections + ship.bulwarks:
        found.append((tier.name, edge(ship, ship.sheer, tier.rise, tier.aft, tier.fore)))
    return found + [("CHINE", edge(ship, chine)) for chine in ship.chines]


def _bisect(is_inside, inside, outside):
    for _ in range(BISECTIONS):
        middle = (inside + outside) / 2
        is_in = is_inside(middle)
        inside, outside = np.where(is_in, middle, inside), np.where(is_in, outside, middle)
    return inside


@cache
def _grid(ship):
    x = np.linspace(*_span(ship), 700)
    z = np.concatenate([[-ship.depth / 100], 1.05 * ship.top(x).max() * np.linspace(0, 1, 240) ** 1.5])
    return x, z, np.where(z[:, None] >= 0, ship.shell(x[None], z[:, None]), 0)


def _wider_than(ship, y):
    """The region of the (x, z) plane where the untrimmed shell is wider than y."""
    x, z, half_breadths = _grid(ship)
    is_wider = np.pad(half_breadths[1:-1, 1:-1] > y, 1)

    def is_inside(points):
        return ((ship.shell(points[:, 0], points[:, 1]) > y) & (points[:, 1] >= 0))[:, None]

    regions = []
    # Each point of a contour lies halfway between a node that is inside and one that is not.
    for ring in contourpy.contour_generator(z=is_wider.astype(float)).lines(0.5):
        low, high = np.floor(ring + 0.25).astype(int), np.ceil(ring - 0.25).astype(int)
        is_low_inside = is_wider[low[:, 1], low[:, 0]][:, None]
        nodes = np.where(is_low_inside, low, high), np.where(is_low_inside, high, low)
        inside, outside = (np.column_stack([x[node[:, 0]], z[node[:, 1]]]) for node in nodes)
        regions.append(shapely.Polygon(_bisect(is_inside, inside, outside)).buffer(0))
    return shapely.union_all(regions)


@cache
def _upper_edge(ship):
    breaks = [end for tier in ship.erections for end in (tier.aft, tier.fore) if np.isfinite(end)]
    x = np.union1d(np.linspace(*_span(ship), 300), [end + step for end in breaks for step in (-1e-7, 1e-7)])
    return np.column_stack([x, ship.top(x)])


@cache
def _envelope(ship):
    """The region under the shell's upper edge, between the transom and the forward limit."""
    (start, end), far = _span(ship), 9 * ship.depth
    heights = [-far, *(z for _, z in ship.transom), far]
    aft = [(float(ship.transom_x(z)), z) for z in heights]
    between = shapely.Polygon([*aft, (ship.limits[1], far), (ship.limits[1], -far)])
    return between & shapely.Polygon([*_upper_edge(ship), (end, -far), (start, -far)])


@cache
def buttock(ship, y):
    """Pieces (x, z)."""
    return [thinned(ship, part) for part in parts_of(_wider_than(ship, y).boundary & _envelope(ship))]


@cache
def silhouette(ship):
    """The hull as seen from the side, as a polygon."""
    return max(shapely.get_parts(_wider_than(ship, 0) & _envelope(ship)), key=lambda part: part.area)


@cache
def profile(ship):
    """Pieces (x, z) from the head of the stern, round the keel, to the head of the stem."""
    deck = shapely.LineString(_upper_edge(ship)).buffer(TRACING * ship.lpp)
    return [thinned(ship, part) for part in parts_of(silhouette(ship).exterior - deck)]


@cache
def diagonal(ship, height, reach):
    """Pieces (x, distance) along the plane from `height` on the centreline to `reach` on the baseline."""

    def distance(x):
        def is_inside(share):
            return ship.half_breadth(x, height * (1 - share)) > reach * share

        return np.hypot(height, reach) * _bisect(is_inside, np.zeros_like(x), np.ones_like(x))

    return [thinned(ship, piece) for piece in _trace(ship, distance, *_span(ship))]
