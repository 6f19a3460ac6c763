"""One `load` and one `save` for every format."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hullgeom.arguments import Floats, finite, positive
from hullgeom.converters.source import suffix_of
from hullgeom.converters.stl import read_stl, write_stl
from hullgeom.errors import InputError
from hullgeom.findings import Finding
from hullgeom.geometry.frame import Frame
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh import weld
from hullgeom.geometry.solid import require_solid
from hullgeom.output import PathLike, format_of

MESHES = (".stl",)
TABLES = (".csv", ".tsv", ".txt", ".xlsx")
FINEST_TOLERANCE, COARSEST_TOLERANCE = 1e-7, 0.05
# No ship is longer than this, and no model shorter, in metres.
LONGEST, SHORTEST = 600.0, 0.1
# A hull that is this many times wider or deeper than it is long lies across the axes, or has mixed units.
STUBBIEST = 1.5


def load(
    path: PathLike,
    *,
    units: str | None = None,
    scale: float = 1.0,
    forward: str = "x",
    up: str = "z",
    origin: Iterable[float] | None = None,
    ap: float | None = None,
    fp: float | None = None,
    lpp: float | None = None,
    stem: PathLike | None = None,
    stern: PathLike | None = None,
    deck_edge: PathLike | None = None,
    camber: float = 0.0,
    tolerance: float = 1e-4,
) -> Hull:
    """Read a closed STL, or loft a table of offsets. Either may be gzipped.

    Args:
        path: The file. Its suffix picks the format.
        units: The file's unit: m, cm, mm, ft or in. It overrides any that the file names; the default is metres.
        scale: A factor on all lengths, as from a model to the ship.
        forward, up: The file's axes that point to the bow and upward, such as "-x" and "y".
        origin: The point that becomes (0, 0, 0), in metres, after the options above.
        ap, fp: The x of the perpendiculars; by default the hull's ends.
        lpp: The length between perpendiculars, with the aft one at x = 0. It gives station numbers their length.
        stem, stern: For offsets, tables of the profile at each end, with the columns x and z.
        deck_edge: For offsets, a table of the deck edge, with the columns x, z and optionally y.
        camber: For offsets, the rise of the added deck at the greatest breadth, in metres.
        tolerance: For offsets, the share by which the mesh's volume may differ from the surface's.
    """
    file = Path(path)
    frame = Frame.from_options(units=units, scale=scale, forward=forward, up=up, origin=origin)
    lpp = None if lpp is None else positive("--lpp", lpp)
    if not FINEST_TOLERANCE <= finite("--tolerance", tolerance) <= COARSEST_TOLERANCE:
        raise InputError(f"--tolerance must be from {FINEST_TOLERANCE:g} to {COARSEST_TOLERANCE:g}, not {tolerance:g}.")
    if finite("--camber", camber) < 0:
        raise InputError(f"--camber is the height of the deck's crown, and cannot be {camber:g}.")
    guides = {"stem": stem, "stern": stern, "deck_edge": deck_edge}

    if (suffix := suffix_of(file)) in MESHES:
        if camber or any(guides.values()):
            raise InputError(f"{file.name} is a mesh; --stem, --stern, --deck-edge and --camber shape a table only.")
        vertices, faces = weld(frame.apply(read_stl(file), frame.unit or 1.0) + 0.0)
        require_solid(file.name, vertices, faces)
        parts: dict[str, Any] = {"vertices": vertices, "faces": faces}
    elif suffix in TABLES:
        parts = _lofted(file, frame, lpp, guides, camber, tolerance)
    else:
        raise InputError(
            f"{path}: hullgeom reads {', '.join(MESHES + TABLES)}, and the suffix picks the format. "
            "Export the hull as a closed STL or a table of offsets."
        )
    low, high = parts["vertices"].min(axis=0), parts["vertices"].max(axis=0)
    parts["findings"] = (*parts.get("findings", ()), *_implausible(high - low))
    return Hull(name=file.name, **parts, **_perpendiculars(file.name, float(low[0]), float(high[0]), ap, fp, lpp))


def _lofted(
    file: Path, frame: Frame, lpp: float | None, guides: dict[str, PathLike | None], camber: float, tolerance: float
) -> dict[str, Any]:
    from hullgeom.converters.offsets.reader import read_guide, read_sections
    from hullgeom.geometry.lines import Lines
    from hullgeom.geometry.loft.surface import loft

    # The loft mirrors about y = 0, so the origin moves sideways only afterwards.
    aside = frame.origin * (0, -1, 0)
    frame = replace(frame, origin=frame.origin + aside)
    sections, findings = read_sections(file, frame, lpp)
    curves = {
        key: read_guide(Path(path), frame, in_the_centreplane=key != "deck_edge")
        for key, path in guides.items()
        if path is not None
    }
    made = loft(Lines(file.name, tuple(sections), camber=camber, **curves), tolerance)
    return {
        "vertices": made.vertices + aside,
        "faces": made.faces,
        "patches": tuple(patch.moved(aside) for patch in made.patches),
        "findings": (*findings, *made.findings),
        "_cap_edge": made.deck_edge + aside,
    }


def _perpendiculars(
    name: str, aft: float, fore: float, ap: float | None, fp: float | None, lpp: float | None
) -> dict[str, Any]:
    given = not (ap is None and fp is None and lpp is None)
    ap, fp = (None if x is None else finite(option, x) for option, x in (("--ap", ap), ("--fp", fp)))
    if lpp is not None:
        ap = ap if ap is not None else 0.0 if fp is None else fp - lpp
        if fp is not None and not np.isclose(fp - ap, lpp):
            raise InputError(f"--ap {ap:g} and --fp {fp:g} are not --lpp {lpp:g} apart. Give two of the three.")
        fp = ap + lpp
    ap, fp = aft if ap is None else ap, fore if fp is None else fp
    if not (ap < fp and aft < (ap + fp) / 2 < fore):
        raise InputError(
            f"{name} runs from x = {aft:.6g} to {fore:.6g} m, which does not fit perpendiculars at {ap:g} and {fp:g}. "
            "Give --ap aft of --fp, in metres from the hull's origin. If a table counts stations, head them Station."
        )
    return {"ap": ap, "fp": fp, "has_perpendiculars": given}


def _implausible(size: Floats) -> list[Finding]:
    said = "The hull is {:.5g} m long, {:.5g} m wide and {:.5g} m deep.".format(*size)
    if not SHORTEST <= size.max() <= LONGEST:
        return [Finding("units", "warning", f"{said} If the file is in another unit, give --units.")]
    if size[1:].max() > STUBBIEST * size[0]:
        return [Finding("units", "warning", f"{said} Check the axes (--forward, --up) and that all have one unit.")]
    return []


def save(hull: Hull, path: PathLike, *, ascii: bool = False) -> None:
    """Write a closed STL in metres, binary unless `ascii`, or the lines plan as DXF. The suffix picks the format."""
    if format_of(path, (".stl", ".dxf"), "a hull") == ".stl":
        write_stl(path, hull.vertices, hull.faces, ascii=ascii)
    else:
        save_lines(hull, path)


def save_lines(
    hull: Hull,
    path: PathLike,
    *,
    stations: Iterable[float] | None = None,
    waterlines: Iterable[float] | None = None,
    buttocks: Iterable[float] | None = None,
) -> None:
    """Draw the lines plan as DXF, PDF, SVG or PNG, with cuts at the given x, z and y or else at customary ones."""
    from hullgeom.converters.lines_plan.curves import lines_of
    from hullgeom.converters.lines_plan.sheet import lay_out
    from hullgeom.converters.lines_plan.writers import WRITERS

    write = WRITERS[format_of(path, WRITERS, "a lines plan")]
    write(lay_out(hull, lines_of(hull, stations, waterlines, buttocks)), path)
