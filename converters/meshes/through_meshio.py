"""The meshes of CFD and FEM programs, through meshio."""

import io
import re
from collections.abc import Iterator
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from meshio._mesh import topological_dimension

from hullgeom.converters.contents import Contents, ModelPart
from hullgeom.converters.meshes.cell_shapes import CORNERS, KINDS, SOLIDS, has_straight_sides
from hullgeom.converters.meshes.mesh_cells import Cells, parts_of
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.options import LARGEST
from hullgeom.geometry.mesh.topology import unique_rows

# meshio hands these two on in Gmsh's order of nodes, and all others in VTK's.
FROM_GMSH = {
    "wedge18": [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16],
    "pyramid14": [0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12, 13],
}
LAGRANGE = {
    "VTK_LAGRANGE_TRIANGLE": "triangle",
    "VTK_LAGRANGE_QUADRILATERAL": "quad",
    "VTK_LAGRANGE_TETRAHEDRON": "tetra",
    "VTK_LAGRANGE_HEXAHEDRON": "hexahedron",
    "VTK_LAGRANGE_WEDGE": "wedge",
}
# VTK's types of cells up to this one are points and lines.
VTK_POLYLINE = 4
TAGS = ("gmsh:physical", "nastran:ref", "medit:ref", "su2:tag", "avsucd:material")
WRITTEN_AS = {".ply": "ply", ".vtu": "vtu", ".vtk": "vtk42", ".msh": "gmsh22"}
# What each format's comment follows, with any of meshio's own that it replaces, and the comment.
COMMENTS = {
    ".ply": (rb"(format .*\n)(?:comment .*\n)?", "comment {}\n"),
    ".vtu": (rb"(<VTKFile.*\n)", "<!--{}-->\n"),
    ".vtk": (rb"(# vtk.*\n).*\n", "{}\n"),
    ".msh": (rb"(\$EndMeshFormat\r?\n)", "$Comments\n{}\n$EndComments\n"),
}


def read(name: str, path: str) -> Contents:
    """The contents of a file that meshio reads."""
    # meshio parses these two kinds, and then fails because its table lacks them.
    topological_dimension.update(wedge15=3, pyramid13=3)
    with redirect_stderr(io.StringIO()) as printed:
        mesh = meshio.read(path)
    if path.endswith(".ply"):
        _require_all_faces(name, Path(path).read_bytes(), sum(map(len, mesh.cells)))
    contents = from_meshio(name, mesh)
    # Only what meshio prints tells that it has passed over some of VTK's cells, such as strips of triangles.
    skipped = re.findall(r"cannot\s+handle\s+\(type\s+(\d+)", printed.getvalue())
    lost = [f"the cells of VTK's type {kind} (they are not read)" for kind in skipped if int(kind) > VTK_POLYLINE]
    return replace(contents, parts=(*contents.parts, ModelPart(lost=tuple(lost))))


