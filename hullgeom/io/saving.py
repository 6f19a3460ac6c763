"""`save` and `save_lines`."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hullgeom.converters.contents import signature
from hullgeom.converters.registry import WRITERS, Holds, suffixes_for
from hullgeom.core.arguments import finite, positive
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold, near
from hullgeom.core.output import PathLike, format_of, replacing
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.hull import Hull, Vessel, hull_of
from hullgeom.geometry.mesh.export_cuts import in_single_precision, port_half, wetted_at
from hullgeom.geometry.mesh.solid import unpinched
from hullgeom.geometry.mesh.topology import areas, enclosed_volume

# A mesh goes into a surface format as a flat face for each triangle, which CAD programs bear only in small numbers.
# A larger one is fitted.
MOST_FACETS = 5000
# Single precision may change the volume by this share before a file is no longer the same hull.
ROUNDING = 1e-5
# A hull is centred on y = 0, and its halves are alike, within this share of its breadth and of its volume.
SYMMETRIC = 1e-3
# Sections that miss more than this share of their area get a warning.
LEFT_OUT = 0.01


def save(
    hull: Hull | Vessel,
    path: PathLike,
    *,
    ascii: bool = False,
    out_units: str = "m",
    half: bool = False,
    draft: float | None = None,
    trim: float = 0.0,
    panels: int | None = None,
) -> tuple[Finding, ...]:
    """Write a hull as CAD surfaces, a closed mesh, panels, sections or a lines plan.

    Args:
        hull: The hull. For a ship, its moulded hull is written.
        path: The file to write. Its suffix chooses the format, such as `.igs`, `.step`, `.stl`, `.gdf` or `.csv`.
        ascii: Write STL, PLY, VTU or VTK as text instead of binary.
        out_units: The unit of length in the written file: m, cm, mm, ft or in.
        half: Write only the port half of a mesh or of the panels. A panel file then has its symmetry flag set.
        draft: Write only the hull below this draft, in metres. A mesh or panels are open at the waterline, and are
            moved so that the waterline is at z = 0. Panel files and PDStrip's sections need a draft.
        trim: With `draft`, the trim in metres, positive by the stern.
        panels: For a panel file, the approximate number of panels on the whole wetted surface. The default is 2000.

    Returns:
        The notes and warnings about the written file, such as what the format could not hold.

    Raises:
        InputError: An option is invalid or does not apply to the format.
        GeometryError: The hull cannot be cut or panelled as asked.
        OutputError: The suffix is unknown, or the file cannot be written.
    """
    hull = hull_of(hull)
    suffix, unit = format_of(path, WRITERS, "a hull"), str(out_units).lower()
    holds = WRITERS[suffix].holds
    if unit not in METRES_PER:
        raise InputError(f'"{out_units}" is not a unit of length. Give --out-units one of {", ".join(METRES_PER)}.')
    if finite("--trim", trim) and draft is None:
        raise InputError("--trim applies only when the hull is cut at a waterline. Give --draft too.")
    if holds is Holds.WETTED_SECTIONS and (half or draft is None or unit != "m"):
        raise InputError(
            f"{path}: PDStrip takes the whole hull up to one waterline, in metres. "
            "Give --draft, and leave out --half and --out-units."
        )
    if holds is Holds.PANELS and (draft is None or unit != "m"):
        raise InputError(
            f"{path}: a panel code takes the hull up to one waterline, in metres. "
            "Give --draft, and leave out --out-units."
        )
    if holds is not Holds.PANELS and panels is not None:
        raise InputError(
            f"{path}: --panels is for the files of panel codes, which are {', '.join(suffixes_for(Holds.PANELS))}. "
            "Write one of those formats, or leave out --panels. For other meshes, --tolerance sets the fineness."
        )
    if holds not in (Holds.MESH, Holds.PANELS, Holds.WETTED_SECTIONS) and (half or draft is not None):
        raise InputError(
            f"{path}: --half and --draft do not apply to this format. "
            f"Leave them out, or write a mesh: {', '.join(suffixes_for(Holds.MESH))}."
        )
    if holds is Holds.LINES_PLAN:
        if unit != "m":
            raise InputError(f"{path}: the lines plan is drawn in metres. Leave out --out-units.")
        save_lines(hull, path)
        return ()
    if holds is Holds.SECTIONS and unit not in ("m", "ft"):
        raise InputError(f"{path}: a GHS file is always in feet. Leave out --out-units.")
    if holds in (Holds.OFFSETS, Holds.SECTIONS):
        content, findings = _sections(hull, Path(path).name, suffix, unit)
    elif holds is Holds.WETTED_SECTIONS and draft is not None:
        from hullgeom.io.wetted_sections import wetted_sections

        content, findings = wetted_sections(hull, Path(path).name, WRITERS[suffix], finite("--draft", draft), trim)
    elif holds is Holds.PANELS and draft is not None:
        from hullgeom.io.wetted_panels import wetted_panels

        draft = finite("--draft", draft)
        content, findings = wetted_panels(hull, Path(path).name, WRITERS[suffix], draft, trim, panels, half=half)
    elif holds is Holds.SURFACES:
        content, findings = _surfaces(hull, Path(path).name, suffix, unit)
    else:
        vertices, faces, findings, is_half = _portion(hull, half, draft, trim)
        is_single = suffix == ".glb" or (suffix == ".stl" and not ascii)
        mesh = _as_stored(path, vertices / METRES_PER[unit], faces, is_single, is_closed=draft is None)
        content = WRITERS[suffix].write(str(path), *mesh, signature(unit, is_half), suffix=suffix, ascii=ascii)
    with replacing(path) as partial:
        partial.write_bytes(content)
    return findings + (_on_lost_rims(hull, Path(path).name) if draft is None else ())


def require_a_whole_hull(path: PathLike) -> None:
    """Refuse a file that `save` cannot write without further options."""
    format_of(path, [*suffixes_for(Holds.SURFACES), *suffixes_for(Holds.MESH)], "a fitted hull")


def _on_lost_rims(hull: Hull, name: str) -> tuple[Finding, ...]:
    """A warning that a file which holds a well's lid as a deck would pass criteria that the boat does not."""
    edges = [cap.edge for cap in hull.provenance.repairs.caps if cap.is_an_opening]
    if not edges:
        return ()
    message = (
        f"{name} has each dry well closed by a watertight lid, so the written hull does not flood over the rim of a "
        "well. "
        f"For stability, use the original open model, or add the rim under [[openings]]. The rim is lowest near "
        f"{fold(near(edge[edge[:, 2].argmin()]) for edge in edges)}."
    )
    return (Finding("left-out", "warning", message),)


