"""The shells and solids of Nastran's bulk data, with each grid point moved from its own coordinate system."""

import re
from collections import Counter, defaultdict

import numpy as np

from hullgeom.converters.contents import (
    MOST_LEVELS,
    MOST_TRIANGLES,
    ModelPart,
    collector_paused,
    misnamed,
    placed,
    require_few,
)
from hullgeom.converters.meshes.bulk_data import BulkEntry, entries_of
from hullgeom.converters.meshes.cell_shapes import CORNERS, MISSING, SOLIDS
from hullgeom.converters.meshes.mesh_cells import Cells, parts_of
from hullgeom.converters.meshes.placements import from_cylindrical, from_spherical, local_axes
from hullgeom.core.arrays import Floats

# Each element's shape, and for each node in VTK's order its place among the grid points of the entry. Nastran lists
# the middle nodes of the upright edges before those of the top.
ELEMENTS = {
    **dict.fromkeys(("CTRIA3", "CTRIAR", "CTRIA1", "CTRIA2", "CTRMEM"), ("triangle", range(3))),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CQUAD1", "CQUAD2", "CQDMEM", "CSHEAR"), ("quad", range(4))),
    **dict.fromkeys(("CQUAD", "CQUAD9"), ("quad", range(9))),
    **dict.fromkeys(("CPYRAM", "CPYRA"), ("pyramid", range(13))),
    "CTRIA6": ("triangle", range(6)),
    "CQUAD8": ("quad", range(8)),
    "CTETRA": ("tetra", range(10)),
    "CPENTA": ("wedge", (*range(9), 12, 13, 14, 9, 10, 11)),
    "CHEXA": ("hexahedron", (*range(12), 16, 17, 18, 19, 12, 13, 14, 15)),
}
SYSTEMS = ("CORD1R", "CORD1C", "CORD1S", "CORD2R", "CORD2C", "CORD2S")
# These generate, move or mirror a mesh.
REFUSED = ("EGRID", "GRIDG", "GRIDU", "CGEN", "SELOC", "SEMPLN", "RELOC", "INSTNCE", "MDMOVE", "MDMIR1", "MDMIR2")
BASIC = 0

# The other elements that have an area or a volume, such as the axisymmetric ones.
_OTHER_ELEMENT = re.compile(r"C(TRI|TRA|TRM|TRP|QUAD|QD|PLST|HEX|IHEX|PENT|WEDGE|TETR|PYR|IF|AABSF|HACA).*")
_WANTED = {"GRID", "GRDSET", "BEGIN", *ELEMENTS, *SYSTEMS, *REFUSED}


def read_nastran(name: str, text: str) -> tuple[ModelPart, ...]:
    """The parts of a file of Nastran or OptiStruct. Shells are named by their property numbers."""
    with collector_paused():
        entries = entries_of(name, text, lambda word: word in _WANTED or bool(_OTHER_ELEMENT.fullmatch(word)))
        _require_one_plain_mesh(entries)
        if not any(entry.name == "GRID" or entry.name in ELEMENTS for entry in entries):
            raise misnamed(name, "Nastran bulk data with grid points and elements")
        elements = [entry for entry in entries if entry.name in ELEMENTS]
        require_few(name, len(elements), "elements", MOST_TRIANGLES)
        grids = _Grids(entries)
        blocks = _cells(elements, grids.places)
    others = Counter(entry.name for entry in entries if entry.name not in _WANTED)
    lost = tuple(f"{count} elements of the kind {kind} (that kind is not read)" for kind, count in others.items())
    used = {int(place) for block in blocks for place in np.unique(block.nodes)}
    return (*parts_of(grids.points(used), blocks), ModelPart(lost=lost))


def _require_one_plain_mesh(entries: list[BulkEntry]) -> None:
    section = None
    for entry in entries:
        if entry.name in REFUSED:
            raise entry.error(
                "generates or moves a mesh, which is not supported",
                "Export the final mesh, with all its grid points and elements written out.",
            )
        if entry.name == "BEGIN":
            section = entry
        elif section is not None and entry.name == "GRID":
            raise section.error(
                "starts a superelement or a module with grid points of its own, which is not read",
                "Export the model as one section of bulk data.",
            )


