"""`load_ship`: from a ship file, and the files that it names, to a ship."""

import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import ValidationError

from hullgeom.converters.input_file import checksums, decode, read_bytes, suffix_of
from hullgeom.core.errors import HullgeomError, InputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import PathLike
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.booleans import Mesh
from hullgeom.io.cache import remembered
from hullgeom.io.loading import SHIP_FILE, TABLES, load
from hullgeom.ship.frames import Frames
from hullgeom.ship.model import Ship
from hullgeom.ship.outside import under_its_deck
from hullgeom.ship.schema.conditions import Weight, Weights
from hullgeom.ship.schema.measures import Member, MidshipTable
from hullgeom.ship.slips import require_a_fit
from hullgeom.ship.source import KeyPath, Source
from hullgeom.ship.validation import pieces_of, validated

if TYPE_CHECKING:
    from hullgeom.converters.spreadsheet.listing import ListItem

Row = TypeVar("Row", Weight, Member)
Listed = TypeVar("Listed", bound=Weights)

MOST_BYTES = 10_000_000
FILES = ("file", "stem", "stern", "deck_edge")
LISTS = ("weights_file", "members_file")
FRAME = {"units", "scale", "forward", "up", "origin"}
NOT_FOR_LOADING = {"shell_thickness", "bilge", "bilge_keel_area"}
# What a word processor makes of quotes, spaces and minus signs.
_TYPOGRAPHY = str.maketrans("\u201c\u201d\u201e\u2018\u2019\u00a0\u202f\u2212\u2013", '"""\'\'  --', "\u200b\ufeff")


def load_ship(path: PathLike) -> Ship:
    """Read a ship file, with its hull, its meshes and its lists of weights."""
    return ship_of(Path(path), lambda named: named)


def files_named_in(file: Path) -> list[Path]:
    """All that a ship file leads to. There are none if it cannot be read."""

    def inside(item: Any) -> Iterator[str]:
        for key, each in item.items() if isinstance(item, dict) else enumerate(item) if isinstance(item, list) else ():
            yield from [each] if key in (*FILES, *LISTS) and isinstance(each, str) else inside(each)

    try:
        return [_beside(file, text) for text in dict.fromkeys(inside(_source(file).data)) if text.isprintable()]
    except InputError:
        return []


def _beside(file: Path, text: str) -> Path:
    return file.parent / text.replace("\\", "/")


def ship_of(file: Path, moved: Callable[[Path], Path]) -> Ship:
    """`load_ship`, for files that are not where they are named."""
    if file.suffix.lower() != SHIP_FILE:
        raise InputError(
            f"{file} is no ship file, which ends in {SHIP_FILE}. `hullgeom new FOLDER` writes one to start from."
        )
    source = _source(moved(file))
    tables, frames = validated(source)
    reader = _NamedFiles(file, source, frames, moved)
    hull = reader.hull(("hull",), tables.hull.model_dump(exclude=NOT_FOR_LOADING))
    require_a_fit(hull, tables, source)
    meshes = {}
    for key, piece in pieces_of(tables):
        if piece.file is not None:
            options = tables.hull.model_dump(include=FRAME) | piece.model_dump(
                include={"file", "units", "layers"}, exclude_none=True
            )
            body = reader.hull(key, options | {"mirror": "no"})
            meshes[key] = Mesh(body.vertices, body.faces)
            # A tank is not expected to look like a ship, and a top that had to be added to it is a guess.
            reader.findings[key] = tuple(
                Finding(f.code, "warning" if f.code == "capped" else f.severity, f"{body.name}: {f.message}")
                for f in body.findings
                if f.code not in ("units", "off-centre", "bodies")
            )
    lightship = reader.with_listed(("lightship",), tables.lightship)
    conditions = tuple(reader.with_listed(("conditions", k), each) for k, each in enumerate(tables.conditions))
    return Ship(
        name=tables.name or file.name,
        hull=under_its_deck(replace(hull, name=tables.name or file.name), tables, source),
        _file=tables.model_copy(
            update={"lightship": lightship, "conditions": conditions, "midship": reader.with_members(tables.midship)}
        ),
        _source=source,
        _frames=frames,
        _meshes=meshes,
        _findings=reader.findings,
        _inputs=checksums(reader.inputs),
    )