def _surfaces(hull: Hull, name: str, suffix: str, unit: str) -> tuple[bytes, tuple[Finding, ...]]:
    from hullgeom.geometry.nurbs.caps import facets
    from hullgeom.geometry.nurbs.flats import with_flats_merged

    patches, findings = hull.patches, list[Finding]()
    if not patches and len(hull.faces) > MOST_FACETS:
        from hullgeom.design.surface_fit import fit

        fitted = fit(hull)
        patches, findings = fitted.hull.patches, list(fitted.findings[len(hull.findings) :])
        message = (
            f"The hull is a mesh of {len(hull.faces)} triangles, so {name} holds a fair surface that was fitted to it. "
            "To see that surface, or to set how closely it follows the mesh, use the command fit."
        )
        findings.insert(0, Finding("no-surfaces", "note", message))
    elif not patches:
        corners = hull.vertices[hull.faces]
        patches = tuple(facets(corners[areas(corners) > (1e-7 * np.ptp(hull.bounds, axis=0).max()) ** 2]))
        message = (
            f"The hull is a mesh, so {name} has a flat face for each triangle. For a fair surface, use the command fit."
        )
        findings.append(Finding("no-surfaces", "note", message))
    elif hull.provenance.is_a_loft:
        patches = with_flats_merged(patches)
        message = (
            f"{name} holds the lofted surface, which passes through every given point. "
            f"It has {len(patches)} faces with "
            f"{sum(patch.control[..., 0].size for patch in patches)} control points. For a fair surface with a few "
            "patches, to edit in a CAD program, use the command fit."
        )
        findings.append(Finding("loft-surface", "note", message))
    content, is_valid = WRITERS[suffix].write(name, patches, unit)
    if not is_valid:
        message = (
            f"The faces in {name} could not be joined into a valid solid, and are loose. Join them in the CAD program."
        )
        findings.append(Finding("loose-faces", "warning", message))
    return content, tuple(findings)


def _portion(
    hull: Hull, half: bool, draft: float | None, trim: float
) -> tuple[Floats, Ints, tuple[Finding, ...], bool]:
    """The mesh, findings on it, and whether mirroring it about y = 0 gives the hull again."""
    vertices, faces, findings, plane = hull.vertices, hull.faces, [], None
    if half:
        low, high = hull.bounds[:, 1].tolist()
        plane = 0.0 if abs(low + high) <= 100 * SYMMETRIC * (high - low) else (low + high) / 2
        port = port_half(vertices, faces, plane)
        share = enclosed_volume(*port) / hull.volume if len(port[1]) else 0.0
        if abs(share - 0.5) > SYMMETRIC / 2:
            message = (
                f"The hull is not symmetric about y = {plane:g} m: the half that was written holds {share:.2%} of it."
            )
            findings.append(Finding("asymmetric", "warning", message))
        if draft is None:
            vertices, faces = port
    is_half = plane == 0 and not findings
    if draft is not None:
        vertices, faces = wetted_at(hull, finite("--draft", draft), trim, plane)
        message = (
            f"The file holds the open surface below draft {draft:g} m, moved so that the water is the plane z = 0."
        )
        findings.append(Finding("wetted-part", "note", message))
    return vertices, faces, tuple(findings), is_half


