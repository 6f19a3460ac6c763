"""The cheapest way along drawn lines from one point to another."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely.ops import substring

from hullgeom.converters.lines_plan.read.edge_following import CostedLine
from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.polylines import without_repeats

# A length of gap that is bridged costs this much, which is far more than any line.
GAP = 12.0


def way_between(lines: list[CostedLine], start: Floats, ends: Floats, gap: float, detour: float) -> Floats | None:
    """The cheapest way from near `start` to near the first of the `ends` that can be reached.

    An end that costs more than `detour` beyond the cheapest is passed over.
    The way changes lines only where one ends within `gap` of another.
    """
    shapes = np.array([shapely.LineString(line.points) for line in lines])
    tips = np.vstack([[start], ends, *(line.points[[0, -1]] for line in lines)])
    tip, line = shapely.STRtree(shapes).query(shapely.points(tips), "dwithin", gap)
    along = shapely.line_locate_point(shapes[line], shapely.points(tips[tip]))
    feet = shapely.get_coordinates(shapely.line_interpolate_point(shapes[line], along))
    nodes = len(tips) + np.arange(len(tip))

    order = np.lexsort((along, line))
    is_a_link = line[order[1:]] == line[order[:-1]]
    before, after = order[:-1][is_a_link], order[1:][is_a_link]
    link_costs = (along[after] - along[before]) * np.array([costed.cost for costed in lines])[line[before]]
    gap_costs = GAP * np.linalg.norm(feet - tips[tip], axis=1)
    costs = np.concatenate([link_costs, gap_costs]) + 1e-6 * gap
    links = np.concatenate([nodes[before], tip]), np.concatenate([nodes[after], nodes])
    graph = csr_array((costs, links), shape=(len(tips) + len(tip),) * 2)
    (distances,), (previous,) = dijkstra(graph, directed=False, indices=[0], return_predecessors=True)
    totals = distances[1 : len(ends) + 1]
    reached = np.flatnonzero(np.isfinite(totals) & (totals <= totals.min(initial=np.inf) + detour))
    if not len(reached):
        return None

    path = [int(reached[0]) + 1]
    while path[-1]:
        path.append(int(previous[path[-1]]))
    stops = [node - len(tips) for node in reversed(path) if node >= len(tips)]
    parts = [
        shapely.get_coordinates(substring(shapes[line[a]], along[a], along[b]))
        for a, b in pairwise(stops)
        if line[a] == line[b] and abs(along[a] - along[b]) > 1e-3 * gap
    ]
    way = without_repeats(np.concatenate(parts), 1e-3 * gap) if parts else np.empty((0, 2))
    return way if len(way) > 1 else None
