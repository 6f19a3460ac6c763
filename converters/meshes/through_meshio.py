"""The meshes of CFD and FEM programs, through meshio."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from hullgeom.converters.contents import Contents, ModelPart
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.geometry.mesh.polygons import triangles_of
from hullgeom.geometry.mesh.topology import unique_rows

# Each kind of cell as polygons, in VTK's order of nodes. A curved face is cut at its middle nodes.
QUADRATIC = ((0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7))
SHELLS = {
    "triangle6": ((0, 3, 5), (3, 1, 4), (4, 2, 5), (3, 4, 5)),
    "quad8": (*QUADRATIC, (4, 5, 6, 7)),
    "quad9": ((0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)),
}
SOLIDS = {
    "tetra": ((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)),
    "hexahedron": ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
    "wedge": ((0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
    "pyramid": ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)),
}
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
    mesh = meshio.read(path)
    if path.endswith(".ply"):
        _require_all_faces(name, Path(path).read_bytes(), sum(map(len, mesh.cells)))
    return from_meshio(name, mesh)


def from_meshio(name: str, mesh: Any) -> Contents:
    """The contents of a mesh of meshio. Physical groups, element sets and property numbers are parts."""
    points = np.asarray(mesh.points, dtype=float)
    if points.ndim != 2 or points.shape[1] < 3:
        raise InputError(f"{name} has no points in three dimensions. Export the hull's surface.")
    groups: defaultdict[tuple[str, ...], list[Floats]] = defaultdict(list)
    sides: defaultdict[int, list[Ints]] = defaultdict(list)
    lost = []
    for k, block in enumerate(mesh.cells):
        if block.dim < 2 or not len(block):
            continue
        if (kind := block.type.rstrip("0123456789")) not in (*SOLIDS, "triangle", "quad", "polygon"):
            lost.append(f"{len(block)} cells of the kind {block.type} (they are not read)")
            continue
        cells = np.asarray(block.data, dtype=np.int64)
        if cells.min() < 0 or cells.max() >= len(points):
            raise InputError(f"{name} is damaged: its cells refer to points that it does not have. Export it again.")
        if kind in SOLIDS:
            for side in SOLIDS[kind]:
                sides[len(side)].append(cells[:, side])
            continue
        polygons = SHELLS.get(block.type, [range({"triangle": 3, "quad": 4}.get(kind, int(cells.shape[1])))])
        for names, chosen in _groups(mesh, k):
            groups[names] += [triangles_of(points[cells[chosen][:, polygon]]) for polygon in polygons]
    # The marked faces of a volume mesh repeat its outer faces, and are kept for their names.
    outer = [triangles_of(points[_unshared(np.concatenate(faces))]) for faces in sides.values()]
    if outer:
        groups["volume cells",] = _without(
            np.concatenate(outer), [faces for group in groups.values() for faces in group]
        )
    return Contents(
        (*(ModelPart(names, np.concatenate(group)) for names, group in groups.items()), ModelPart(lost=tuple(lost)))
    )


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


def _unshared(faces: Ints) -> Ints:
    index = unique_rows(np.sort(faces, axis=1))[1]
    single: Ints = faces[np.bincount(index)[index] == 1]
    return single


def _without(triangles: Floats, others: list[Floats]) -> list[Floats]:
    """The triangles that have a corner which the others lack."""
    index = unique_rows(np.concatenate([triangles, *others]).reshape(-1, 3))[1].reshape(-1, 3)
    is_known = np.isin(index[: len(triangles)], index[len(triangles) :])
    return [triangles[is_known.sum(axis=1) < 3]]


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
