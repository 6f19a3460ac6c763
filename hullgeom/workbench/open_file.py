"""What is open: a file, the options that it is read with, and the hull or the ship that comes of it."""

import copy
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, Self

import hullgeom
from hullgeom.converters.input_file import suffix_of
from hullgeom.converters.registry import READERS, Reader, reader_by_content
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import HullgeomError, InputError
from hullgeom.core.findings import Finding, warnings_first
from hullgeom.core.load_options import FILE_OPTIONS, LOAD_OPTIONS, LoadOptions
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.hull import Hull
from hullgeom.io.corrections import Marking
from hullgeom.io.drawings import is_a_sheet
from hullgeom.io.layer_choice import chosen, is_drawing
from hullgeom.io.models import contents_of_a_file
from hullgeom.io.ship_file import paths_in, ship_of_a_source
from hullgeom.io.ship_text import source_of
from hullgeom.io.ship_updating import updated_text
from hullgeom.report.summary import Summary
from hullgeom.ship.model import Ship
from hullgeom.ship.source import Source
from hullgeom.workbench.uploads import MissingFileError, confined_to

DEFAULTS = {option.name: option.default for option in LOAD_OPTIONS}
NO_SHIP_FILE = Source("", "", {})


class FileKind(Enum):
    """What a hull's file holds, and so which options it takes."""

    TABLE = auto()
    MODEL = auto()
    CURVES = auto()
    SHEET = auto()


@dataclass(frozen=True, eq=False)
class Whereabouts:
    """Where a file is, and what the user calls it.

    Attributes:
        name: Its path in a command.
        uploads: The files that came through the page, by their names in a command.
        preparation: A command that makes the file, as for a sample.
        is_the_users: It was named on the command line, so it may be saved in its place, and may name other files on
            the disk. Otherwise only the uploads are read.
    """

    name: str
    uploads: dict[str, Path] = field(default_factory=dict)
    preparation: str = ""
    is_the_users: bool = False

    def finder(self) -> Callable[[Path], Path]:
        """A function from the name of a file, this one or one that goes with it, to its place on the disk."""
        if self.is_the_users:
            return lambda named: self.uploads.get(named.as_posix(), named)
        return confined_to(self.uploads)

    def with_uploads(self, more: dict[str, Path]) -> Self:
        """The same place, with more files beside it."""
        return replace(self, uploads=self.uploads | more)

    def in_the_users_words(self, message: str) -> str:
        """A message without the temporary folder."""
        for name, path in self.uploads.items():
            message = message.replace(str(path), name)
        return message