def from_meshio(name: str, mesh: Any) -> Contents:
    """The contents of a mesh of meshio. Physical groups, element sets and property numbers are parts."""
    points = np.asarray(mesh.points, dtype=float)
    if points.ndim != 2 or points.shape[1] < 3:
        raise InputError(f"{name} has no points in three dimensions. Export the hull's surface.")
    blocks: list[Cells] = []
    lost, flattened, is_finite = [], [], (np.abs(points) < LARGEST).all(axis=1)
    for k, block in enumerate(mesh.cells):
        if block.dim < 2 or not len(block):
            continue
        if (shape := LAGRANGE.get(block.type, block.type.rstrip("0123456789"))) not in (*CORNERS, "polygon"):
            lost.append(f"{len(block)} cells of the kind {block.type} (they are not read)")
            continue
        nodes = np.asarray(block.data, dtype=np.int64)
        if nodes.min() < 0 or nodes.max() >= len(points):
            raise InputError(f"{name} is damaged: its cells refer to points that it does not have. Export it again.")
        if not is_finite[nodes].all():
            raise InputError(
                f"{name}, point {nodes[~is_finite[nodes]][0] + 1}: it has a value that is not a finite coordinate or "
                "is far too large. Repair that point and export the model again."
            )
        if block.type in FROM_GMSH and "gmsh:geometrical" in mesh.cell_data:
            nodes = nodes[:, FROM_GMSH[block.type]]
        if shape != "polygon" and not _is_known(block.type, shape, nodes.shape[1]):
            if not has_straight_sides(shape, points[nodes]):
                flattened.append(block.type)
            nodes = nodes[:, : CORNERS[shape]]
        if shape in SOLIDS:
            blocks.append(Cells(shape, nodes))
        else:
            blocks += [Cells(shape, nodes[chosen], names) for names, chosen in _groups(mesh, k)]
    message = (
        f"Curved cells of the kind {fold(flattened)} were read by their corners alone, which changes the volume. "
        "Export the mesh with cells of the first or the second order."
    )
    findings = (Finding("smoothed", "warning", message),) if flattened else ()
    return Contents((*parts_of(points, blocks), ModelPart(lost=tuple(lost))), findings=findings)


def _is_known(kind: str, shape: str, count: int) -> bool:
    """Whether the order of a cell's nodes is known. That of Lagrange's hexahedra has changed between VTK's versions."""
    return count in KINDS[shape] and not (kind == "VTK_LAGRANGE_HEXAHEDRON" and count > CORNERS[shape])


def _require_all_faces(name: str, content: bytes, count: int) -> None:
    """Refuse a truncated binary PLY, of which meshio reads as much as there is."""
    found = re.search(rb"element face +(\d+)", content.partition(b"end_header")[0])
    if found and count < int(found[1]):
        raise InputError(f"{name} is truncated: it has {count} of its {int(found[1])} faces. Copy or export it again.")


def _groups(mesh: Any, k: int) -> Iterator[tuple[tuple[str, ...], Ints]]:
    """The cells of a block that have the same names."""
    sets = {
        key: blocks[k]
        for key, blocks in mesh.cell_sets.items()
        if not key.startswith("gmsh:") and blocks[k] is not None
    }
    marks = np.zeros((len(mesh.cells[k]), len(sets) + 1), dtype=np.int64)
    for column, chosen in enumerate(sets.values(), 1):
        marks[np.asarray(chosen, dtype=np.int64), column] = 1
    for key in (key for key in TAGS if key in mesh.cell_data):
        marks[:, 0] = mesh.cell_data[key][k]
    titles = {int(pair[0]): key for key, pair in mesh.field_data.items() if np.shape(pair) == (2,) and pair[1] == 2}
    rows, index = unique_rows(marks)
    for number, (tag, *is_in) in enumerate(rows.tolist()):
        names = [titles.get(tag, str(tag))] if tag else []
        names += [key for key, found in zip(sets, is_in, strict=True) if found]
        yield tuple(dict.fromkeys(names)), np.flatnonzero(index == number)


def write(vertices: Floats, faces: Ints, signature: str, suffix: str, ascii: bool) -> bytes:
    """The bytes of a file. Gmsh is always text of version 2.2, which CFD and panel codes read."""
    tags = {key: [np.ones(len(faces), dtype=int)] for key in ("gmsh:physical", "gmsh:geometrical") if suffix == ".msh"}
    titles = {"hull": np.array([1, 2])} if suffix == ".msh" else {}
    mesh = meshio.Mesh(vertices, [("triangle", faces.astype(np.int32))], cell_data=tags, field_data=titles)
    meshio.write("model", mesh, WRITTEN_AS[suffix], binary=not ascii and suffix != ".msh")
    before, comment = COMMENTS[suffix]
    return re.sub(
        before, lambda found: found[1] + comment.format(signature).encode(), Path("model").read_bytes(), count=1
    )
