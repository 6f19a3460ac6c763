"""`load` and `loft`: from a file, or from objects in memory, to one closed hull."""

import functools
import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from hullgeom.converters.input_file import checksums, read_bytes, suffix_of
from hullgeom.converters.registry import (
    OFFSET_TABLES,
    READERS,
    LinesReader,
    Reader,
    reader_by_content,
    unknown_format,
)
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import InputError
from hullgeom.core.load_options import LOAD_OPTIONS, LoadOptions, Scope
from hullgeom.core.output import PathLike
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.closed_model import ClosedModel
from hullgeom.geometry.hull import Hull, closed_hull
from hullgeom.io.models import close_file, close_model
from hullgeom.io.plausibility import findings_with_doubts

Given = TypeVar("Given")
Options = ParamSpec("Options")


def _with_keywords_of(
    options_class: Callable[Options, LoadOptions],
) -> Callable[[Callable[[Given, LoadOptions], Hull]], Callable[Concatenate[Given, Options], Hull]]:
    """Give a function of a path and some options a keyword for each option, in its signature and its docstring too."""

    def decorate(function: Callable[[Given, LoadOptions], Hull]) -> Callable[Concatenate[Given, Options], Hull]:
        first, _ = inspect.signature(function).parameters.values()
        signature = inspect.Signature(
            [first, *inspect.signature(options_class).parameters.values()], return_annotation=Hull
        )

        @functools.wraps(function)
        def with_keywords(path: Given, *args: Options.args, **keywords: Options.kwargs) -> Hull:
            signature.bind(path, *args, **keywords)
            return function(path, options_class(*args, **keywords))

        with_keywords.__signature__ = signature  # type: ignore[attr-defined]
        listed = "".join(f"\n    {option.name}: {option.help}" for option in LOAD_OPTIONS)
        arguments, returns, rest = inspect.cleandoc(function.__doc__ or "").partition("\n\nReturns:")
        with_keywords.__doc__ = arguments + listed + returns + rest
        return cast("Callable[Concatenate[Given, Options], Hull]", with_keywords)

    return decorate


@_with_keywords_of(LoadOptions)
def load(path: PathLike | Any, options: LoadOptions) -> Hull:
    """Read a table of offsets, a lines plan, a CAD model or a mesh, and make one closed hull from it.

    The hull is in metres, with x forward, y to port and z up. The keyword options are the same as the reading options
    of the commands and the keys under `[hull]` in a ship file. Most files need none of them.

    Args:
        path: The file to read. Its suffix chooses the format, and it may be gzipped. You can also pass an object: a
            trimesh or meshio mesh, a pair `(vertices, faces)`, a geomdl surface, or a container or list of such
            surfaces.

    Returns:
        The closed hull. Its `findings` list everything that was assumed or repaired, so read them.

    Raises:
        InputError: The file cannot be read, or an option is invalid or does not apply to this kind of file.
        GeometryError: The file was read, but it does not describe one closed hull.
    """
    if isinstance(path, str | os.PathLike):
        return hull_of_a_file(Path(path), options)
    from hullgeom.converters.objects import contents_of

    name, contents = contents_of(path)
    return _hull(name, close_model(name, contents, options), options, [])


def loft(
    offsets: Mapping[float, ArrayLike] | ArrayLike,
    *,
    x: ArrayLike | None = None,
    z: ArrayLike | None = None,
    name: str = "offsets",
    **options: Any,
) -> Hull:
    """Make one closed hull from offsets in memory, in the same way as `load` does from a table.

    Args:
        offsets: The sections or a grid, in metres unless `units` is given. Sections are a dictionary from each x to
            the points (y, z) of that section, from the keel to the deck edge. An optional third column has 1 for a
            knuckle and 0 for a smooth point. A grid is an array of half-breadths, with a row for each station, a
            column for each waterline, and NaN for an empty cell.
        x: For a grid, the x of each station.
        z: For a grid, the z of each waterline.
        name: The name of the hull, for results and messages.
        **options: The options of `load` that apply to a table of offsets, such as `lpp` or `camber`.

    Returns:
        The closed hull. Its `findings` list everything that was assumed.

    Raises:
        InputError: The arrays have the wrong shape or invalid values, or an option does not apply.
        GeometryError: No closed hull can be lofted through the offsets.
    """
    from hullgeom.converters.offsets.from_arrays import lines_of_arrays
    from hullgeom.io.lofts import Lofter

    checked = LoadOptions(**options)
    _require_options_for_lines(name, checked)
    if checked.given(Scope.SHEETS):
        raise InputError(
            f"{name}: loft takes the positions from its own arguments. "
            "Leave out --sheet, --stations-at and --waterlines-at."
        )
    lofter = Lofter(name, checked)
    return _hull(name, lofter.of_lines(lines_of_arrays(name, offsets, x, z, lofter.axes)), checked, [])


