"""Collada 1.4 and 1.5: the meshes of the scene, each in its place, with the file's unit and its up axis."""

from collections import defaultdict
from xml.etree.ElementTree import Element

import numpy as np

from hullgeom.converters.contents import (
    MOST_LEVELS,
    MOST_TRIANGLES,
    Contents,
    ModelPart,
    collector_paused,
    placed,
    require_few,
)
from hullgeom.converters.meshes.collada_geometry import mesh_triangles
from hullgeom.converters.meshes.collada_xml import ColladaFile
from hullgeom.converters.meshes.placements import rotation, translation
from hullgeom.converters.meshes.up_axis import with_y_up
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.options import LARGEST
from hullgeom.geometry.mesh.polygons import standard_order
from hullgeom.geometry.mesh.topology import unique_rows

# The nodes and meshes of the scene, counting each copy. More would take over ten seconds.
MOST_COPIES = 200_000
INSTANCES = ("instance_node", "instance_geometry", "instance_controller")

Names = tuple[str, ...]


def read_collada(name: str, content: bytes) -> Contents:
    """The contents of a Collada file. The parts are named by geometry, by node and by layer."""
    with collector_paused():
        file = ColladaFile(name, content)
        unit, up = _asset(file, file.root, (1.0, "Y_UP"))
        with np.errstate(all="ignore"):  # Points that are not finite are refused later.
            parts = _Scene(file, (unit, up)).parts()
    if up == "Y_UP":
        return with_y_up(Contents(parts, unit))
    if up == "Z_UP":
        return Contents(parts, unit)
    message = (
        "The file has x up, so the ship's length lies along y or z. "
        "The model cannot be turned upright until the forward axis is known: give --forward y, -y, z or -z."
    )
    return Contents(parts, unit, (Finding("axes", "warning", message),), up="x")


def _asset(file: ColladaFile, element: Element, outer: tuple[float, str]) -> tuple[float, str]:
    """The metres in an element's unit, and its up axis. What it does not state is as `outer` has it."""
    unit, up = outer
    if (stated := element.find("asset/unit")) is not None:
        try:
            unit = float(stated.get("meter", "1").replace(",", "."))
        except ValueError:
            unit = 0.0
        if not 0 < unit < LARGEST:
            raise file.error(stated, f'has meter="{stated.get("meter", "")[:40]}", which is not a positive length')
    if (stated := element.find("asset/up_axis")) is not None:
        up = (stated.text or up).strip().upper()
        if up not in ("X_UP", "Y_UP", "Z_UP"):
            raise file.error(stated, f'is "{up[:40]}", and must be X_UP, Y_UP or Z_UP')
    return unit, up


