"""What the four formats share: planes of symmetry, lids in the waterplane, and the water at z = 0."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullgeom.converters.contents import Contents, ModelPart, require_few
from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.mesh.polygons import triangles_of
from hullgeom.geometry.mesh.topology import Edges, weld
from hullgeom.geometry.nurbs.patch import Patch

MOST_PANELS_READ = 500_000
# A corner within this share of the body's size from the water or a plane of symmetry lies in it. Files have 5 digits.
IN_A_PLANE = 2e-5
# A body may reach across its plane of symmetry by this share of its extent, as a rounded keel line does.
ACROSS = 0.01
UNIT_NAMES = {"m": "metres", "ft": "feet", "in": "inches", "cm": "centimetres", "mm": "millimetres"}


class PanelBody(NamedTuple):
    """Panels of the shape (n, 4, 3), or else patches, and whether to mirror them about x = 0 and about y = 0."""

    panels: Floats
    in_x: bool
    in_y: bool
    patches: tuple[Patch, ...] = ()
    names: tuple[str, ...] = ()


def panel_contents(
    name: str, program: str, bodies: list[PanelBody], findings: list[Finding], unit: str = "m"
) -> Contents:
    """The bodies with their mirror images and without their lids, and a note that says so."""
    count = sum(len(body.panels) + len(body.patches) for body in bodies)
    if not count:
        raise InputError(f"{name} has no panels of a hull. Export the mesh again.")
    require_few(name, count, "panels", MOST_PANELS_READ)
    points = np.concatenate([net.reshape(-1, 3) for body in bodies for net in _nets(body)])
    slack = IN_A_PLANE * float(np.linalg.norm(np.ptp(points, axis=0)))
    if np.abs(points[:, 2]).max() <= slack:
        raise InputError(f"{name} is only a lid: all its panels lie in the waterplane. Give the mesh of the hull.")
    parts, lids = zip(*(_part(name, body, slack) for body in bodies), strict=True)

    noun = "patch" if any(body.patches for body in bodies) else "panel"
    message = f"This is a {program} mesh of {counted(count, noun)} in {UNIT_NAMES[unit]}, with the water at z = 0"
    mirrors = [_mirrored_about(body) for body in bodies]
    if len(set(mirrors)) == 1:
        message += f", so draft 0 is its waterline. It was {mirrors[0]}."
    else:
        listed = "; ".join(f"{body.names[0]} was {words}" for body, words in zip(bodies, mirrors, strict=True))
        message += f", so draft 0 is its waterline. Of its bodies, {listed}."
    if sum(lids):
        message += f" A lid of {counted(sum(lids), noun)} in the waterplane was left out."
    if points[:, 2].min() >= -slack:
        message += " No part of it is below z = 0, so drafts are measured from the mesh's own z = 0."
    # In a mesh that ends at the water, every panel is wetted, whichever way the water comes to it.
    wells = "wet" if points[:, 2].max() <= slack else None
    return Contents(parts, METRES_PER[unit], (Finding("panels", "note", message), *findings), wells=wells)


def _nets(body: PanelBody) -> list[Floats]:
    return [body.panels, *(patch.control for patch in body.patches)]


def _mirrored_about(body: PanelBody) -> str:
    planes = [plane for plane, is_used in (("x = 0", body.in_x), ("y = 0", body.in_y)) if is_used]
    return (
        f"mirrored about {' and '.join(planes)}, as the file says"
        if planes
        else "not mirrored, since the file sets no symmetry"
    )


def _part(name: str, body: PanelBody, slack: float) -> tuple[ModelPart, int]:
    """A whole body, and how many of its panels or patches were a lid."""
    is_a_plane = np.array([body.in_x, body.in_y, True])
    panels, *nets = (np.where(is_a_plane & (np.abs(net) <= slack), 0.0, net) for net in _nets(body))
    patches = [replace(patch, control=net) for patch, net in zip(body.patches, nets, strict=True)]
    points = np.concatenate([net.reshape(-1, 3) for net in (panels, *nets)])
    is_lid = _lid(panels, points[:, 2])
    is_wetted_alone = points[:, 2].max() <= 0
    shell = [patch for patch in patches if patch.control[..., 2].any() or not is_wetted_alone]
    lids, panels = int(is_lid.sum()) + len(patches) - len(shell), panels[~is_lid]
    for axis in np.flatnonzero(is_a_plane[:2]).tolist():
        low, high = points[:, axis].min(), points[:, axis].max()
        if min(-low, high) > ACROSS * (high - low):
            raise InputError(
                f"{name} is flagged as symmetric about {'xy'[axis]} = 0, but reaches from {low:.5g} to {high:.5g}, on "
                "both sides of that plane. If the file holds the whole body, set its flag of symmetry to 0."
            )
        # A wall in the plane is no part of the shell.
        panels = panels[panels[..., axis].any(axis=1)]
        shell = [patch for patch in shell if patch.control[..., axis].any()]
        flip = 1 - 2 * np.eye(3)[axis]
        panels = np.concatenate([panels, panels[:, [0, 3, 2, 1]] * flip + 0.0])
        shell += [_image(patch, flip) for patch in shell]
    return ModelPart(body.names, _triangles(panels), tuple(shell)), lids


def _image(patch: Patch, flip: Floats) -> Patch:
    """A patch's mirror image. Its two parameters are exchanged, so that it still faces outward."""
    return Patch(patch.control.swapaxes(0, 1) * flip + 0.0, patch.knots[::-1], patch.degrees[::-1])


def _lid(panels: Floats, heights: Floats) -> Bools:
    """Which panels lie in the waterplane and are no part of the shell, as a flat bottom or a step there would be."""
    is_level: Bools = (panels[..., 2] == 0).all(axis=1)
    if heights.max() <= 0 or not is_level.any():
        return is_level
    vertices, faces = weld(_triangles(panels[~is_level]))
    edges = Edges(faces)
    ends = vertices[edges.ends(edges.sides(edges.count == 1))]
    leaves_a_hole = bool((ends[..., 2] == 0).all(axis=1).any())
    return is_level & (not leaves_a_hole)


def _triangles(panels: Floats) -> Floats:
    """The triangles of panels, of which one with a corner twice is a triangle itself."""
    is_new = (panels != np.roll(panels, 1, axis=1)).any(axis=2)
    corners = is_new.sum(axis=1)
    triangles = panels[corners == 3][is_new[corners == 3]].reshape(-1, 3, 3)
    return np.concatenate([triangles, triangles_of(panels[corners == 4])]) if (corners == 4).any() else triangles
