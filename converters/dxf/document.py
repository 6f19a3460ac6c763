"""Open a DXF file."""

import io
import logging
from contextlib import suppress

from ezdxf import recover, units
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.enums import InsertUnits
from ezdxf.filemanagement import read
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader

from hullgeom.converters.contents import misnamed
from hullgeom.converters.source import decode
from hullgeom.errors import InputError
from hullgeom.findings import Finding, fold

BINARY = b"AutoCAD Binary DXF"
# Above so many bytes, a sound file is read without the repairs, which take as long again.
LARGE = 1_000_000
FAULTS = (DXFError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError, RecursionError)

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # Otherwise Python prints its warnings.


def unit_of(document: Drawing) -> float | None:
    """The metres in the unit that the file names, if it names one."""
    exact = {1: 0.0254, 2: 0.3048, 10: 0.9144}  # ezdxf's factors for these are rounded.
    try:
        code = int(document.header.get("$INSUNITS", 0)) if document.dxfversion > "AC1009" else 0
        return exact.get(code) or (units.conversion_factor(InsertUnits(code), InsertUnits.Meters) if code else None)
    except (TypeError, ValueError):
        return None


def document_of(name: str, content: bytes) -> tuple[Drawing, list[Finding]]:
    """The drawing, repaired as far as ezdxf can, and a warning if that changed a number."""
    if not content.startswith(BINARY) and 0 in content[:100]:
        content = decode(content).encode()
    content = content.removeprefix(b"\xef\xbb\xbf")
    if b"SECTION" not in content[:10_000]:
        raise misnamed(name, "a DXF file", content)
    if b"EOF" not in content.rstrip(b"\0\x1a \t\r\n")[-100:]:
        raise InputError(f'{name} is truncated: it ends without "EOF". Copy or export it again.')
    try:
        if content.startswith(BINARY):
            return Drawing.load(binary_tags_loader(content)), []
        content = content.lstrip().replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if len(content) > LARGE and content.isascii() and b"\\U+" not in content:
            with suppress(*FAULTS):
                return read(io.StringIO(content.decode())), []
        document, auditor = recover.read(io.BytesIO(content))
    except FAULTS as error:
        raise InputError(f"{name} is a damaged DXF file ({str(error).strip()[:200]}). Export it again.") from error
    # ezdxf puts what digits it finds, or zero, in the place of a damaged number.
    faults = (
        each for each in (*auditor.errors, *auditor.fixes) if each.code == AuditError.INVALID_FLOATING_POINT_VALUE
    )
    listed = fold(each.message.removeprefix("recovered invalid floating point value ")[:100] for each in faults)
    said = f"Damaged numbers were read: {listed}. If they belong to the hull, correct them or export it again."
    return document, [Finding("damaged", "warning", said)] * bool(listed)