class _Scene:
    def __init__(self, file: ColladaFile, asset: tuple[float, str]) -> None:
        self._file, self._asset = file, asset
        self._meshes: dict[Element, Floats] = {}
        self._matrices: dict[Element, Floats] = {}
        self._corners: defaultdict[Names, list[Floats]] = defaultdict(list)
        self._lost: defaultdict[Names, list[str]] = defaultdict(list)
        self._copies = self._triangles = 0

    def parts(self) -> tuple[ModelPart, ...]:
        """What the scene shows. Without a scene, the geometries are taken as they stand."""
        file = self._file
        for library in ("library_geometries", "library_nodes", "library_visual_scenes"):
            for element in file.root.findall(library):
                self._require_the_same_asset(element)
        chosen = file.root.find("scene/instance_visual_scene")
        scene = file.root.find("*/visual_scene") if chosen is None else file.target(chosen, "url", "visual_scene")
        if scene is None:
            for geometry in file.root.findall("library_geometries/geometry"):
                self._add(geometry, np.eye(4), ())
        else:
            self._walk(scene, np.eye(4), (), 0)
        shown = [ModelPart(names, _one_sided(np.concatenate(found))) for names, found in self._corners.items()]
        return (*shown, *(ModelPart(names, lost=tuple(lost)) for names, lost in self._lost.items()))

    def _walk(self, node: Element, outer: Floats, names: Names, depth: int) -> None:
        file = self._file
        if depth > MOST_LEVELS:
            raise InputError(
                f"{file.name} nests its nodes more than {MOST_LEVELS} deep, or a node contains itself. "
                "Explode its groups, and export it again."
            )
        self._copies += len(node) + 1
        require_few(file.name, self._copies, "elements or more in its nodes, with their copies", MOST_COPIES)
        if not (members := [child for child in node if child.tag == "node" or child.tag in INSTANCES]):
            return  # It is a camera or a light.
        if node not in self._matrices:
            self._require_the_same_asset(node)
            self._matrices[node] = _matrix(file, node)
        matrix = outer @ self._matrices[node]
        if node.tag == "node":
            names = (*filter(None, [node.get("name") or node.get("id")]), *node.get("layer", "").split(), *names)
        for member in members:
            link = member.get("url", "#")
            if not link.startswith("#") and "#" in link:
                self._lost[names].append(f'"{link[:80]}" (it is in another file, which is not opened)')
            elif member.tag == "instance_controller":
                self._lost[names].append(
                    f'"{link[1:80]}" (it is deformed by a skin or a morph: apply the deformation before exporting)'
                )
            elif member.tag == "instance_geometry":
                self._add(file.target(member, "url", "geometry"), matrix, names)
            else:
                inner = member if member.tag == "node" else file.target(member, "url", "node")
                self._walk(inner, matrix, names, depth + 1)

    def _add(self, geometry: Element, matrix: Floats, names: Names) -> None:
        names = tuple(dict.fromkeys(filter(None, (*names, geometry.get("name")))))
        if (mesh := geometry.find("mesh")) is None:
            kinds = [child.tag for child in geometry if child.tag in ("brep", "convex_mesh")]
            self._lost[names] += [f'the geometry "{geometry.get("id")}" (a {kind} is not read)' for kind in kinds]
            return
        if geometry not in self._meshes:
            self._require_the_same_asset(geometry)
            self._meshes[geometry] = mesh_triangles(self._file, mesh)
        self._triangles += len(self._meshes[geometry])
        require_few(self._file.name, self._triangles, "triangles or more", MOST_TRIANGLES)
        corners = placed(self._meshes[geometry], matrix)
        self._corners[names].append(corners[:, ::-1] if np.linalg.det(matrix[:3, :3]) < 0 else corners)

    def _require_the_same_asset(self, element: Element) -> None:
        if _asset(self._file, element, self._asset) != self._asset:
            cause = "has a unit or an up axis of its own, which is not supported"
            raise self._file.error(element, cause, "Export the model again as one scene.")


def _matrix(file: ColladaFile, node: Element) -> Floats:
    """A node's transforms. The last that is listed acts first."""
    matrix = np.eye(4)
    for step in node:
        if step.tag == "matrix":
            matrix = matrix @ (given := file.reals(step, 16).reshape(4, 4))
            if not np.allclose(given[3], (0, 0, 0, 1)):
                raise file.error(step, "does not end with 0 0 0 1, so it is transposed or is a perspective projection")
        elif step.tag == "translate":
            matrix = matrix @ translation(file.reals(step, 3))
        elif step.tag == "scale":
            matrix = matrix @ np.diag([*file.reals(step, 3), 1])
        elif step.tag == "rotate":
            values = file.reals(step, 4)
            matrix = matrix @ rotation(np.zeros(3), values[:3], values[3] if values[:3].any() else 0.0)
        elif step.tag in ("lookat", "skew"):
            raise file.error(
                step, "positions a mesh in a way that is not supported", "Export the model with baked matrices."
            )
    return matrix


def _one_sided(corners: Floats) -> Floats:
    """The triangles without their backs, if each is there twice, back to back, as SketchUp writes two-sided faces."""
    if not len(corners) or not np.isfinite(corners).all():
        return corners
    order, is_reversed = standard_order(corners)
    same = unique_rows(np.take_along_axis(corners, order[..., None], axis=1).reshape(-1, 9) + 0.0)[1]
    if (np.bincount(same) != 2).any() or (np.bincount(same, is_reversed) != 1).any():
        return corners
    fronts: Floats = corners[np.sort(np.unique(same, return_index=True)[1])]
    return fronts
