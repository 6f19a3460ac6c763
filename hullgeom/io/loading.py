"""`load`: from any file to one closed hull."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hullgeom.converters.input_file import checksums, suffix_of
from hullgeom.converters.registry import PICTURES, READERS
from hullgeom.core.arguments import finite, finite_list, positive
from hullgeom.core.errors import InputError
from hullgeom.core.number_lists import flag_of
from hullgeom.core.output import PathLike
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.hull import Hull
from hullgeom.io.layer_choice import patterns
from hullgeom.io.models import OBJECTS, ModelOptions, close_model, solid_of_objects
from hullgeom.io.plausibility import doubts

SHIP_FILE = ".toml"
TABLES = (".csv", ".tsv", ".txt", ".xlsx")
FINEST_TOLERANCE, COARSEST_TOLERANCE = 1e-7, 0.05


def load(
    path: PathLike | Any,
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
    layers: str | Iterable[str] | None = None,
    skip_layers: str | Iterable[str] | None = None,
    mirror: float | str = "auto",
    fair: float | None = None,
    window: Iterable[float] | None = None,
    centreline: float | None = None,
    baseline: float | None = None,
    stations_at: Iterable[float] | None = None,
    bulwarks: bool | None = None,
    sheet: str | int | None = None,
) -> Hull:
    """Make one closed hull of a surface model, a mesh, a drawing or a table of offsets. The file may be gzipped.

    Args:
        path: The file. Its suffix picks the format. A geomdl surface, or a container or list of them, will do too.
        units: The file's unit: m, cm, mm, ft or in. It overrides any that the file names; the default is metres.
        scale: A factor on all lengths, as from a model to the ship.
        forward, up: The file's axes that point to the bow and upward, such as "-x" and "y".
        origin: The point that becomes (0, 0, 0), in metres, after the options above.
        ap, fp: The x of the perpendiculars; by default the hull's ends.
        lpp: The length between perpendiculars, with the aft one at x = 0. It gives station numbers their length.
        stem, stern: For offsets and curves, tables of the profile at each end, with the columns x and z.
        deck_edge: For offsets and curves, a table of the deck edge, with the columns x, z and optionally y.
        camber: For offsets and curves, the rise of the added deck at the greatest breadth, in metres.
        tolerance: For surfaces and offsets, the share by which the mesh's volume may differ from the surface's.
        layers, skip_layers: For a model, the layers or named parts to take and to leave out. * and ? are wildcards.
        mirror: For a model, "auto" mirrors it if it is half a hull, "no" never does, and a y mirrors it there.
        fair: For offsets and curves, smooth them within so many metres, and leave out those that look mistyped.
        window: For a flat drawing, two corners of the part to read, in its own coordinates.
        centreline, baseline: For a flat drawing, the body plan's own x of the one and y of the other.
        stations_at: For a body plan, the x of each section in metres.
        bulwarks: For a lines plan, whether the sections go on above the deck line, and are to be cut there.
        sheet: For a drawing, the name of its layout, or the number of a PDF's page.
    """
    is_file = isinstance(path, str | os.PathLike)
    file = Path(path if is_file else OBJECTS)
    reading = reading_of(
        units=units,
        scale=scale,
        forward=forward,
        up=up,
        origin=origin,
        lpp=lpp,
        stem=stem,
        stern=stern,
        deck_edge=deck_edge,
        camber=camber,
        tolerance=tolerance,
        layers=layers,
        skip_layers=skip_layers,
        mirror=mirror,
        fair=fair,
        window=window,
        centreline=centreline,
        baseline=baseline,
        stations_at=stations_at,
        bulwarks=bulwarks,
        sheet=sheet,
    )
    axes, shaping, hints, lpp = reading.axes, reading.shaping, reading.hints, reading.hints["lpp"]

    if (suffix := suffix_of(file)) in READERS or not is_file:
        parts = close_model(file, reading) if is_file else solid_of_objects(path, reading)
    elif suffix in TABLES:
        from hullgeom.io.lofts import Lofter, Shaping

        if reading.layers or reading.skipped or reading.mirror != "auto":
            raise InputError(f"{file.name} is a table of one side; --layer, --skip-layer and --mirror are for models.")
        if any(value is not None for key, value in hints.items() if key != "lpp") or sheet is not None:
            raise InputError(
                f"{file.name} is a table; --window, --centreline, --baseline, --sheet, "
                "--stations-at and --bulwarks are for drawings."
            )
        parts = Lofter(file.name, axes, Shaping(**shaping, tolerance=tolerance)).of_table(file, lpp)
    elif suffix == SHIP_FILE:
        raise InputError(f"{path} is a ship file. Open it with load_ship, and take its hull or its envelope.")
    else:
        suffixes = [suffix for suffix in (*READERS, *TABLES) if suffix not in PICTURES]
        raise InputError(
            f"{path}: hullgeom reads {', '.join(suffixes)}, and the suffix picks the format. "
            "Export the hull as IGES, STEP, STL or a table of offsets."
        )
    unit, drawn, x = parts.pop("unit", None), parts.pop("perpendiculars", None), parts["vertices"][:, 0]
    if drawn and ap is None and fp is None and lpp is None:
        ap, fp = (x - float(axes.origin[0]) for x in drawn)
    hull = Hull(name=file.name, **parts, **_perpendiculars(file.name, float(x.min()), float(x.max()), ap, fp, lpp))
    findings = (*hull.findings, *doubts(hull, unit, origin_moved=bool(axes.origin[1])))
    return replace(
        hull, findings=findings, _inputs=checksums([file, *map(Path, shaping["guides"].values())] if is_file else [])
    )


def reading_of(
    *,
    units: str | None = None,
    scale: float = 1.0,
    forward: str = "x",
    up: str = "z",
    origin: Iterable[float] | None = None,
    tolerance: float = 1e-4,
    **options: Any,
) -> ModelOptions:
    """The options of `load`, checked. Those that are left out have its defaults."""
    axes = FileAxes.from_options(units=units, scale=scale, forward=forward, up=up, origin=origin)
    if not FINEST_TOLERANCE <= finite("--tolerance", tolerance) <= COARSEST_TOLERANCE:
        raise InputError(f"--tolerance must be from {FINEST_TOLERANCE:g} to {COARSEST_TOLERANCE:g}, not {tolerance:g}.")
    if (camber := finite("--camber", options.get("camber", 0.0))) < 0:
        raise InputError(f"--camber is the height of the deck's crown, and cannot be {camber:g}.")

    def checked(key: str, check: Callable[[str, Any], Any]) -> Any:
        return None if options.get(key) is None else check(flag_of(key), options[key])

    guides = {key: options[key] for key in ("stem", "stern", "deck_edge") if options.get(key) is not None}
    shaping = {"guides": guides, "camber": camber, "fair": checked("fair", positive)}
    hints = {
        "lpp": checked("lpp", positive),
        "window": _window(options.get("window")),
        "centreline": checked("centreline", finite),
        "baseline": checked("baseline", finite),
        "stations": checked("stations_at", lambda flag, values: tuple(finite_list(flag, values).tolist())),
        "bulwarks": checked("bulwarks", lambda _, value: bool(value)),
    }
    layers, skipped = patterns(options.get("layers")), patterns(options.get("skip_layers"))
    sheet = checked("sheet", lambda _, value: str(value))
    return ModelOptions(axes, tolerance, layers, skipped, _mirror(options.get("mirror", "auto")), shaping, hints, sheet)


def _mirror(option: float | str) -> float | str:
    if (word := str(option).strip().lower()) in ("auto", "no"):
        return word
    try:
        return finite("--mirror", float(word))
    except ValueError:
        raise InputError(f'--mirror takes auto, no, or the y of the plane in metres, not "{option}".') from None


def _window(corners: Iterable[float] | None) -> tuple[float, ...] | None:
    if corners is None:
        return None
    if len(numbers := finite_list("--window", corners)) != 4 or (numbers[:2] == numbers[2:]).any():
        raise InputError("--window takes two opposite corners, X1,Y1,X2,Y2, in the drawing's own coordinates.")
    return tuple(numbers.tolist())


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