def _cells(elements: list[BulkEntry], places: dict[int, int]) -> list[Cells]:
    rows: defaultdict[tuple[str, str], list[list[int]]] = defaultdict(list)
    for entry in elements:
        shape, order = ELEMENTS[entry.name]
        if shape in SOLIDS and entry.text(2 + len(order)).lstrip("0").isdigit():
            remedy = "In Gmsh, set Mesh.SecondOrderIncomplete, or export the mesh as .msh."
            raise entry.error(f"{entry.text(0)} has more than its {len(order)} grid points", remedy)
        # Any middle node may be left out.
        numbers = [entry.integer(2 + k, None if k < CORNERS[shape] else 0) for k in order]
        unknown = [
            number for k, number in enumerate(numbers) if number not in places and (number or k < CORNERS[shape])
        ]
        if unknown:
            raise entry.error(f"{entry.text(0)} refers to GRID {unknown[0]}, which is not in the file")
        group = "" if shape in SOLIDS else entry.text(1).lstrip("0")
        rows[entry.name, group].append([places[number] if number else MISSING for number in numbers])
    return [
        Cells(ELEMENTS[kind][0], np.array(nodes), (group,) if group else ()) for (kind, group), nodes in rows.items()
    ]


class _Grids:
    """The grid points. A coordinate system is worked out only if a point that is used needs it."""

    def __init__(self, entries: list[BulkEntry]) -> None:
        default = next((entry.integer(1, BASIC) for entry in entries if entry.name == "GRDSET"), BASIC)
        self._entries = [entry for entry in entries if entry.name == "GRID"]
        self._systems = np.array([entry.integer(1, default) for entry in self._entries], dtype=np.int64)
        self._given = np.array([entry.point(2) for entry in self._entries]).reshape(-1, 3)
        self.places: dict[int, int] = {}
        for k, entry in enumerate(self._entries):
            first = self.places.setdefault(entry.integer(0), k)
            if first != k and (self._systems[first], *self._given[first]) != (self._systems[k], *self._given[k]):
                raise entry.error(
                    f"{entry.text(0)} is already defined at another position in line {self._entries[first].line}"
                )
        # Each system's entry, and the field at which it starts. A CORD1 entry may define two.
        self._definitions: dict[int, tuple[BulkEntry, int]] = {}
        for entry in (entry for entry in entries if entry.name in SYSTEMS):
            for start in (0, 4) if entry.name.startswith("CORD1") and entry.text(4) else (0,):
                other, _ = self._definitions.setdefault(entry.integer(start), (entry, start))
                if (other.name, other.fields) != (entry.name, entry.fields):
                    raise entry.error(f"defines coordinate system {entry.text(start)} again, after line {other.line}")
        self._matrices: dict[int, Floats] = {}

    def points(self, used: set[int]) -> Floats:
        """The points in the basic system. Those that are not used are put on one that is."""
        places = np.array(sorted(used - {MISSING}), dtype=np.int64)
        points = np.zeros_like(self._given)
        for system in np.unique(self._systems[places]).tolist():
            alike = places[self._systems[places] == system]
            points[alike] = self._in_basic(self._given[alike], system, self._entries[alike[0]], ())
        if len(places):
            points[np.setdiff1d(np.arange(len(points)), places)] = points[places[0]]
        return points

    def _in_basic(self, points: Floats, system: int, user: BulkEntry, chain: tuple[int, ...]) -> Floats:
        if system == BASIC:
            return points
        if system not in self._definitions:
            raise user.error(
                f"{user.text(0)} is given in coordinate system {system}, which no CORD1 or CORD2 entry defines",
                "Export the model with that system, or with all points in the basic one.",
            )
        entry, start = self._definitions[system]
        if system not in self._matrices:
            self._matrices[system] = self._matrix(entry, start, (*chain, system))
        convert = {"C": from_cylindrical, "S": from_spherical}.get(entry.name[-1], np.asarray)
        return placed(convert(points), self._matrices[system])

    def _matrix(self, entry: BulkEntry, start: int, chain: tuple[int, ...]) -> Floats:
        """From the origin, a point on the z axis and a point in the plane of x and z."""
        if chain[-1] in chain[:-1] or len(chain) > MOST_LEVELS:
            raise entry.error(
                f"defines coordinate system {chain[-1]} in terms of itself, or through more than {MOST_LEVELS} other "
                "systems"
            )
        if entry.name.startswith("CORD1"):
            points = [self._grid(entry.integer(start + k), entry, chain) for k in (1, 2, 3)]
        elif not any(entry.fields[8:11]):
            raise entry.error(f"lacks the continuation with the third point of coordinate system {chain[-1]}")
        else:
            given = np.array([entry.point(k) for k in (2, 5, 8)])
            points = list(self._in_basic(given, entry.integer(1, BASIC), entry, chain))
        try:
            return local_axes(points[0], points[1], points[2], axis=2)
        except ValueError:
            raise entry.error(f"gives coordinate system {chain[-1]} by three points on one line") from None

    def _grid(self, number: int, user: BulkEntry, chain: tuple[int, ...]) -> Floats:
        if (place := self.places.get(number)) is None:
            raise user.error(f"refers to GRID {number}, which is not in the file")
        return self._in_basic(self._given[place], int(self._systems[place]), self._entries[place], chain)
