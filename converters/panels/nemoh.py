"""Nemoh's mesh, and the input of its Mesh tool.

The mesh has a 2 and a flag of symmetry about y = 0; numbered nodes; and four nodes for each panel. A line of zeros ends
each list. The tool's input has the two counts, and then the same lists with no numbers, no flag and no zeros.
"""

from hullgeom.converters.contents import Contents, misnamed
from hullgeom.converters.input_file import decode
from hullgeom.converters.panels.free_format import (
    NodeTable,
    NumberRow,
    as_panels,
    bad_row,
    coordinates,
    number_rows,
    truncated,
)
from hullgeom.converters.panels.panel_bodies import PanelBody, panel_contents
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.panelling.panel_mesh import PanelMesh


def read_nemoh(name: str, content: bytes) -> Contents:
    """The panels of either form."""
    rows = number_rows(decode(content))
    if len(rows) > 1 and all(row.has_whole_numbers(1) and row.values[0] > 0 for row in rows[:2]):
        return _tool_input(name, rows)
    if not rows or not rows[0].has_whole_numbers(2) or rows[0].values[1] not in (0, 1):
        raise misnamed(name, "a Nemoh mesh, which begins with a 2 and a flag of symmetry, 0 or 1")
    ends = [k for k, row in enumerate(rows) if k and row.values[:1] == [0]]
    nodes = NodeTable(name)
    for row in rows[1 : ends[0] if ends else None]:
        nodes.add(row)
    if len(ends) < 2:
        raise truncated(name, f"the line of zeros after its {'panels' if ends else 'nodes'} is missing")
    if extra := next((row for row in rows[ends[1] :] if any(row.values)), None):
        raise _too_many(name, extra, "the line of zeros that ends the panels")
    panels = _panels(name, nodes, rows[ends[0] + 1 : ends[1]])
    return panel_contents(name, "Nemoh", [PanelBody(panels, False, rows[0].values[1] == 1)], [])


def _tool_input(name: str, rows: list[NumberRow]) -> Contents:
    node_count, panel_count = (int(row.values[0]) for row in rows[:2])
    nodes, rest = NodeTable(name), rows[2 + node_count :]
    for row in rows[2 : 2 + node_count]:
        nodes.add(row, is_numbered=False)
    if len(rest) < panel_count:
        raise truncated(name, f"it has {len(nodes)} of its {node_count} nodes and {len(rest)} of {panel_count} panels")
    if extra := next((row for row in rest[panel_count:] if any(row.values)), None):
        raise _too_many(name, extra, f"the {panel_count} panels that the file counts")
    message = (
        "This is an input file of Nemoh's Mesh tool. Its symmetry is set in Mesh.cal, which is not read. "
        "A half that is open along y = 0 is mirrored automatically. "
        "For any other half, such as one hull of a catamaran, give --mirror 0."
    )
    body = PanelBody(_panels(name, nodes, rest[:panel_count]), False, False)
    ys = body.panels[..., 1]
    is_to_one_side = not ys.min() < 0 < ys.max()
    return panel_contents(name, "Nemoh", [body], [Finding("panels", "note", message)] if is_to_one_side else [])


def _panels(name: str, nodes: NodeTable, rows: list[NumberRow]) -> Floats:
    if wrong := next((row for row in rows if not row.has_whole_numbers(4)), None):
        raise bad_row(name, wrong, "the four nodes of a panel")
    return as_panels([nodes.panel(row, row.values) for row in rows])


def _too_many(name: str, row: NumberRow, end: str) -> InputError:
    return InputError(
        f"{name}, line {row.line}: more numbers follow {end}. Keep only one mesh in the file, and check its counts."
    )


def nemoh_text(mesh: PanelMesh, title: str) -> str:
    """Panels as Nemoh's mesh, which has no place for the title."""
    nodes = (f"{number:7}{coordinates(point)}" for number, point in enumerate(mesh.vertices.tolist(), 1))
    panels = ("".join(f"{node:8}" for node in panel) for panel in (mesh.panels + 1).tolist())
    return "\n".join([f"2 {mesh.is_half:d}", *nodes, "0 0.0 0.0 0.0", *panels, "0 0 0 0", ""])