def _source(file: Path) -> Source:
    text = re.sub(r"\r\n?", "\n", decode(read_bytes(file, MOST_BYTES)).rstrip("\0\x1a"))
    try:
        try:
            return Source(file.name, text, tomllib.loads(text))
        except tomllib.TOMLDecodeError:
            text = text.translate(_TYPOGRAPHY)
            return Source(file.name, text, tomllib.loads(text))
    except RecursionError:
        raise InputError(f"{file.name} nests its brackets too deeply to be a ship file. Check them.") from None
    except ValueError as error:
        if bare := re.search(r'^[^#"\n]*(?:"[^"\n]*"[^#"\n]*)*[=\[,] *#-?\d+ *[-+,\].]', text, re.M):
            number = text.count("\n", 0, bare.end()) + 1
            raise InputError(
                f'{file.name}, line {number} is not TOML: # starts a comment. Put frames in quotes, as in "#44".'
            ) from None
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        line = text.split("\n")[int(found[1]) - 1].strip()[:100] if found else ""
        hints = (
            (r"\\", "Write paths with /."),
            (r"=\s*-?\d+,\d", "Write decimals with a point."),
            (r"[=\[, ]-?\.\d|\d\.(?!\d)", "Write a digit on each side of the point."),
            (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in small letters."),
        )
        hint = next(
            (said for pattern, said in hints if re.search(pattern, line)),
            "Check its quotes, commas and brackets, and that no key is given twice.",
        )
        place, cause = (
            (f", line {found[1]}", f"{str(error).replace(found[0], '')} in `{line}`") if found else ("", str(error))
        )
        raise InputError(f"{file.name}{place} is not TOML: {cause}. {hint}") from None


def _loaded(path: Path, options: dict[str, Any]) -> Hull:
    """A ship file is run many times, so its loft is kept as `load` keeps a model."""
    if suffix_of(path) not in TABLES:
        return load(path, **options)
    files = [path, *(each for each in options.values() if isinstance(each, Path))]

    def make() -> dict[str, Any]:
        hull = load(path, **options)
        return {item.name: getattr(hull, item.name) for item in fields(hull)}

    return Hull(**remembered((checksums(files), options), make))


class _NamedFiles:
    """Reads the files that a ship file names."""

    def __init__(self, file: Path, source: Source, frames: Frames, moved: Callable[[Path], Path]) -> None:
        self._file, self._source, self._frames, self._moved = file, source, frames, moved
        self.inputs = [file]
        self.findings: dict[KeyPath, tuple[Finding, ...]] = {}

    def hull(self, key: KeyPath, options: dict[str, Any]) -> Hull:
        options |= {name: self._path((*key, name), options[name]) for name in FILES if options.get(name) is not None}
        if (path := options.pop("file")).suffix.lower() == SHIP_FILE:
            raise self._source.error((*key, "file"), "this is a ship file. Name the hull's own file.")
        try:
            return _loaded(path, options)
        except HullgeomError as error:
            hint = " In a ship file, an option such as --deck-edge is the key deck_edge." * ("--" in str(error))
            raise type(error)(f"{self._source.place((*key, 'file'))}: {error}{hint}") from error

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

    def _items(self, key: KeyPath, kind: type[Row], items: "list[ListItem]", findings: list[Finding]) -> list[Row]:
        self.findings[key], rows = tuple(findings), []
        for place, keys in items:
            try:
                rows.append(kind.model_validate(keys, context=self._frames))
            except ValidationError as error:
                fault = error.errors()[0]
                said = fault.get("ctx", {}).get("error") or f"{fault['loc'][0]}: {fault['msg'].lower()}. Correct it"
                raise InputError(f"{place}: {said}.") from None
        return rows

    def _path(self, key: KeyPath, text: str) -> Path:
        if not text.isprintable():
            raise self._source.error(key, "a backslash in double quotes is an escape. Write the path with /.")
        path = self._moved(_beside(self._file, text))
        try:
            is_there = path.is_file()
        except OSError:
            is_there = False
        if not is_there:
            raise self._source.error(key, f"there is no file {path}. Give the path from the ship file's folder.")
        self.inputs.append(path)
        return path