def hull_of_a_file(file: Path, options: LoadOptions, *, keep_a_loft: bool = False) -> Hull:
    """The hull in a file. With `keep_a_loft`, that of a table is kept in the cache, as that of a slow model is."""
    FileAxes.of(options)  # A mistyped unit or axis is refused before a slow file is read.
    suffix, reader = suffix_of(file), reader_by_content(file)
    if isinstance(reader, Reader):
        contents = reader.read(file.name, read_bytes(file, reader.most_bytes), options.sheet)
        return _hull(file.name, close_model(file.name, contents, options), options, [file])
    has_offsets = reader is not None or suffix in OFFSET_TABLES
    if has_offsets and keep_a_loft:
        from hullgeom.io.cache import remembered

        key = (checksums([file, *map(Path, options.files.values())]), options)
        model = remembered(key, lambda: _loft_file(file, reader, options))
    elif has_offsets:
        model = _loft_file(file, reader, options)
    elif suffix in READERS:
        model = close_file(file, options)
    elif suffix == SHIP_FILE:
        raise InputError(
            f"{file} is a ship file, not a hull. Give the file that it names under [hull]. "
            "In Python, open it with load_ship and use its hull or its envelope."
        )
    else:
        raise unknown_format(file)
    return _hull(file.name, model, options, [file])


def _loft_file(file: Path, reader: LinesReader | None, options: LoadOptions) -> ClosedModel:
    """The solid of another program's sections or, without a reader for those, of a table."""
    from hullgeom.converters.offsets.read_offsets import read_table
    from hullgeom.io.lofts import Lofter

    _require_options_for_lines(file.name, options)
    lofter = Lofter(file.name, options)
    return lofter.of_lines(
        reader.read(file, lofter.axes, options) if reader else read_table(file, lofter.axes, options)
    )


def _require_options_for_lines(name: str, options: LoadOptions) -> None:
    if set(options.given(Scope.MODELS)) - {"tolerance"}:
        raise InputError(
            f"{name} is a table of offsets. --layer, --skip-layer, --mirror, --yaw and --wells are for models. "
            "Leave them out. To turn a table, use --forward and --up."
        )
    if options.given(Scope.DRAWINGS):
        raise InputError(
            f"{name} is a table of offsets. --window, --centreline, --baseline and --bulwarks are for drawings. "
            "Leave them out."
        )


def _hull(name: str, model: ClosedModel, options: LoadOptions, files: list[Path]) -> Hull:
    origin = FileAxes.of(options).origin
    ap, fp, has_perpendiculars = _perpendiculars(name, model, options, float(origin[0]))
    hull = closed_hull(
        model.vertices,
        model.faces,
        name=name,
        ap=ap,
        fp=fp,
        has_perpendiculars=has_perpendiculars,
        patches=model.patches,
        provenance=replace(model.provenance, inputs=checksums([*files, *map(Path, options.files.values())])),
    )
    return replace(hull, findings=tuple(findings_with_doubts(hull, model, options, is_a_file=bool(files))))


def _perpendiculars(name: str, model: ClosedModel, options: LoadOptions, origin: float) -> tuple[float, float, bool]:
    """The x of the two perpendiculars, and whether they are known. If they are not, they are the hull's ends."""
    ap, fp, lpp = options.ap, options.fp, options.lpp
    if model.perpendiculars and ap is None and fp is None and lpp is None:
        ap, fp = (float(x) - origin for x in model.perpendiculars)
    are_known = not (ap is None and fp is None and lpp is None)
    if lpp is not None:
        if ap is None:
            ap = 0.0 if fp is None else fp - lpp
        if fp is not None and not np.isclose(fp - ap, lpp):
            raise InputError(f"--ap {ap:g} and --fp {fp:g} are not --lpp {lpp:g} apart. Give two of the three.")
        fp = ap + lpp
    aft, fore = float(model.vertices[:, 0].min()), float(model.vertices[:, 0].max())
    ap, fp = aft if ap is None else ap, fore if fp is None else fp
    if not (ap < fp and aft < (ap + fp) / 2 < fore):
        raise InputError(
            f"{name} runs from x = {aft:.6g} to {fore:.6g} m, which does not fit perpendiculars at {ap:g} and {fp:g}. "
            "Give --ap aft of --fp, in metres from the hull's origin. "
            "If a table gives station numbers instead of x, put the heading Station over them."
        )
    return ap, fp, are_known