def _as_stored(
    path: PathLike, vertices: Floats, faces: Ints, is_single: bool, *, is_closed: bool
) -> tuple[Floats, Ints]:
    if not is_single:
        return unpinched(vertices, faces)
    rounded = in_single_precision(vertices, faces)
    measure = enclosed_volume if is_closed else lambda points, corners: areas(points[corners]).sum()
    if not len(rounded[1]) or abs(measure(*rounded) / measure(vertices, faces) - 1) > ROUNDING:
        raise InputError(
            f"{path}: the hull lies too far from its origin for the single precision of this format. "
            "Move the origin (--origin), or write an STL as text (--ascii)."
        )
    return rounded


def _sections(hull: Hull, name: str, suffix: str, unit: str) -> tuple[bytes, tuple[Finding, ...]]:
    """A table of offsets or a GHS file."""
    from hullgeom.converters.offsets.write_offsets import MOST_SECTIONS, long_table
    from hullgeom.converters.sections.write_ghs import MOST
    from hullgeom.geometry.wireframe.cutting import sections_of
    from hullgeom.geometry.wireframe.sides import sides_of

    writer = WRITERS[suffix]
    wires = sections_of(hull, MOST if writer.holds is Holds.SECTIONS else MOST_SECTIONS)
    sides, lost = sides_of(wires)
    findings = []
    if places := [f"{x:.5g} ({share:.0%})" for x, share in lost.items() if share > LEFT_OUT]:
        message = (
            "Sections cannot describe a hole or a separate body, "
            f"so {name} will not read back as the hull at x = {fold(places)}."
        )
        findings.append(
            Finding("left-out", "warning", f"{message} To keep the whole shape, write a mesh or CAD surfaces instead.")
        )
    if writer.holds is Holds.SECTIONS:
        return writer.write(name, hull.name, sides), tuple(findings)
    return writer.write(name, long_table(wires, unit, METRES_PER[unit]), suffix), tuple(findings)


def save_lines(
    hull: Hull | Vessel,
    path: PathLike,
    *,
    stations: Iterable[float] | None = None,
    waterlines: Iterable[float] | None = None,
    buttocks: Iterable[float] | None = None,
    diagonals: Iterable[float] | None = None,
    paper: str = "A1",
    drawing_scale: float | None = None,
    wireframe: bool = False,
) -> None:
    """Draw the lines plan as DXF, PDF, SVG or PNG, or write its table of offsets as CSV or XLSX.

    Args:
        hull: The hull. For a ship, its moulded hull is drawn.
        path: The file to write. Its suffix chooses the format.
        stations: The x of each station, in metres. The default is 20 intervals, halved at the ends.
        waterlines: The z of each waterline, in metres. The default is round values.
        buttocks: The y of each buttock, in metres. The default is round values.
        diagonals: The z at which each diagonal leaves the centreline, in metres. The default is one diagonal.
        paper: The paper size: A0, A1, A2, A3 or A4.
        drawing_scale: The scale, such as 100 for 1:100. The default is the largest standard scale that fits the paper.
        wireframe: Write the curves in 3D instead of as a flat drawing. This needs a `.dxf` file.

    Raises:
        InputError: An option is invalid.
        OutputError: The suffix is unknown, or the file cannot be written.
    """
    from hullgeom.converters.lines_plan.write.curves import Wanted, lines_of
    from hullgeom.converters.lines_plan.write.layout import lay_out
    from hullgeom.converters.lines_plan.write.offset_table import offsets_of
    from hullgeom.converters.lines_plan.write.sheet_files import SHEET_WRITERS, write_wireframe
    from hullgeom.converters.offsets.write_offsets import table_bytes

    hull = hull_of(hull)
    known = [".dxf"] if wireframe else [*SHEET_WRITERS, *suffixes_for(Holds.OFFSETS)]
    suffix = format_of(path, known, "a wireframe" if wireframe else "a lines plan")
    plan = lines_of(hull, Wanted(stations, waterlines, buttocks, diagonals))
    if wireframe:
        write_wireframe(plan, path)
    elif suffix not in SHEET_WRITERS:
        with replacing(path) as partial:
            partial.write_bytes(table_bytes(offsets_of(hull, plan, required=True), suffix))
    else:
        scale = None if drawing_scale is None else positive("--drawing-scale", drawing_scale)
        SHEET_WRITERS[suffix](lay_out(hull, plan, paper, scale, enlarge_body_plan=suffix != ".dxf"), path)
