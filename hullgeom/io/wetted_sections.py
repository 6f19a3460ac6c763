"""The hull below a waterline as PDStrip's sections, checked by reading them back."""

import math

import numpy as np

from hullgeom.converters.registry import Writer
from hullgeom.converters.sections.read_pdstrip import read_pdstrip
from hullgeom.converters.sections.write_pdstrip import SECTIONS_WRITTEN, PdstripFile
from hullgeom.core.errors import GeometryError, HullgeomError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.hull import Hull, closed_hull
from hullgeom.geometry.mesh.booleans import mesh_of, solid_of
from hullgeom.geometry.mesh.export_cuts import pitched
from hullgeom.geometry.mesh.topology import enclosed_volume
from hullgeom.geometry.wireframe.cutting import sections_of
from hullgeom.io.lofts import Lofter

# The file displaces as much as the hull if both its strips and its loft come within this share.
SAME_DISPLACEMENT = 5e-3


def wetted_sections(
    hull: Hull, name: str, writer: Writer, draft: float, trim: float
) -> tuple[bytes, tuple[Finding, ...]]:
    """The bytes of the file, and findings on it."""
    wet = _under_water(hull, draft, trim)
    sections = sections_of(wet, SECTIONS_WRITTEN).sections
    file: PdstripFile = writer.write(name, sections, draft)
    if len(file.areas) < 2:
        raise GeometryError(
            f"{hull.name} has fewer than two sections that PDStrip can use at a draft of {draft:g} m. "
            "Give a deeper draft."
        )
    in_strips = float(np.trapezoid(list(file.areas.values()), list(file.areas)))
    message = (
        f"The file holds {len(file.areas)} sections below draft {draft:g} m. They displace {in_strips:.6g} m³, and the "
        f"hull {wet.volume:.6g} m³. In PDStrip's input, give {file.waterline} as the z of the waterline."
    )
    findings = [Finding("wetted-part", "note", message)]
    if file.has_side_hulls:
        message = (
            "The water between the hulls is a gap in the sections, and PDStrip gives it no free surface. "
            "PDStrip adds up "
            "such a section's area correctly only with the water at z = 0."
        )
        if draft:
            message += f" To put the water there, give --origin 0,0,{draft:g} and --draft 0."
        findings.append(Finding("wetted-part", "warning", message))
    if doubt := _doubt(name, file, in_strips, wet.volume):
        if missing := [f"{x:.5g}" for x in sections if x not in file.areas]:
            doubt += f" The sections at x = {fold(missing)} are too thin or too intricate for PDStrip's panels."
        findings.append(
            Finding("left-out", "warning", f"{doubt} Compare the file with the hull, using `check --plot`.")
        )
    return file.content, tuple(findings)


def _under_water(hull: Hull, draft: float, trim: float) -> Hull:
    """The solid below the water, turned about the waterline amidships until that is level."""
    pitch, on_water = -math.atan(trim / hull.lpp), np.array([hull.midship, 0, draft])
    vertices = pitched(hull.vertices - on_water, pitch) + on_water if trim else hull.vertices
    solid = solid_of(vertices, hull.faces).trim_by_plane((0, 0, -1), -draft)
    if solid.is_empty() or not solid.volume() > 0:
        raise GeometryError(
            f"{hull.name} is dry at a draft of {draft:g} m: its keel is at z = {hull.bounds[0, 2]:.5g}. "
            "Give a deeper draft."
        )
    return closed_hull(*mesh_of(solid), name=hull.name, ap=hull.ap, fp=hull.fp)


def _doubt(name: str, file: PdstripFile, in_strips: float, volume: float) -> str:
    """What is wrong with the file's displacement, if anything."""
    if abs(in_strips / volume - 1) > SAME_DISPLACEMENT:
        return f"The sections in {name} differ by {in_strips / volume - 1:+.1%} from the hull's displacement."
    lofter = Lofter(name, LoadOptions())
    try:
        model = lofter.of_lines(read_pdstrip(name, file.content.decode(), lofter.axes))
    except HullgeomError as error:
        return f"The sections have the hull's displacement, but hullgeom cannot loft them again: {error}"
    share = enclosed_volume(model.vertices, model.faces) / volume - 1
    return (
        f"Lofted again, {name} differs by {share:+.1%} from the hull's displacement."
        if abs(share) > SAME_DISPLACEMENT
        else ""
    )
