"""Hand a mesh file to a child process. meshio prints, exits, and on some truncated files never returns."""

from pathlib import Path

from hullgeom.converters.child import call
from hullgeom.converters.contents import Contents, misnamed, signed
from hullgeom.converters.input_file import decode, suffix_of
from hullgeom.core.errors import InputError

# How a file of each format begins, where that is fixed.
STARTS = {".ply": (b"ply",), ".glb": (b"glTF",), ".vtk": (b"# vtk",), ".vtu": (b"<",), ".msh": (b"$", b"(")}


def read_mesh(name: str, content: bytes) -> Contents:
    """The faces of a surface mesh, or the outer faces of a volume mesh."""
    suffix = suffix_of(Path(name))
    content = content if suffix == ".glb" else _in_utf8(content)
    if not content.lstrip().startswith(STARTS.get(suffix, b"")):
        raise misnamed(name, f"a {suffix} file")
    failure = InputError(
        f"{name} cannot be read as a {suffix} mesh ({{cause}}). It may be truncated or misnamed: export it again."
    )
    function = "hullgeom.converters.meshes." + ("glb.read" if suffix == ".glb" else "through_meshio.read")
    contents: Contents = call(function, (name, f"model{suffix}"), failure, {f"model{suffix}": content})
    return contents if suffix == ".glb" else signed(contents.parts, content)


def _in_utf8(content: bytes) -> bytes:
    """Text as meshio expects it, which is all of a text file and the header of a binary PLY."""
    if 0 not in content or content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return decode(content).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a").encode()
    header, mark, rest = content.partition(b"end_header")
    return decode(header).encode() + mark + rest if mark and content.startswith(b"ply") else content
