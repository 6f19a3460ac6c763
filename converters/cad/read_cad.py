"""Check a CAD file's text, and hand it to a child process."""

import re
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain, zip_longest

from hullgeom.converters.child import Child
from hullgeom.converters.contents import Contents, misnamed
from hullgeom.converters.input_file import decode
from hullgeom.core.cores import usable_cores
from hullgeom.core.errors import InputError

_IGES_LINE = re.compile(rb"(.*)([SGDPT])( *\d+)", re.S)
_IGES_TRIMMED_FACE = re.compile(rb"\n {5}14[34].{64}D")
_BINARY_BREP = re.compile(rb"(DBRep_DrawableShape)?\s*Open CASCADE Topology V")
# The last shape ends with a star. The whole follows, as its sense, its number and its location.
_BREP_END = re.compile(rb"\*\s+[-+ie]1 +\d+[\s0]*\Z")
AGAIN = "Copy or export it again."
# So many faces take longer to translate than another reader takes to start.
MANY_FACES = 300
# Each reader holds the whole file in its memory.
MOST_READERS = 2


def read_iges(name: str, content: bytes) -> Contents:
    """The contents of an IGES file: surfaces, trimmed and bounded surfaces, faces and solids."""
    has_many_faces = len(_IGES_TRIMMED_FACE.findall(content)) >= 2 * MANY_FACES  # Each entry has two lines.
    readers = min(usable_cores(), MOST_READERS) if has_many_faces else 1
    with ExitStack() as ending:
        children = [ending.enter_context(Child(_failure(name, "IGES"), f"{__package__}.iges")) for _ in range(readers)]
        files = {"model": _regular_iges(name, content)}  # The readers start up meanwhile.
        requests = [
            (child, child.ask(f"{__package__}.iges.read", (name, "model", first, readers), files))
            for first, child in enumerate(children)
        ]
        _import_what_comes_next()
        shares: list[Contents] = [child.answer(request) for child, request in requests]
    in_turn = chain.from_iterable(zip_longest(*(share.parts for share in shares)))
    return replace(shares[0], parts=tuple(part for part in in_turn if part is not None))


def read_step(name: str, content: bytes) -> Contents:
    """The contents of a STEP file: the faces of all solids and shells, with assemblies put together."""
    if 0 in content[:100] or content.startswith(b"\xef\xbb\xbf"):
        content = decode(content).encode()
    if b"ISO-10303-21" not in content[:4000]:
        raise misnamed(name, "a STEP file")
    content = content.strip(b"\0\x1a \t\r\n") + b"\n"
    if b"END-ISO-10303-21" not in content:
        raise InputError(f'{name} is truncated: it ends without "END-ISO-10303-21". {AGAIN}')
    return _read(name, "step.read", "STEP", content)


def read_rhino(name: str, content: bytes) -> Contents:
    """The contents of a Rhino file: surfaces, polysurfaces, extrusions and meshes, with blocks expanded."""
    if not content.startswith(b"3D Geometry File Format"):
        raise misnamed(name, "a Rhino file")
    # The last chunk of an archive holds the length of the file, in 4 or 8 bytes.
    if not any(int.from_bytes(content[-size:], "little") == len(content) for size in (4, 8)):
        raise InputError(f"{name} is truncated or damaged: it lacks the end mark of a Rhino file. {AGAIN}")
    return _read(name, "rhino.read", "Rhino", content)


def read_brep(name: str, content: bytes) -> Contents:
    """The contents of a file of Open CASCADE's own, as text or binary: the faces of its solids and shells."""
    is_binary = _BINARY_BREP.match(content) is not None
    if not is_binary:
        content = b"\n".join(line.strip() for line in decode(content).encode().strip(b"\0\x1a").splitlines()) + b"\n"
        if not re.search(rb"CASCADE|DBRep_DrawableShape", content[:4000]):
            raise misnamed(name, "a BREP file of Open CASCADE")
        if not _BREP_END.search(content[-200:]):
            raise InputError(f"{name} is truncated: it ends in the middle of its list of shapes. {AGAIN}")
    return _read(name, "brep.read_binary" if is_binary else "brep.read_text", "BREP", content)


def _read(name: str, function: str, kind: str, content: bytes) -> Contents:
    with Child(_failure(name, kind)) as child:
        request = child.ask(f"{__package__}.{function}", (name, "model"), {"model": content})
        _import_what_comes_next()
        contents: Contents = child.answer(request)
    return contents


def _failure(name: str, kind: str) -> InputError:
    return InputError(f"{name} cannot be read as {kind} ({{cause}}). Export it again, or in another format.")


def _import_what_comes_next() -> None:
    """Meshing and closing the surfaces will need these, and until the readers answer there is nothing else to do."""
    import scipy.interpolate  # noqa: F401

    import hullgeom.geometry.nurbs.sewing
    import hullgeom.geometry.repair.stitching  # noqa: F401


def _regular_iges(name: str, content: bytes) -> bytes:
    """The file in lines of 80 columns, if none is missing. Open CASCADE would read half a file without a word."""
    if 0 in content[:100]:
        content = decode(content).encode("latin-1", errors="replace")
    text = content.removeprefix(b"\xef\xbb\xbf").rstrip(b"\0\x1a")
    lines = text.splitlines()
    if len(lines[0] if lines else b"") > 240:  # Records of fixed length, with no line ends.
        lines = [text[start : start + 80] for start in range(0, len(text), 80)]
    sections: dict[bytes, list[bytes]] = {letter: [] for letter in (b"S", b"G", b"D", b"P", b"T")}
    numbered = [(number, line.rstrip()) for number, line in enumerate(lines, 1) if line.strip()]
    for number, line in numbered:
        if len(line) > 80 and not line.isascii():
            line = decode(line).encode("latin-1", errors="replace")
        if (found := _IGES_LINE.fullmatch(line, max(len(line) - 8, 0))) is None:
            if sections[b"T"] or (number == numbered[-1][0] and number > 1):
                break
            if line[72:73] in (b"B", b"C") and number == 1:
                raise InputError(f"{name} is binary or compressed IGES. Export it as plain IGES, or as STEP.")
            if not any(sections.values()):
                raise misnamed(name, "an IGES file")
            raise InputError(
                f"{name}, line {number}: the line does not end with its IGES section letter and number in columns "
                f"73 to 80. {AGAIN}"
            )
        section = sections[found[2]]
        if found[2] in b"DP" and int(found[3]) != len(section) + 1:
            raise InputError(f"{name}, line {number}: lines before it are missing or repeated. {AGAIN}")
        section.append(line[: found.start(2)].ljust(72)[:72] + found[2] + b"%7d" % (len(section) + 1))
    if not any(sections.values()):
        raise misnamed(name, "an IGES file")
    starts = [int(field) for line in sections[b"D"][::2] if (field := line[8:16].strip()).isdigit()]
    is_cut = bool(sections[b"P"]) and b";" not in sections[b"P"][-1] and b";" in b"".join(sections[b"G"])
    if not sections[b"T"] or max(starts, default=0) > len(sections[b"P"]) or (is_cut and _fewer(sections)):
        raise InputError(f"{name} is truncated: it ends at line {numbered[-1][0]}, in the middle of its data. {AGAIN}")
    sections[b"S"] = sections[b"S"] or [b"S      1".rjust(80)]
    return b"".join(line + b"\n" for section in sections.values() for line in section)


def _fewer(sections: dict[bytes, list[bytes]]) -> bool:
    """Whether the last line promises more lines of parameters than there are."""
    promised = sections[b"T"][0][25:32].strip()
    return promised.isdigit() and int(promised) > len(sections[b"P"])
