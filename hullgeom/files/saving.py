"""`save` and `save_lines`."""

from collections.abc import Iterable

from hullgeom.converters.stl import write_stl
from hullgeom.geometry.hull import Hull
from hullgeom.output import PathLike, format_of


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
