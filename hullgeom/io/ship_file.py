"""`load_ship` and `build_ship`: from a ship's tables, and the files that they name, to a ship."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import ValidationError

from hullgeom.converters.input_file import checksums
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import HullgeomError, InputError
from hullgeom.core.findings import Finding
from hullgeom.core.load_options import FILE_OPTIONS, LOAD_OPTIONS, LoadOptions
from hullgeom.core.output import PathLike
from hullgeom.core.wording import with_keys
from hullgeom.geometry.hull import Hull, Vessel, hull_of
from hullgeom.geometry.mesh.booleans import Mesh
from hullgeom.geometry.repair.wells import is_plating
from hullgeom.io.loading import hull_of_a_file
from hullgeom.io.plausibility import ON_THE_LOOKS
from hullgeom.io.ship_text import source_of
from hullgeom.ship.editing import as_in_a_file
from hullgeom.ship.frames import Frames
from hullgeom.ship.inner import InnerShip
from hullgeom.ship.model import Ship
from hullgeom.ship.outside import under_its_deck
from hullgeom.ship.schema.conditions import Weight, Weights
from hullgeom.ship.schema.file import FORMAT, ShipFile
from hullgeom.ship.schema.measures import Member, MidshipTable
from hullgeom.ship.shared_rules import with_shared_rules
from hullgeom.ship.slips import require_a_fit
from hullgeom.ship.source import KeyPath, Source
from hullgeom.ship.validation import SHAPES, pieces_of, validated, with_no_hull_file

if TYPE_CHECKING:
    from hullgeom.converters.spreadsheet.listing import ListItem

Row = TypeVar("Row", Weight, Member)
Listed = TypeVar("Listed", bound=Weights)

# The keys whose values are paths.
PATHS = ("file", *FILE_OPTIONS, "weights_file", "members_file")
OPTIONS = {option.name for option in LOAD_OPTIONS}
# The options of [hull] that hold for the meshes of its shapes too.
AXES = {"units", "scale", "forward", "up", "yaw", "origin"}
# What follows the name of a saved ship file in the names of its hull's file and of its meshes.
HULL_FILE, MESH_FILE = "_hull", "_mesh"
# A hull that the deck's surface takes less than this share from has been cut there before.
CUT_BEFORE = 1e-9


def load_ship(path: PathLike) -> Ship:
    """Read a ship file, with the hull, the meshes and the lists of weights that it names.

    Args:
        path: The ship file. Its name ends in `.toml`. Paths in the file are relative to its folder.

    Returns:
        The ship. Its `findings` list everything that was assumed or repaired.

    Raises:
        InputError: A file cannot be read, or a key is missing or invalid. The message gives the line and the key.
        GeometryError: The hull's file does not describe one closed hull.
    """
    if isinstance(path, Mapping):
        raise InputError("load_ship takes the path of a ship file. Pass a dictionary to build_ship.")
    return ship_of(Path(path), lambda named: named)


def build_ship(tables: Mapping[str, Any], *, hull: Hull | Vessel | None = None, folder: PathLike = ".") -> Ship:
    """Make a ship from a dictionary that has the keys of a ship file. The keys are checked as those of a file are.

    Args:
        tables: The keys and their values, such as those of `Ship.to_dict`. `format` may be left out.
        hull: The moulded hull. It replaces the file named in the table `hull`, and is used as it is. The reading
            options in that table are not applied to it. By default, the named file is read.
        folder: The folder that relative paths start from. The default is the current folder.

    Returns:
        The ship. Its `findings` list everything that was assumed or repaired.

    Raises:
        InputError: A key is missing or invalid, or a named file cannot be read.
        GeometryError: The hull's file does not describe one closed hull.
    """
    if not isinstance(tables, Mapping):
        raise InputError(
            f"build_ship takes a dictionary of tables first, not a {type(tables).__name__}. "
            "Give a hull as hull=, and open a ship file with load_ship."
        )
    name = tables["name"] if isinstance(tables.get("name"), str) else "ship"
    data = {"format": FORMAT} | as_in_a_file(tables, Source(name, "", {}))
    if hull is not None:
        data = _without_the_hulls_file(Source(name, "", data))
    elif "hull" not in data:
        raise InputError(f'{name} has no hull. Give hull=, or a table such as "hull": {{"file": "hull.igs"}}.')
    return _ship(Source(name, "", data), Path(folder), lambda named: named, None if hull is None else hull_of(hull))


def ship_of(file: Path, moved: Callable[[Path], Path]) -> Ship:
    """The ship of a file, where `moved` says where each file is that it names."""
    if file.suffix.lower() != SHIP_FILE:
        raise InputError(
            f"{file} is not a ship file. The name of a ship file ends in {SHIP_FILE}. "
            "`hullgeom new FOLDER` writes one to start from."
        )
    return ship_of_a_source(source_of(moved(file)), file, moved)


def ship_of_a_source(source: Source, file: Path, moved: Callable[[Path], Path]) -> Ship:
    """The ship of the tables that were read from a file, and perhaps changed since. Their paths are made absolute."""
    return _ship(source, file.parent, moved, None, file)


def files_named_in(file: Path) -> list[Path]:
    """The files that a ship file leads to. There are none if it cannot be read."""
    try:
        texts = dict.fromkeys(table[key] for table, key in paths_in(source_of(file).data))
    except InputError:
        return []
    return [_beside(file.parent, text) for text in texts if text.isprintable()]


def paths_in(item: Any) -> Iterator[tuple[dict[str, Any], str]]:
    """Each table and key, at any depth, whose value is the path of a file."""
    if isinstance(item, list):
        for part in item:
            yield from paths_in(part)
    elif isinstance(item, dict):
        for key, value in item.items():
            if key in PATHS and isinstance(value, str):
                yield item, key
            else:
                yield from paths_in(value)


def _beside(folder: Path, text: str) -> Path:
    return folder / text.replace("\\", "/")


def _without_the_hulls_file(source: Source) -> dict[str, Any]:
    """The tables for a hull that is given. The axes stay only for the sake of the meshes of shapes."""
    table = source.data.get("hull", {})
    if not isinstance(table, dict):
        raise source.error(("hull",), "this must be a table. Pass the hull itself as hull=.")
    has_meshes = any(paths_in([source.data.get(key) for key in SHAPES]))
    dropped = OPTIONS - AXES if has_meshes else OPTIONS
    if "file" not in table and (unused := [key for key in table if key in dropped]):
        raise source.error(
            ("hull", unused[0]),
            "this option is not applied to a hull that is passed as hull=. Pass this option to load instead.",
        )
    return source.data | {"hull": {key: value for key, value in table.items() if key not in (*dropped, "file")}}


def _ship(
    source: Source, folder: Path, moved: Callable[[Path], Path], given: Hull | None, file: Path | None = None
) -> Ship:
    tables, frames = validated(source if given is None else with_no_hull_file(source))
    reader = _NamedFiles(folder, source, frames, moved)
    tables = reader.with_rules(tables)
    hull = given or reader.hull(("hull",), tables.hull.model_dump(include={"file", *OPTIONS}))
    require_a_fit(hull, tables, source)
    meshes = reader.meshes(tables)
    lightship = reader.with_listed(("lightship",), tables.lightship)
    conditions = tuple(reader.with_listed(("conditions", k), table) for k, table in enumerate(tables.conditions))
    midship = reader.with_members(tables.midship)

    hull = replace(hull, name=tables.name or (file.name if file else hull.name))
    cut = under_its_deck(hull, tables, source)
    if given is None or hull.volume - cut.volume > CUT_BEFORE * hull.volume:
        hull = cut
    for table, key in paths_in(source.data):
        table[key] = _beside(folder, table[key]).absolute().as_posix()
    inputs = checksums([moved(file), *reader.inputs] if file else reader.inputs)
    inner = InnerShip(
        hull=hull,
        tables=tables.model_copy(update={"lightship": lightship, "conditions": conditions, "midship": midship}),
        source=source,
        frames=frames,
        meshes=meshes,
        findings=reader.findings,
        inputs=inputs if given is None else given.provenance.inputs | inputs,
    )
    return Ship(name=hull.name, hull=hull, inner=inner)


class _NamedFiles:
    """The reader of the files that a ship's tables name."""

    def __init__(self, folder: Path, source: Source, frames: Frames, moved: Callable[[Path], Path]) -> None:
        self._folder, self._source, self._frames, self._moved = folder, source, frames, moved
        self.inputs: list[Path] = []
        self.findings: dict[KeyPath, tuple[Finding, ...]] = {}

    def hull(self, key: KeyPath, options: dict[str, Any]) -> Hull:
        options |= {name: self._path((*key, name), options[name]) for name in PATHS if options.get(name) is not None}
        if (path := options.pop("file")).suffix.lower() == SHIP_FILE:
            raise self._source.error(
                (*key, "file"),
                "this is a ship file, not a hull. Name the file that holds the offsets, the drawing or the model.",
            )
        try:
            return hull_of_a_file(path, LoadOptions(**options), keep_a_loft=True)
        except HullgeomError as error:
            # An option is a key here, which is spelt as in Python.
            raise type(error)(f"{self._source.place((*key, 'file'))}: {with_keys(str(error))}") from error

    def meshes(self, tables: ShipFile) -> dict[KeyPath, Mesh]:
        meshes = {}
        for key, piece in pieces_of(tables):
            if piece.file is None:
                continue
            options = piece.model_dump(include={"file", "units", "layers"}, exclude_none=True)
            options |= tables.hull.model_dump(include=AXES) | {"mirror": "no"}
            # A tank may lie all round a hold, which is then no part of it. Only a tank of plating holds its well.
            body = self.hull(key, options | {"wells": "wet"})
            if any(f.code == "well" for f in body.findings) and is_plating(body.vertices, body.faces):
                body = self.hull(key, options | {"wells": "dry"})
            meshes[key] = Mesh(body.vertices, body.faces)
            # A tank is not expected to look like a ship, and a top that had to be added to it is a guess.
            self.findings[key] = tuple(
                Finding(f.code, "warning" if f.code == "capped" else f.severity, f"{body.name}: {f.message}")
                for f in body.findings
                if f.code not in (*ON_THE_LOOKS, "bodies")
            )
        return meshes

    def with_listed(self, key: KeyPath, table: Listed) -> Listed:
        if table.weights_file is None:
            return table
        from hullgeom.converters.spreadsheet.weights import read_weights

        weights = self._items(key, Weight, *read_weights(self._path((*key, "weights_file"), table.weights_file)))
        return table.model_copy(update={"weights": (*table.weights, *weights)})

    def with_members(self, table: MidshipTable) -> MidshipTable:
        if table.members_file is None:
            return table
        from hullgeom.converters.spreadsheet.members import read_members

        listed = read_members(self._path(("midship", "members_file"), table.members_file))
        return table.model_copy(update={"members": (*table.members, *self._items(("midship",), Member, *listed))})

    def with_rules(self, tables: ShipFile) -> ShipFile:
        if tables.rules.file is None:
            return tables
        return with_shared_rules(tables, self._source, source_of(self._path(("rules", "file"), tables.rules.file)))

    def _items(self, key: KeyPath, kind: type[Row], items: "list[ListItem]", findings: list[Finding]) -> list[Row]:
        self.findings[key], rows = tuple(findings), []
        for place, keys in items:
            try:
                rows.append(kind.model_validate(keys, context=self._frames))
            except ValidationError as error:
                fault = error.errors()[0]
                message = fault.get("ctx", {}).get("error") or f"{fault['loc'][0]}: {fault['msg'].lower()}. Correct it"
                raise InputError(f"{place}: {message}.") from None
        return rows

    def _path(self, key: KeyPath, text: str) -> Path:
        if not text.isprintable():
            raise self._source.error(
                key, "TOML reads a backslash in double quotes as an escape. Write the path with / instead."
            )
        path = self._moved(_beside(self._folder, text))
        try:
            is_there = path.is_file()
        except OSError:
            is_there = False
        if not is_there:
            raise self._source.error(key, f"there is no file {path}. Give the path relative to the ship file's folder.")
        self.inputs.append(path)
        return path
