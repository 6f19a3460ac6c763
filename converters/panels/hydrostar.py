"""HydroStar's mesh: keywords, a list of nodes and a list of panels.

Keywords such as NUMPANEL say which panels are a body's hull, and which are tanks, plates or free surfaces.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hullgeom.converters.contents import Contents, misnamed
from hullgeom.converters.input_file import decode
from hullgeom.converters.panels.free_format import (
    NodeTable,
    NumberRow,
    as_panels,
    bad_row,
    coordinates,
    number_rows,
    numbers_of,
    truncated,
)
from hullgeom.converters.panels.panel_bodies import PanelBody, panel_contents
from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.geometry.panelling.panel_mesh import PanelMesh

# Each of these gives a body's number, and its first and last panel: under water, above it, and both.
HULL_RANGES = ("NUMPANEL", "NUMFPONT", "NUMFHULL")
# These give panels that bound no displacement: tanks, free surfaces, and plates of no thickness.
OTHER_RANGES = ("NUMFTANK", "NUMFSWATER", "NFREESURFACE", "NUMFPLATE")
# These move a body before it is solved.
MOVES = ("TRANS", "ROTA", "TRANS_BODY", "ROTA_BODY")
# These say nothing of the hull's shape.
_NO_SHAPE = re.compile(
    r"PROJE[CT]+|USERS?|FILENAME|RHO\w*|GRAVITY|REF\w+|COEFZ0|NODE0\w*|ZONEDAMPING|\w*TANK\w*|NBFS\w*|SYMMETRY_FS\w*"
)
_KEYWORD = re.compile(r'"?([A-Za-z]\w*)[\s:=,;"]*(.*)')
_REMARK = ("#", "!", "*", "/", "%")
# WAMIT writes its hydrostatic matrix under the same suffix.
_MATRIX = re.compile(r"\s*1\s+1\s+\S+\s+1\s+2\s+\S+\s+1\s+3\s")


@dataclass
class _Statements:
    """What a file states. A keyword's row has only the numbers that follow the word."""

    nodes: NodeTable
    panels: dict[float, tuple[NumberRow, list[float]]] = field(default_factory=dict)
    keywords: defaultdict[str, list[NumberRow]] = field(default_factory=lambda: defaultdict(list))


def read_hydrostar(name: str, content: bytes) -> Contents:
    """The hulls of the bodies in an HST file, each as a part named "body 1" and so on."""
    text = decode(content)
    if _MATRIX.match(text):
        raise InputError(f"{name} is WAMIT's hydrostatic matrix, not a HydroStar mesh. Give the .gdf file.")
    stated = _statements(name, text)
    for keyword in MOVES:
        for row in stated.keywords.pop(keyword, []):
            if any(row.values[1:] if keyword.endswith("_BODY") else row.values):
                raise InputError(
                    f"{name}, line {row.line}: {keyword} moves a body, which is not supported. "
                    "Delete that line to read the body in its own axes. To choose one of several bodies, give --layer."
                )
    numbers = np.array(list(stated.panels))
    panels = as_panels([stated.nodes.panel(row, nodes) for row, nodes in stated.panels.values()])
    findings = []
    for row in stated.keywords.pop("ZFSURFACE", [])[-1:]:
        if len(row.values) != 1:
            raise bad_row(name, row, "the z of the free surface")
        if row.values[0]:
            panels = panels - (0, 0, row.values[0])
            message = f"ZFSURFACE puts the water at z = {row.values[0]:g}. The mesh was moved so that it is at z = 0."
            findings.append(Finding("panels", "note", message))

    hulls = _hulls(name, stated, numbers)
    if left := len(numbers) - int(np.any(list(hulls.values()), axis=0).sum()):
        message = (
            f"{counted(left, 'panel')} were left out, because they belong to tanks, plates or free surfaces, or to no "
            "body's hull."
        )
        findings.append(Finding("left-out", "note", message))
    symmetries = _symmetries(name, stated)
    bodies = []
    for body, is_own in hulls.items():
        planes = symmetries.get(body, symmetries.get(None, 0))
        bodies.append(PanelBody(panels[is_own], planes == 2, planes > 0, names=(f"body {body}",)))
    if unknown := [word for word in stated.keywords if word != "ENDFILE" and not _NO_SHAPE.fullmatch(word)]:
        listed = fold(f"{word} in line {stated.keywords[word][0].line}" for word in unknown)
        message = f"Unknown keywords were ignored: {listed}. Check that they do not change the shape of the hull."
        findings.append(Finding("left-out", "warning", message))
    return panel_contents(name, "HydroStar", bodies, findings)