@dataclass(frozen=True, kw_only=True, eq=False)
class OpenFile:
    """One state of the page's work. It never changes, so going back to an earlier one undoes a step.

    Attributes:
        options: The options of `load` that differ from their defaults; for a ship, those under [hull].
        is_new: It was just opened, and has never been read.
        is_read: It has its `model`, or else the `error` that says why there is none.
        layers: For the options `layers` and `skip_layers`, the names in the hull's file that each takes.
        source: A ship file as it was read.
        tables: Its tables, with the changes that were made since.
        marking: The roles of a sheet's curves, once they were asked for.
        uncorrected: The state before the first correction. The file is then the marked drawing of `marking`.
        doubts: The warnings on the first reading, whose guesses the marked drawing has taken over.
    """

    where: Whereabouts
    options: Mapping[str, Any] = field(default_factory=dict)
    is_new: bool = True
    is_read: bool = False
    model: Hull | Ship | None = None
    summary: Summary | None = None
    error: str = ""
    lacks_a_file: bool = False
    kind: FileKind = FileKind.MODEL
    layers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    source: Source = NO_SHIP_FILE
    tables: dict[str, Any] = field(default_factory=dict)
    marking: Marking | None = None
    uncorrected: "OpenFile | None" = None
    doubts: tuple[Finding, ...] = ()

    @property
    def file(self) -> Path:
        """The file's name as a path."""
        return Path(self.where.name)

    @property
    def stem(self) -> str:
        """The file's name without its suffixes, for the names of what is written of it."""
        return Path(self.file.name.removesuffix(".gz")).stem

    @property
    def is_a_ship(self) -> bool:
        """Whether the file is a ship file."""
        return self.file.suffix.lower() == SHIP_FILE

    @property
    def is_a_drawing(self) -> bool:
        """Whether the file itself is a flat drawing."""
        return self.kind is FileKind.SHEET and not self.is_a_ship

    @property
    def is_corrected(self) -> bool:
        """Whether the file is a marked drawing that exists only here."""
        return self.uncorrected is not None

    def awaits(self, files: Iterable[str]) -> bool:
        """Whether a ship file that lacks a file names one of these, and none of them is another ship file."""
        named = {Path(table[key].replace("\\", "/")).name.casefold() for table, key in paths_in(self.tables)}
        names = {Path(name).name.casefold() for name in files}
        has_another = any(name.endswith(SHIP_FILE) for name in names - named)
        return self.lacks_a_file and bool(named & names) and not has_another

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The findings of `check` and the doubts, with the warnings first."""
        return warnings_first((*self.summary.findings, *self.doubts) if self.summary else ())

    @property
    def ship_text(self) -> str:
        """The ship file with the changes in it."""
        text = self.source.text
        return text if self.tables == self.source.data else updated_text(self.file.name, text, self.tables)

    def unread(self, **changes: Any) -> Self:
        """The same file, with some changes, to be read again."""
        return replace(self, is_read=False, model=None, summary=None, error="", lacks_a_file=False, **changes)

    def with_options(self, changes: Mapping[str, Any]) -> Self:
        """The same file with other options, to be read again. None takes an option away."""
        options = {name: value for name, value in {**self.options, **changes}.items() if value not in (None, [], ())}
        options = {name: value for name, value in options.items() if value != DEFAULTS[name]}
        tables = copy.deepcopy(self.tables)
        if self.is_a_ship:
            if not isinstance(tables.get("hull"), dict):
                raise InputError(
                    f"{self.file.name} has no table [hull] to hold the option. Add that table to the file first."
                )
            for name in changes:
                tables["hull"].pop(name, None)
                if name in options:
                    tables["hull"][name] = list(options[name]) if isinstance(options[name], tuple) else options[name]
        return self.unread(options=options, tables=tables, marking=self.marking if self.is_corrected else None)

    def with_a_file(self, option: str, name: str, upload: Path) -> Self:
        """The same file, with an upload for its stem, its stern or its deck edge."""
        if name in (self.where.name, *(self.options.get(other) for other in FILE_OPTIONS if other != option)):
            raise InputError(f"This hull has another file called {name} already. Rename the new one.")
        return replace(self, where=self.where.with_uploads({name: upload})).with_options({option: name})

    def options_on_the_disk(self) -> dict[str, Any]:
        """The options for `load`, with each file that they name at its real place."""
        find = self.where.finder()
        return {name: find(Path(value)) if name in FILE_OPTIONS else value for name, value in self.options.items()}


def read(opened: OpenFile) -> OpenFile:
    """The state with its hull or its ship, or else with the reason why there is none."""
    opened = replace(opened, is_new=False)
    try:
        if opened.is_a_ship:
            opened = _with_tables(opened)
        opened = _with_its_kind(opened)
        model = _ship_of(opened) if opened.is_a_ship else _hull_of(opened)
        return replace(opened, is_read=True, model=model, summary=hullgeom.check(model))
    except HullgeomError as error:
        message = opened.where.in_the_users_words(str(error))
        return replace(opened, is_read=True, error=message, lacks_a_file=isinstance(error, MissingFileError))


def _with_tables(opened: OpenFile) -> OpenFile:
    if opened.source is not NO_SHIP_FILE:
        return opened
    source = source_of(opened.where.finder()(opened.file))
    table = source.data.get("hull")
    options = {name: value for name, value in table.items() if name in DEFAULTS} if isinstance(table, dict) else {}
    return replace(opened, source=source, tables=source.data, options=options)


def _hull_of(opened: OpenFile) -> Hull:
    return hullgeom.load(opened.where.finder()(opened.file), **opened.options_on_the_disk())


def _ship_of(opened: OpenFile) -> Ship:
    text = opened.ship_text
    edits = frozenset(() if text == opened.source.text else [("hull",)])
    source = Source(opened.file.name, text, copy.deepcopy(opened.tables), edits)
    return ship_of_a_source(source, opened.file, opened.where.finder())


def _with_its_kind(opened: OpenFile) -> OpenFile:
    """The state with the kind and the layers of the hull's file. If that cannot be read, `load` will say why."""
    with suppress(HullgeomError):
        named = opened.file
        if opened.is_a_ship:
            table = opened.tables.get("hull")
            if not (isinstance(table, dict) and isinstance(table.get("file"), str) and table["file"].isprintable()):
                return opened
            named = named.parent / table["file"].replace("\\", "/")
        file = opened.where.finder()(named)
        if isinstance(reader := reader_by_content(file), Reader):
            return replace(opened, kind=FileKind.MODEL)
        if suffix_of(file) not in READERS or reader:
            return replace(opened, kind=FileKind.TABLE)
        options = LoadOptions(**opened.options)
        parts = contents_of_a_file(file, options.sheet).parts
        with_faces = tuple(dict.fromkeys(name for part in parts if part.has_faces for name in part.names))
        with_curves = tuple(dict.fromkeys(name for part in parts if part.curves for name in part.names))
        layers = tuple(dict.fromkeys(with_faces + with_curves))
        if not is_drawing(parts, options):
            return replace(opened, kind=FileKind.MODEL, layers={"layers": layers, "skip_layers": with_faces})
        opened = replace(opened, layers={"layers": layers, "skip_layers": with_curves})
        curves, _ = chosen(file.name, parts, options, curves=True)
        return replace(opened, kind=FileKind.SHEET if is_a_sheet(curves, FileAxes.of(options)) else FileKind.CURVES)
    return opened
