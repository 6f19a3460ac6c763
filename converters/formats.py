"""Which module reads each format of models. A module is imported only when a file needs it."""

from importlib import import_module
from typing import NamedTuple

from hullgeom.converters.contents import Contents

MESH_BYTES = 1_000_000_000


class Reader(NamedTuple):
    """A function of a file's name and bytes, as "module.function", and the most bytes that it takes."""

    function: str
    most_bytes: int

    def read(self, name: str, content: bytes) -> Contents:
        """The file's parts."""
        module, _, function = self.function.rpartition(".")
        contents: Contents = getattr(import_module(f"hullgeom.converters.{module}"), function)(name, content)
        return contents


READERS = {
    ".stl": Reader("stl.read_stl", MESH_BYTES),
}
