"""The summary of a hull, before any calculation."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.results import Result, given
from hullgeom.geometry.hull import Hull, require_a_model
from hullgeom.geometry.mesh.topology import area_vectors

if TYPE_CHECKING:
    from hullgeom.ship.model import Ship


@dataclass(frozen=True, kw_only=True, eq=False)
class Summary(Result):
    """The size and the make-up of a hull."""

    title = "Closed hull"

    bounds: Floats = given("m", "Extent in x, y and z")
    length: float = given("m", "Length overall")
    breadth: float = given("m", "Breadth overall")
    depth: float = given("m", "Depth overall")
    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Forward perpendicular")
    volume: float = given("m³", "Enclosed volume")
    area: float = given("m²", "Surface area")
    triangles: int = given("", "Triangles")
    patches: int = given("", "NURBS patches")
    deviation: float = given("m", "Greatest distance from the offsets", np.nan)
    explained: float = given("", "Share of the drawn curves that the hull reproduces", np.nan)
    invented: float = given("", "Share of the hull's lines that are not drawn", np.nan)


def check(hull: "Hull | Ship") -> Summary:
    """The hull's size and volume, with all that was assumed in making it.

    For a ship, the findings also cover every space, opening and loading condition.
    """
    require_a_model(hull)
    if not isinstance(hull, Hull):
        from hullgeom.rules.case import on_openings
        from hullgeom.ship.loads import load_of
        from hullgeom.ship.overlaps import on_all_spaces

        loads = (finding for name in hull.conditions for finding in load_of(hull, name).findings)
        findings = tuple(dict.fromkeys([*on_all_spaces(hull), *loads, *on_openings(hull)]))
        return replace(check(hull.hull), name=hull.name, findings=findings)
    length, breadth, depth = (hull.bounds[1] - hull.bounds[0]).tolist()
    return Summary(
        name=hull.name,
        findings=hull.findings,
        bounds=hull.bounds,
        length=length,
        breadth=breadth,
        depth=depth,
        ap=hull.ap,
        fp=hull.fp,
        volume=hull.volume,
        area=float(np.linalg.norm(area_vectors(hull.vertices[hull.faces]), axis=1).sum()),
        triangles=len(hull.faces),
        patches=len(hull.patches),
        deviation=_deviation(hull),
        explained=hull.provenance.tracing.explained,
        invented=hull.provenance.tracing.invented,
    )


def _deviation(hull: Hull) -> float:
    """How far the points of a table or of a drawing's sections lie from the mesh, in their own planes."""
    if not len(points := hull.provenance.tracing.points):
        return hull.provenance.tracing.deviation
    from hullgeom.geometry.slicing import Slicer
    from hullgeom.geometry.wireframe.polylines import distances

    slicer, gaps = Slicer(hull.vertices, hull.faces, 0), [0.0]
    for x in np.unique(points[:, 0]).tolist():
        if len(outline := slicer.outline(x)):
            at_x = points[points[:, 0] == x, 1:]
            gaps.append(distances(at_x[at_x[:, 1] <= outline[..., 2].max()], list(outline[..., 1:])).max(initial=0))
    return float(max(gaps))
