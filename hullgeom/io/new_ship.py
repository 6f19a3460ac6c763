"""`new_ship`: a ship file to start from."""

import json
import os
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.core.errors import OutputError
from hullgeom.core.output import PathLike, write_text
from hullgeom.io.loading import load
from hullgeom.ship.schema.file import ShipFile

SHIP, SCHEMA, OFFSETS = "ship.toml", "ship.schema.json", "offsets.csv"


def new_ship(folder: PathLike, *, hull: PathLike | None = None) -> Path:
    """Write a commented ship file to start from. The file runs as it is.

    A JSON Schema is written beside the file, so that an editor can check the keys as you type.

    Args:
        folder: The folder to write `ship.toml` into. It is made if it does not exist.
        hull: The file that holds your hull. The example figures in the ship file are scaled to it. By default, a
            simple table of offsets is written too, and used as the hull.

    Returns:
        The path of the ship file.

    Raises:
        OutputError: The ship file or the table of offsets exists already, or cannot be written.
    """
    path, source = Path(folder, SHIP), Path(folder, OFFSETS) if hull is None else Path(hull)
    to_write = [path, source] if hull is None else [path]
    if taken := next((target for target in to_write if target.exists()), None):
        other_remedy = ", or use this file as the hull with --hull" if taken == source else ""
        raise OutputError(f"{taken} exists already. Choose another folder{other_remedy}.")
    if hull is None:
        write_text(source, _offsets())
    body = load(source)
    (aft, _, keel), (length, breadth, depth) = body.bounds[0], np.ptp(body.bounds, axis=0)
    afloat = hydrostatics(body, keel + depth / 2)
    figures = {"aft": aft, "spacing": length / 100, "tank_top": keel + depth / 8, "vent_y": breadth / 4}
    figures |= {"vent_z": keel + 1.15 * depth, "light": 0.3 * afloat.displacement, "cargo": 0.65 * afloat.displacement}
    figures |= {"lcb": afloat.lcb, "kg": keel + 0.8 * (afloat.kmt - keel)}
    try:
        file = Path(os.path.relpath(source, folder)).as_posix()
    except ValueError:  # It is on another drive.
        file = source.resolve().as_posix()
    template = Template(Path(__file__).with_name("start.toml").read_text(encoding="utf-8"))
    words = {key: f"{float(f'{value:.4g}'):.10g}" for key, value in figures.items()}
    write_text(Path(folder, SCHEMA), schema_text())
    write_text(path, template.substitute(words, file=json.dumps(file, ensure_ascii=False)))
    return path


def schema_text() -> str:
    """The ship file's JSON Schema. A name is no title, and TOML has no null."""

    def tidied(item: Any) -> Any:
        if not isinstance(item, dict):
            return [tidied(value) for value in item] if isinstance(item, list) else item
        kept = {key: tidied(value) for key, value in item.items() if key != "title" and value is not None}
        choices = [choice for choice in kept.pop("anyOf", ()) if choice != {"type": "null"}]
        return kept | (choices[0] if len(choices) == 1 else {"anyOf": choices} if choices else {})

    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **tidied(ShipFile.model_json_schema())}
    return json.dumps(schema, indent=1, allow_nan=False) + "\n"


def _offsets() -> str:
    """The offsets, as CSV, of a plain hull of 100 × 16 × 9 m, whose waterlines taper from a parallel middle."""
    x, z = np.linspace(0, 100, 21), np.array([0, 0.25, 0.5, 1, 2, 3, 4.5, 6, 7.5, 9])
    taper = np.clip(np.abs(x[:, None] - 50) - 15, 0, None) / 35
    y = 8 * (1 - 0.2 * np.clip(1 - z / 2, 0, 1) ** 2) * (1 - taper**2 * (0.95 - 0.25 * z / 9))
    rows = [
        ["x", *(f"{level:g}" for level in z)],
        *([f"{at:g}", *(f"{offset:.4f}" for offset in row)] for at, row in zip(x, y, strict=True)),
    ]
    return "".join(",".join(row) + "\n" for row in rows)
