"""Check a DWG file, and hand it to a child process."""

import re
from importlib.util import find_spec

from hullgeom.converters.child import call
from hullgeom.converters.contents import Contents, misnamed
from hullgeom.core.errors import InputError

# The marks of AutoCAD Release 13 and of AutoCAD 2018, which is still the newest format.
OLDEST, NEWEST = b"AC1012", b"AC1032"
AS_DXF = "save it as DXF in a CAD program or with the free ODA File Converter"


def read_dwg(name: str, content: bytes, sheet: str | None = None) -> Contents:
    """The contents of one layout of a DWG file.

    It is the layout that is named; otherwise the model space or, if that is empty, the fullest paper space.
    """
    if not re.match(rb"AC\d[\d.]{3}", content):
        raise misnamed(name, "a DWG file")
    if not OLDEST <= (version := content[:6]) <= NEWEST:
        raise InputError(
            f"{name} is a DWG file of version {version.decode()}, and only those from Release 13 to 2018 "
            f"can be read. Please {AS_DXF}."
        )
    if find_spec("ezdwg") is None:
        raise InputError(
            f"{name}: reading DWG files needs an optional package. In the clone of hullgeom, run "
            f'pip install ".[dwg]". Or {AS_DXF}.'
        )
    failure = InputError(
        f"{name} is truncated, damaged or protected by a password ({{cause}}). Copy it again, or {AS_DXF}."
    )
    arguments = (name, "drawing.dwg", sheet)
    contents: Contents = call("hullgeom.converters.dwg.decoding.read", arguments, failure, {"drawing.dwg": content})
    return contents
