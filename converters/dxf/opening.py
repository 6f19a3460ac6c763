"""Open a DXF file."""

import io
import logging
import re
from contextlib import suppress

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag
from ezdxf.tools.codepage import toencoding

from hullgeom.converters.contents import misnamed
from hullgeom.converters.dxf.point_runs import with_runs_packed
from hullgeom.converters.input_file import decode
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold

BINARY = b"AutoCAD Binary DXF"
# Above so many bytes, a sound file is read without the repairs, which take as long again.
LARGE = 1_000_000
FAULTS = (DXFError, ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError, RecursionError)
COMMENT = 999
# From this version on, a DXF file is in UTF-8.
UNICODE_VERSION = b"AC1021"
WESTERN = "cp1252"
# Old files often name no code page, or the wrong one. Bytes that spell one of these words of the trade settle it:
# waterline, section, frame, deck, baseline, centreline, layer and the like.
WORDS_BY_CODE_PAGE = {
    "gbk": ("水线", "剖线", "剖面", "肋骨", "甲板", "基线", "中心线", "型线", "图层", "轮廓", "标注", "站线"),
    "cp950": ("水線", "剖線", "剖面", "肋骨", "甲板", "基線", "中心線", "線圖", "圖層", "輪廓"),
    "cp932": ("水線", "断面", "甲板", "基線", "中心線", "線図", "寸法", "画層", "レイヤ"),
    "cp949": ("수선", "단면", "갑판", "기선", "중심선", "치수", "도면", "레이어"),
    "cp1251": ("линия", "линии", "шпангоут", "батокс", "палуба", "корпус", "слой", "размер"),
}
# The units of $INSUNITS. Many of ezdxf's own factors are rounded or missing.
METRES_BY_CODE = {
    **{1: 0.0254, 2: 0.3048, 3: 1609.344, 8: 0.0254e-6, 9: 0.0254e-3, 10: 0.9144},
    **{4: 1e-3, 5: 1e-2, 6: 1.0, 7: 1e3, 11: 1e-10, 12: 1e-9, 13: 1e-6, 14: 0.1, 15: 10.0, 16: 100.0, 17: 1e9},
    **{18: 149_597_870_700.0, 19: 9.4607304725808e15, 20: 3.0856775814913673e16},  # Those of astronomy.
    **{21: 1200 / 3937, 22: 100 / 3937, 23: 3600 / 3937, 24: 6_336_000 / 3937},  # Those of the US survey.
}

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # Otherwise Python prints its warnings.


def unit_of(document: Drawing) -> float | None:
    """The metres in the unit that the file names, if it names one."""
    try:
        return METRES_BY_CODE.get(int(document.header.get("$INSUNITS", 0)) if document.dxfversion > "AC1009" else 0)
    except (TypeError, ValueError):
        return None


def document_of(name: str, content: bytes) -> tuple[Drawing, list[Finding]]:
    """The drawing, repaired as far as ezdxf can, and a warning if that changed a number."""
    if not content.startswith(BINARY) and 0 in content[:100]:
        content = decode(content).encode()
    content = content.removeprefix(b"\xef\xbb\xbf")
    if b"SECTION" not in content[:10_000]:
        raise misnamed(name, "a DXF file")
    if b"EOF" not in content.rstrip(b"\0\x1a \t\r\n")[-100:]:
        raise InputError(f'{name} is truncated: it ends without "EOF". Copy or export it again.')
    try:
        if content.startswith(BINARY):
            return Drawing.load(binary_tags_loader(content)), []
        content = content.lstrip().replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if re.search(rb"SECTION[ \t]+\n", content[:10_000]):  # Some programs pad every line.
            content = b"\n".join(line.rstrip(b" \t") for line in content.split(b"\n"))
        named = _named_code_page(content)
        code_page = _true_code_page(content, named)
        if len(content) > LARGE:
            with suppress(*FAULTS):
                return _sound_document(with_runs_packed(content).decode(code_page)), []
        if code_page != named:
            content = _escaped(content.decode(code_page))
        if (packed := with_runs_packed(content)) != content:
            with suppress(*FAULTS):
                document, damaged = _recovered(packed)
                if not damaged:  # Otherwise the file is read as it stands, so that a message has its true line.
                    return document, []
        document, damaged = _recovered(content)
    except FAULTS as error:
        raise InputError(f"{name} is a damaged DXF file ({str(error).strip()[:200]}). Export it again.") from error
    message = (
        f"The file has damaged numbers, and their values were guessed: {damaged}. "
        "If they belong to the hull, correct them or export the drawing again."
    )
    return document, [Finding("damaged", "warning", message)] if damaged else []


def _recovered(content: bytes) -> tuple[Drawing, str]:
    """The repaired drawing, and a list of its damaged numbers."""
    document, auditor = recover.read(io.BytesIO(content))
    # ezdxf puts what digits it finds, or zero, in the place of a damaged number.
    faults = (
        fault for fault in (*auditor.errors, *auditor.fixes) if fault.code == AuditError.INVALID_FLOATING_POINT_VALUE
    )
    # Only ezdxf's message holds the damaged number and its line. It is quoted, and decides nothing.
    quoted = (fault.message.removeprefix("recovered invalid floating point value ")[:100] for fault in faults)
    return document, fold(quoted)


def _sound_document(text: str) -> Drawing:
    lines = text[: text.rindex("EOF") + len("EOF")].split("\n")
    values = lines[1::2]
    if "\\U+" in text or "\\M+" in text:
        values = [decode_mif_to_unicode(decode_dxf_unicode(value)) if "\\" in value else value for value in values]
    tags = zip(map(int, lines[::2]), values, strict=True)
    return Drawing.load(DXFTag(code, value) for code, value in tags if code != COMMENT)


def _named_code_page(content: bytes) -> str:
    """The code page in which ezdxf reads the file."""
    version = re.search(rb"\$ACADVER\n *1\n(\w+)", content)
    page = re.search(rb"\$DWGCODEPAGE\n *3\n(\w+)", content)
    if version is None or page is None:
        return WESTERN
    return "utf-8" if version[1] >= UNICODE_VERSION else toencoding(page[1].decode())


def _true_code_page(content: bytes, named: str) -> str:
    """The named code page, unless it is certain that the file is in another."""
    if content.isascii():
        return named
    foreign = b"\n".join(line for line in content.split(b"\n") if not line.isascii())
    readings = {}
    for page in (named, "utf-8", *WORDS_BY_CODE_PAGE):
        with suppress(UnicodeDecodeError):
            readings[page] = foreign.decode(page).lower()
    if named != WESTERN and named in readings:
        return named
    spelt = [page for page, words in WORDS_BY_CODE_PAGE.items() if any(w in readings.get(page, "") for w in words)]
    if len(spelt) == 1:
        return spelt[0]
    return "utf-8" if "utf-8" in readings else named


def _escaped(text: str) -> bytes:
    """Text in ASCII, with DXF's escapes for other letters, which mean the same in every code page."""
    return re.sub("[\x80-\uffff]", lambda letter: f"\\U+{ord(letter[0]):04X}", text).encode("ascii", "replace")