def _statements(name: str, text: str) -> _Statements:
    stated = _Statements(NodeTable(name))
    rows = (row for row in number_rows(text) if not row.text.startswith(_REMARK))
    stray = None
    for row in rows:
        if not (found := _KEYWORD.match(row.text)):
            stray = stray or row
            continue
        keyword = found[1].upper()
        if keyword == "COORDINATES":
            listed = list(_block(name, rows, "ENDCOORDINATES"))
            for node in listed:
                stated.nodes.add(node, is_numbered=len(listed[0].values) != 3)
        elif keyword in ("PANEL", "PANELS"):
            if not (kind := re.match(r'TYPE[\s,;"]*([01])\b', found[2], re.I)):
                raise bad_row(name, row, "PANEL TYPE 0 or PANEL TYPE 1, which are the types that are read")
            for panel in _block(name, rows, "ENDPANEL"):
                _add_panel(name, stated, panel, is_numbered=kind[1] == "1")
        else:
            stated.keywords[keyword].append(row._replace(values=numbers_of(found[2])))
            if keyword == "ENDFILE":
                break
    if not len(stated.nodes):
        raise misnamed(name, "a HydroStar mesh, which lists its nodes under COORDINATES")
    if stray and stray.values:
        raise bad_row(name, stray, "a keyword, and is not inside a list of nodes or panels")
    if not stated.panels or not {"ENDFILE", *HULL_RANGES} & set(stated.keywords):
        raise truncated(name, "ENDFILE is missing" if stated.panels else "it has no panels")
    return stated


def _block(name: str, rows: Iterator[NumberRow], end: str) -> Iterator[NumberRow]:
    for row in rows:
        if re.sub(r'[\s_"]', "", row.text).upper().startswith(end):
            return
        yield row
    raise truncated(name, f"{end} is missing")


def _add_panel(name: str, stated: _Statements, row: NumberRow, *, is_numbered: bool) -> None:
    """A panel has three or four nodes. One more number, such as its porosity, may follow four."""
    nodes = row.values[1:] if is_numbered else row.values
    if len(nodes) not in (3, 4, 5):
        raise bad_row(name, row, "a panel's number and its nodes" if is_numbered else "a panel's nodes")
    if len(nodes) == 5 and not is_numbered and nodes[4] > 1:
        raise bad_row(name, row, "a panel of TYPE 0, which has no number before its nodes")
    number = row.values[0] if is_numbered else len(stated.panels) + 1
    if number in stated.panels:
        raise InputError(
            f"{name}, line {row.line}: panel {number:.10g} is defined twice. Give each panel its own number."
        )
    stated.panels[number] = (row, nodes[:4])


def _hulls(name: str, stated: _Statements, numbers: Floats) -> dict[int, Bools]:
    """For each body, which panels are its hull."""

    def ranges(keywords: tuple[str, ...]) -> dict[int, Bools]:
        chosen: dict[int, Bools] = {}
        for row in (row for keyword in keywords for row in stated.keywords.pop(keyword, [])):
            if not row.has_whole_numbers(3):
                raise bad_row(name, row, "a body's number, its first panel and its last")
            body, first, last = map(int, row.values)
            if last < max(first, 1):
                continue
            if last > numbers.max():
                raise truncated(name, f"line {row.line} names panel {last}, but the last panel is {numbers.max():.10g}")
            chosen[body] = chosen.get(body, False) | ((first <= numbers) & (numbers <= last))
        return chosen

    has_wetted_ranges = bool({"NUMPANEL", "NUMFHULL"} & set(stated.keywords))
    hulls, others = ranges(HULL_RANGES), ranges(OTHER_RANGES)
    if not (has_wetted_ranges and hulls):
        hulls = {1: ~np.any([np.zeros(len(numbers), dtype=bool), *others.values()], axis=0)}
    for row in stated.keywords.pop("NBBODY", []):
        if row.values != [len(hulls)]:
            raise InputError(
                f'{name}, line {row.line}: "{row.text[:20]}" does not fit the {counted(len(hulls), "body")} whose '
                "panels are given. Give each body its NUMPANEL."
            )
    return {body: is_own for body, is_own in sorted(hulls.items()) if is_own.any()}


def _symmetries(name: str, stated: _Statements) -> dict[int | None, int]:
    """The number of planes of symmetry of each body, and under None that of all. One plane is y = 0."""
    found: dict[int | None, int] = {}
    for row in (*stated.keywords.pop("SYMMETRY", []), *stated.keywords.pop("SYMMETRY_BODY", [])):
        if not row.has_whole_numbers(1, 2) or row.values[-1] not in (0, 1, 2):
            raise bad_row(name, row, "0, 1 or 2 planes of symmetry")
        found[int(row.values[0]) if len(row.values) == 2 else None] = int(row.values[-1])
    return found


def hydrostar_text(mesh: PanelMesh, title: str) -> str:
    """Panels as an HST file of one body."""
    lines = [
        f"PROJECT {title}",
        f"SYMMETRY {mesh.is_half:d}",
        "COORDINATES",
        *(f"{number:7}{coordinates(point)}" for number, point in enumerate(mesh.vertices.tolist(), 1)),
        "ENDCOORDINATES",
        "PANEL TYPE 0",
        *("".join(f"{node:8}" for node in panel) for panel in (mesh.panels + 1).tolist()),
        "ENDPANEL",
        "ENDFILE",
    ]
    return "\n".join([*lines, ""])
