"""From a mesh or a surface model to the fields of a hull."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullgeom.converters.contents import Contents
from hullgeom.converters.formats import READERS
from hullgeom.converters.source import read_bytes, suffix_of
from hullgeom.files.choosing import chosen
from hullgeom.geometry.closing.steps import Mirror, close
from hullgeom.geometry.frame import Frame
from hullgeom.geometry.mesh import compact


class Reading(NamedTuple):
    """The options of `load` that shape the solid."""

    frame: Frame
    tolerance: float
    layers: tuple[str, ...]
    skipped: tuple[str, ...]
    mirror: float | str


def solid_of(file: Path, reading: Reading) -> dict[str, Any]:
    """The fields of the hull, and under "unit" the file's own unit if that was used."""
    reader = READERS[suffix_of(file)]
    return _closed(file.name, reader.read(file.name, read_bytes(file, reader.most_bytes)), reading)


def _closed(name: str, contents: Contents, reading: Reading) -> dict[str, Any]:
    frame = reading.frame
    parts, findings = chosen(name, contents.parts, reading.layers, reading.skipped)
    unit = frame.unit or contents.unit or 1.0
    centreline = 0.0 - float(frame.origin[1])
    plane = centreline if contents.is_half and reading.mirror == "auto" else reading.mirror
    mirror = Mirror(plane == "auto", None if isinstance(plane, str) else plane, centreline)
    closed = close(name, frame.apply(np.concatenate([part.corners for part in parts]), unit), mirror)
    vertices, faces = compact(closed.soup.vertices, closed.soup.faces)
    return {
        "vertices": vertices,
        "faces": faces,
        "findings": (*contents.findings, *findings, *closed.findings),
        "_repairs": closed.repairs,
        "unit": None if frame.unit else contents.unit,
    }
