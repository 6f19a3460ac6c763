"""Files that were dropped on the page. Each drop has a temporary folder, and a ship file reads only from its own."""

import os
import re
from collections.abc import AsyncIterable, Callable, Iterable
from pathlib import Path, PurePosixPath

from hullgeom.converters.input_file import suffix_of
from hullgeom.converters.registry import MESH_BYTES, OFFSET_TABLES, readable_suffixes
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import InputError
from hullgeom.core.output import printable, replacing

# One drop may hold the largest file that any reader takes.
MOST_BYTES_OF_A_DROP, MOST_FILES_OF_A_DROP, MOST_BYTES_IN_ALL = MESH_BYTES, 500, 4 * MESH_BYTES
DEEPEST_FOLDER, LONGEST_NAME = 10, 200
TOO_MUCH = (
    f"You can drop at most {MOST_FILES_OF_A_DROP} files and {MOST_BYTES_OF_A_DROP // 10**6} MB. "
    "Drop only the hull and the files that it needs, or run `hullgeom open FILE`."
)
# What cannot be a part of a path. Windows also gives a meaning of its own to C:, to NUL and to a point at the end.
_UNFIT = re.compile(
    r"^\.{0,2}$|[\\\x00-\x1f]" + (r"|:|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)" if os.name == "nt" else ""), re.I
)


class Uploads:
    """The store of all drops."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._bytes: dict[str, int] = {}
        self._files: dict[str, int] = {}

    def folder_of(self, drop: str) -> Path:
        """The folder of a drop, whose name the page has chosen at random."""
        if not re.fullmatch(r"[0-9a-f]{8,64}", drop):
            raise InputError("This upload does not belong to this page. Drop the files again.")
        return self._folder / drop

    async def receive(self, drop: str, name: str, chunks: AsyncIterable[bytes], announced: int = 0) -> None:
        """Store a file whole or not at all. Its name may have folders, and `announced` is its size if that is known."""
        parts = name.split("/")
        is_unfit = any(_UNFIT.search(part) or len(part) > LONGEST_NAME for part in parts)
        if is_unfit or len(parts) > DEEPEST_FOLDER:
            raise InputError(f'"{printable(name[:LONGEST_NAME])}" cannot be the name of a file here. Rename it.')
        target = self.folder_of(drop).joinpath(*parts)
        if self._files.get(drop, 0) >= MOST_FILES_OF_A_DROP:
            raise InputError(f"{name} is one file too many. {TOO_MUCH}")
        self._require_room(drop, name, announced)
        self._files[drop], size = self._files.get(drop, 0) + 1, 0
        try:
            with replacing(target) as partial, partial.open("wb") as file:
                async for chunk in chunks:
                    self._require_room(drop, name, len(chunk))
                    self._bytes[drop] = self._bytes.get(drop, 0) + len(chunk)
                    size += len(chunk)
                    file.write(chunk)
        except BaseException:
            self._bytes[drop] = self._bytes.get(drop, 0) - size
            raise

    def _require_room(self, drop: str, name: str, more: int) -> None:
        if self._bytes.get(drop, 0) + more > MOST_BYTES_OF_A_DROP:
            raise InputError(f"{name} is too large. {TOO_MUCH}")
        if sum(self._bytes.values()) + more > MOST_BYTES_IN_ALL:
            raise InputError(
                f"With {name}, the uploads would exceed {MOST_BYTES_IN_ALL // 10**6} MB. Start the workbench again."
            )

    def files_of(self, drop: str) -> dict[str, Path]:
        """The files of a drop, by their paths within it."""
        folder = self.folder_of(drop)
        return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()}


def models_among(files: dict[str, Path]) -> list[str]:
    """The files that a drop may have been meant for: its ship files, or else its models, or else its tables."""
    models = set(readable_suffixes()) - set(OFFSET_TABLES)
    for suffixes in ({SHIP_FILE}, models):
        if found := [name for name, path in files.items() if suffix_of(path) in suffixes]:
            return found
    return list(files)


class MissingFileError(InputError):
    """A ship file names a file that was not uploaded with it."""


def confined_to(files: dict[str, Path]) -> Callable[[Path], Path]:
    """A function that finds among some uploads each file that a ship file names. It never looks at the disk.

    A file is found by its path. Files that are dropped one by one lose their folders, so failing that, it is found by
    its name, if that is the name of one upload and of no other file of the ship.
    """
    by_path = {PurePosixPath(name): path for name, path in files.items()}
    taken: dict[Path, PurePosixPath] = {}

    def find(named: Path) -> Path:
        wanted = PurePosixPath(os.path.normpath(named).replace(os.sep, "/"))
        found = [by_path[wanted]] if wanted in by_path else _called(wanted.name, files.values())
        if not found:
            raise MissingFileError(
                f'The ship file names "{wanted}", which was not uploaded with it. Drop that file too, or drop the '
                "ship's whole folder."
            )
        if len(found) > 1 or taken.setdefault(found[0], wanted) != wanted:
            raise InputError(
                f'The ship file names "{wanted}", and more than one file is called "{wanted.name}". '
                "Drop the folder that holds them all."
            )
        return found[0]

    return find


def _called(name: str, files: Iterable[Path]) -> list[Path]:
    return [path for path in files if path.name.casefold() == name.casefold()]
