"""`save_ship`: from a ship to its ship file."""

import os
import tomllib
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any

import tomlkit

from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import OutputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import PathLike, format_of, printable, replacing, require_apart
from hullgeom.geometry.hull import Hull, closed_hull
from hullgeom.geometry.repair.wells import has_wells
from hullgeom.io.new_ship import SCHEMA
from hullgeom.io.saving import save
from hullgeom.io.ship_file import AXES, HULL_FILE, MESH_FILE, paths_in
from hullgeom.ship.inner import IN_MEMORY
from hullgeom.ship.model import Ship, require_a_ship

# The characters in a line of the heading.
WIDTH = 118


def save_ship(
    ship: Ship, path: PathLike, *, hull_file: PathLike | None = None, comment: str = ""
) -> tuple[Finding, ...]:
    """Write a ship as a ship file, which `load_ship` reads back as the same ship.

    The comments of the original file are not kept. The files that the ship names are not copied, and their paths are
    written relative to the new file's folder.

    Args:
        ship: The ship to write.
        path: The ship file to write. Its name must end in `.toml`.
        hull_file: The file for a hull that was passed to `build_ship` or made by `transform`, relative to the ship
            file's folder. For `ship.toml` the default is `ship_hull.igs`, or `ship_hull.obj` if the hull is a mesh.
            Meshes that `transform` has moved are written to `ship_mesh1.obj` and so on.
        comment: Text to write as a comment at the top of the file.

    Returns:
        The notes and warnings about the written files.

    Raises:
        OutputError: A file cannot be written, or `hull_file` is given for a ship that already names its hull's file.
    """
    require_a_ship(ship)
    file, tables = Path(path), ship.to_dict()
    format_of(file, (SHIP_FILE,), "a ship")
    bodies, lost = _moved_meshes(ship, tables, file), []
    if "file" not in tables["hull"]:
        surfaces = file.parent / (hull_file or f"{file.stem}{HULL_FILE}{'.igs' if ship.hull.patches else '.obj'}")
        bodies[surfaces], lost = ship.hull, _doubts_not_kept(ship.hull, surfaces)
        require_apart(map(Path, ship.inner.inputs), [*bodies, file])
        tables["hull"] = _hull_table(ship.hull, surfaces, tables["hull"], file)
    elif hull_file is not None:
        raise OutputError(
            f"{ship.name} names its hull's file already. Leave out hull_file, or pass hull= to build_ship."
        )
    for table, key in paths_in(tables):
        table[key] = _from_the_folder(Path(table[key]), file.parent)
    # How a ship was made from its parent is in none of its tables.
    lines = [*comment.splitlines(), *(line for f in ship.inner.findings.get((), ()) for line in wrap(str(f), WIDTH))]
    heading = [f"# {printable(line)}\n" for line in lines]
    if file.with_name(SCHEMA).exists():  # With this line, an editor checks the keys as they are typed.
        heading.insert(0, f"#:schema {SCHEMA}\n")
    text = "".join(heading) + tomlkit.dumps(tables)
    if tomllib.loads(text) != tables:
        raise OutputError(
            f"{file} cannot be written: its text would not read back as this ship. This is a fault in hullgeom. "
            "Please report it."
        )
    # A ship keeps its own loft, so the advice to fit that is out of place.
    return tuple(finding for finding in (*_write_all(file, text, bodies), *lost) if finding.code != "loft-surface")


def _moved_meshes(ship: Ship, tables: dict[str, Any], file: Path) -> dict[Path, Hull]:
    """A file for each mesh that is in memory alone. The tables are made to name those."""
    bodies: dict[Path, Hull] = {}
    for path, mesh in ship.inner.meshes.items():
        piece: Any = tables
        for step in path:
            piece = piece[step]
        if piece["file"] == IN_MEMORY:
            target = file.with_name(f"{file.stem}{MESH_FILE}{len(bodies) + 1}.obj")
            piece["file"] = str(target)
            bodies[target] = closed_hull(*mesh, name=target.name, ap=ship.hull.ap, fp=ship.hull.fp)
    return bodies


def _write_all(file: Path, text: str, bodies: dict[Path, Hull]) -> list[Finding]:
    """Write the ship file and its bodies. None takes its place until all are complete."""
    findings: list[Finding] = []
    if folder := next(filter(Path.is_dir, [file, *bodies]), None):
        raise OutputError(f"{folder} cannot be written: it is a folder. Choose another name.")
    with ExitStack() as stack:
        stack.enter_context(replacing(file)).write_text(text, encoding="utf-8")
        for target, body in bodies.items():
            partial = stack.enter_context(replacing(target))
            # A file holds its own name, and the findings give it, so it is made under that name.
            with TemporaryDirectory(dir=partial.parent, prefix=".") as scratch:
                findings += save(body, Path(scratch, target.name))
                Path(scratch, target.name).replace(partial)
    return findings


def _hull_table(hull: Hull, surfaces: Path, table: dict[str, Any], file: Path) -> dict[str, Any]:
    if axes := sorted(AXES & table.keys()):
        raise OutputError(
            f"{file} cannot be written: {', '.join(axes)} under [hull] must apply only to the meshes of its shapes, "
            "but in a saved file would move the hull too. Convert those meshes to the ship's axes, and remove the keys."
        )
    perpendiculars = {"ap": float(hull.ap), "fp": float(hull.fp)} if hull.has_perpendiculars else {}
    # The dry wells of a hull have their lids already, so any that is left must stay open.
    wells = {"wells": "wet"} if has_wells(hull.vertices, hull.faces) else {}
    return {"file": str(surfaces), **perpendiculars, **wells, **table}


def _doubts_not_kept(hull: Hull, surfaces: Path) -> list[Finding]:
    """A note that the hull's file is closed, and so no longer shows what was assumed in making it."""
    caps = [cap.name for cap in hull.provenance.repairs.caps]
    if not (caps or any(finding.severity == "warning" for finding in hull.findings)):
        return []
    message = (
        f"{surfaces.name} holds the hull after it was closed. The saved ship will not repeat the hull's findings, "
        "and will not warn when an added surface goes under water. To keep these warnings, name the hull's original "
        "file under [hull]."
    )
    return [Finding("left-out", "note", message)]


def _from_the_folder(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # Windows has no relative path to another drive.
        return path.absolute().as_posix()
