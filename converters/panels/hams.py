"""The hull mesh of HAMS: the counts of panels and nodes with two flags of symmetry, the nodes, and the panels.

Lines of words stand between these. HAMS skips them by their number, so a file that is written has just as many.
"""

from hullgeom.converters.contents import Contents, misnamed
from hullgeom.converters.input_file import decode
from hullgeom.converters.panels.free_format import NodeTable, as_panels, bad_row, coordinates, number_rows, truncated
from hullgeom.converters.panels.panel_bodies import PanelBody, panel_contents
from hullgeom.core.errors import InputError
from hullgeom.geometry.panelling.panel_mesh import PanelMesh


def read_hams(name: str, content: bytes) -> Contents:
    """The panels of a PNL file."""
    lines = number_rows(decode(content))
    rows = [row for row in lines if row.values]
    if not rows or not rows[0].has_whole_numbers(4) or not set(rows[0].values[2:]) <= {0, 1} or min(rows[0].values) < 0:
        raise misnamed(name, "a HAMS mesh, which begins with its counts of panels and nodes and two flags of symmetry")
    panel_count, node_count, in_x, in_y = map(int, rows[0].values)
    nodes, rest = NodeTable(name), rows[1 + node_count :]
    for row in rows[1 : 1 + node_count]:
        nodes.add(row)
    panels = []
    for row in rest[:panel_count]:
        if not row.has_whole_numbers(5, 6) or row.values[1] not in (3, 4) or len(row.values) < 2 + row.values[1]:
            raise bad_row(name, row, "a panel's number, its count of 3 or 4 nodes, and those nodes")
        panels.append(nodes.panel(row, row.values[2 : 2 + int(row.values[1])]))
    if len(rest) < panel_count:
        raise truncated(name, f"it has {len(nodes)} of its {node_count} nodes and {len(rest)} of {panel_count} panels")
    if len(rest) > panel_count:
        raise InputError(
            f"{name}, line {rest[panel_count].line}: the file has more than the {panel_count} panels that line "
            f"{rows[0].line} counts. Correct that count."
        )
    if lines[-1].values:  # The last panel may have lost a digit.
        raise truncated(name, 'the line "#End Definition of Node Relations" is missing')
    return panel_contents(name, "HAMS", [PanelBody(as_panels(panels), bool(in_x), bool(in_y))], [])


def hams_text(mesh: PanelMesh, title: str) -> str:
    """Panels as a PNL file, which has no place for the title."""
    corners = (dict.fromkeys(panel) for panel in (mesh.panels + 1).tolist())
    lines = [
        "    --------------Hull Mesh File---------------",
        "",
        "    # Number of Panels, Nodes, X-Symmetry and Y-Symmetry",
        f"{len(mesh.panels):12}{len(mesh.vertices):12}{0:12}{mesh.is_half:12d}",
        "",
        "    #Start Definition of Node Coordinates     ! node_number   x   y   z",
        *(f"{number:7}{coordinates(point)}" for number, point in enumerate(mesh.vertices.tolist(), 1)),
        "    #End Definition of Node Coordinates",
        "",
        "    #Start Definition of Node Relations   ! panel_number   number_of_vertices   vertices",
        *("".join(f"{field:8}" for field in (k, len(nodes), *nodes)) for k, nodes in enumerate(corners, 1)),
        "    #End Definition of Node Relations",
        "",
        "    --------------End Hull Mesh File---------------",
    ]
    return "\n".join([*lines, ""])
