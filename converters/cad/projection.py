"""Trim a surface by edges that are known only in space."""

from dataclasses import replace

import numpy as np

from hullgeom.converters.cad.faces import patch_of
from hullgeom.converters.cad.occ import OCP, explored
from hullgeom.converters.cad.splines import curve_of, surface_of
from hullgeom.geometry.nurbs.patch import Patch, Trim
from hullgeom.geometry.nurbs.trimming import BadPatch

# Open CASCADE's tolerances are absolute, so each face is worked on at about this size. The other two are in its units.
SIZE, PRECISION, WIDEST_GAP = 1000.0, 1e-5, 1.0
# The share of a face's size within which its trims are to follow its edges.
FOLLOWED = 2e-8


def trimmed_by_edges(surface: Patch, loops: list[list[tuple[int, bool]]], edges: dict[int, Trim]) -> list[Patch]:
    """The patches that loops of edges cut from a surface.

    Each loop lists its edges, by their key and whether they run backward, with the face on their left.
    """
    scale = 2.0 ** np.round(np.log2(SIZE / max(np.ptp(surface.control, axis=(0, 1)).max(), 1e-30)))
    make, builder, face = OCP.BRepBuilderAPI, OCP.BRep.BRep_Builder(), OCP.TopoDS.TopoDS_Face()
    try:
        builder.MakeFace(face, surface_of(replace(surface, control=surface.control * scale)), PRECISION)
        curves = {key: curve_of(replace(edge, control=edge.control * scale)) for key, edge in edges.items()}
        made = {key: make.BRepBuilderAPI_MakeEdge(curve).Edge() for key, curve in curves.items()}
        for loop in loops:
            chain = OCP.ShapeExtend.ShapeExtend_WireData()
            for key, backward in loop:
                chain.Add(OCP.TopoDS.TopoDS.Edge(made[key].Reversed()) if backward else made[key])
            joiner = OCP.ShapeFix.ShapeFix_Wire()
            joiner.Load(chain)
            joiner.SetMaxTolerance(WIDEST_GAP)
            joiner.FixConnected(WIDEST_GAP)
            builder.Add(face, joiner.Wire())
        fixer = OCP.ShapeFix.ShapeFix_Shape(face)
        fixer.SetPrecision(PRECISION)
        fixer.SetMaxTolerance(WIDEST_GAP)
        fixer.Perform()
        patches = [patch_of(fixed_face, FOLLOWED) for fixed_face in explored(fixer.Shape(), "Face")]
    except BadPatch:
        raise
    except Exception as error:  # Open CASCADE's errors have no common base in Python.
        raise BadPatch(f"edges cannot be projected onto its surface: {type(error).__name__}") from error
    if not patches:
        raise BadPatch("edges cannot be projected onto its surface")
    return [replace(patch, control=patch.control / scale) for patch in patches]
