"""Results of slow imports, kept on disk under a digest of all that they depend on."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

from hullgeom import converters, core, geometry, io
from hullgeom.converters.packing import pack, unpack
from hullgeom.core.errors import OutputError
from hullgeom.core.output import replacing
from hullgeom.core.wording import is_in_a_command

Value = TypeVar("Value")

FOLDER = "HULLGEOM_CACHE"
MOST_BYTES = 2_000_000_000
SUFFIX = ".hullgeom-cache"


def remembered(key: tuple[object, ...], make: Callable[[], Value]) -> Value:
    """What `make` returns, or returned before for the same key. A cache that is damaged or read-only does no harm."""
    if (setting := os.environ.get(FOLDER, "")).lower() == "off":
        return make()
    import platformdirs

    folder = Path(setting) if setting else platformdirs.user_cache_path("hullgeom", appauthor=False)
    # The findings in an entry are worded for a command or for Python.
    path = folder / (hashlib.sha256(_program() + repr((key, is_in_a_command())).encode()).hexdigest() + SUFFIX)
    with suppress(OSError, ValueError):
        known = cast(Value, unpack(path.read_bytes()))
        with suppress(OSError):
            path.touch()
        return known
    value = make()
    with suppress(OSError, OutputError):
        with replacing(path) as partial:
            partial.write_bytes(pack(value))
        _prune(folder)
    return value


@cache
def _program() -> bytes:
    """A digest of the code and the libraries that make a hull, so that an upgrade never meets a stale one."""
    from importlib import metadata

    digest = hashlib.sha256()
    for package in (core, converters, geometry, io):
        for path in sorted(Path(package.__file__ or "").parent.rglob("*.py")):
            digest.update(path.read_bytes())
    for library in (
        "cadquery-ocp-novtk",
        "ezdwg",
        "ezdxf",
        "fonttools",
        "manifold3d",
        "meshio",
        "pdfminer.six",
        "pypdf",
        "rhino3dm",
        "shapely",
        "svgelements",
        "tinycss2",
        "trimesh",
    ):
        with suppress(metadata.PackageNotFoundError):
            digest.update(metadata.version(library).encode())
    return digest.digest()


def _prune(folder: Path) -> None:
    """Remove the entries that were used longest ago."""
    total = 0
    for path in sorted(folder.glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
        total += path.stat().st_size
        if total > MOST_BYTES:
            path.unlink()
