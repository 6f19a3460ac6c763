"""`load`: from any file to one closed hull."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hullgeom.arguments import finite, positive
from hullgeom.converters.formats import READERS
from hullgeom.converters.source import suffix_of
from hullgeom.errors import InputError
from hullgeom.files.choosing import patterns
from hullgeom.files.models import OBJECTS, Reading, solid_of, solid_of_objects
from hullgeom.files.plausibility import doubts
from hullgeom.geometry.frame import Frame
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.repairs import Cap, Repairs
from hullgeom.output import PathLike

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
) -> Hull:
    """Make one closed hull of a surface model, a mesh or a table of offsets. The file may be gzipped.

    Args:
        path: The file. Its suffix picks the format. A geomdl surface, or a container or list of them, will do too.
        units: The file's unit: m, cm, mm, ft or in. It overrides any that the file names; the default is metres.
        scale: A factor on all lengths, as from a model to the ship.
        forward, up: The file's axes that point to the bow and upward, such as "-x" and "y".
        origin: The point that becomes (0, 0, 0), in metres, after the options above.
        ap, fp: The x of the perpendiculars; by default the hull's ends.
        lpp: The length between perpendiculars, with the aft one at x = 0. It gives station numbers their length.
        stem, stern: For offsets, tables of the profile at each end, with the columns x and z.
        deck_edge: For offsets, a table of the deck edge, with the columns x, z and optionally y.
        camber: For offsets, the rise of the added deck at the greatest breadth, in metres.
        tolerance: For surfaces and offsets, the share by which the mesh's volume may differ from the surface's.
        layers, skip_layers: For a model, the layers or named parts to take and to leave out. * and ? are wildcards.
        mirror: For a model, "auto" mirrors it if it is half a hull, "no" never does, and a y mirrors it there.
    """
    is_file = isinstance(path, str | os.PathLike)
    file = Path(path if is_file else OBJECTS)
    frame = Frame.from_options(units=units, scale=scale, forward=forward, up=up, origin=origin)
    lpp = None if lpp is None else positive("--lpp", lpp)
    if not FINEST_TOLERANCE <= finite("--tolerance", tolerance) <= COARSEST_TOLERANCE:
        raise InputError(f"--tolerance must be from {FINEST_TOLERANCE:g} to {COARSEST_TOLERANCE:g}, not {tolerance:g}.")
    if finite("--camber", camber) < 0:
        raise InputError(f"--camber is the height of the deck's crown, and cannot be {camber:g}.")
    guides = {"stem": stem, "stern": stern, "deck_edge": deck_edge}

    reading = Reading(frame, tolerance, patterns(layers), patterns(skip_layers), _mirror(mirror))

    if (suffix := suffix_of(file)) in READERS or not is_file:
        if camber or any(guides.values()):
            raise InputError(
                f"{file.name} is a mesh or a surface; --stem, --stern, --deck-edge and --camber shape a table only."
            )
        parts = solid_of(file, reading) if is_file else solid_of_objects(path, reading)
    elif suffix in TABLES:
        if reading.layers or reading.skipped or reading.mirror != "auto":
            raise InputError(f"{file.name} is a table of one side; --layer, --skip-layer and --mirror are for models.")
        parts = _lofted(file, frame, lpp, guides, camber, tolerance)
    else:
        raise InputError(
            f"{path}: hullgeom reads {', '.join([*READERS, *TABLES])}, and the suffix picks the format. "
            "Export the hull as IGES, STEP, STL or a table of offsets."
        )
    unit, x = parts.pop("unit", None), parts["vertices"][:, 0]
    hull = Hull(name=file.name, **parts, **_perpendiculars(file.name, float(x.min()), float(x.max()), ap, fp, lpp))
    return replace(hull, findings=(*hull.findings, *doubts(hull, unit, origin_moved=bool(frame.origin[1]))))


def _mirror(option: float | str) -> float | str:
    if (word := str(option).strip().lower()) in ("auto", "no"):
        return word
    try:
        return finite("--mirror", float(word))
    except ValueError:
        raise InputError(f'--mirror takes auto, no, or the y of the plane in metres, not "{option}".') from None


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
    deck = Cap(
        "The deck that was added at the top of the table",
        made.deck_edge + aside,
        "These hold only if the ship is watertight there and has no buoyancy above. "
        "If the table does not end at the deck, give the deck edge (--deck-edge).",
    )
    return {
        "vertices": made.vertices + aside,
        "faces": made.faces,
        "patches": tuple(patch.moved(aside) for patch in made.patches),
        "findings": (*findings, *made.findings),
        "_lumps": made.lumps + np.concatenate([aside, np.zeros(4)]),
        "_repairs": Repairs((deck,) if len(deck.edge) else ()),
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
