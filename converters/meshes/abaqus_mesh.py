"""The nodes, elements and sets of one Abaqus part, as its keywords give and generate them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from hullgeom.converters.contents import MOST_OBJECTS, placed, require_few
from hullgeom.converters.meshes.abaqus_keywords import DataLine, Keyword
from hullgeom.converters.meshes.placements import from_cylindrical, local_axes, rotation, translation
from hullgeom.core.arrays import Floats

# The shapes by their numbers of nodes, which are in VTK's order.
SURFACES = {3: "triangle", 6: "triangle", 4: "quad", 8: "quad", 9: "quad"}
VOLUMES = {4: "tetra", 10: "tetra", 5: "pyramid", 6: "wedge", 15: "wedge", 8: "hexahedron", 20: "hexahedron"}

# Shells, membranes, rigid and surface elements, and the plane ones as which Gmsh and meshio write any surface.
_SURFACE = re.compile(r"(?:S|DS|STRI|M3D|R3D|SFM3D|F3D|CPS|CPE|CPEG|CAX)(\d)(?:[A-Z]*5?)")
# Solids and continuum shells. Those with a V have a varying number of nodes.
_VOLUME = re.compile(r"(?:(?:|A|D|E|F|DC|EM)C3D|Q3D|COH3D|SC|CSS)(\d+)[A-UW-Z]*")
# Beams, trusses, springs, masses and connectors.
_WITHOUT_AREA = re.compile(
    r"(B\d|T\dD|RB\dD|R2D|DC1D|PIPE|ELBOW|FRAME|SPRING|DASHPOT|MASS|ROTARYI|HEATCAP|CONN|GAP|DGAP|DCOUP|JOINT|ITT).*"
)


class MeshElement(NamedTuple):
    """An element, with the numbers of its nodes and the line that gives it."""

    shape: str
    nodes: list[int]
    line: DataLine


def _sets() -> defaultdict[str, set[int]]:
    return defaultdict(set)


@dataclass
class AbaqusMesh:
    """A mesh with numbers of its own. The sets go by their names in capitals, and `titles` gives those as written."""

    nodes: dict[int, Floats] = field(default_factory=dict)
    elements: dict[int, MeshElement] = field(default_factory=dict)
    node_sets: defaultdict[str, set[int]] = field(default_factory=_sets)
    element_sets: defaultdict[str, set[int]] = field(default_factory=_sets)
    titles: dict[str, str] = field(default_factory=dict)
    lost: list[str] = field(default_factory=list)
    passed_over: set[str] = field(default_factory=set)  # The numbers of beams and the like.
    system: Floats | None = None

    def copy(self) -> "AbaqusMesh":
        """The mesh of an instance, to which more may be added."""
        mesh = AbaqusMesh(dict(self.nodes), dict(self.elements), titles=dict(self.titles), lost=list(self.lost))
        mesh.node_sets |= {key: set(members) for key, members in self.node_sets.items()}
        mesh.element_sets |= {key: set(members) for key, members in self.element_sets.items()}
        return mesh

    def apply(self, keyword: Keyword) -> None:
        """Take what a keyword adds to the mesh, if it adds anything."""
        readers: dict[str, Callable[[Keyword], None]] = {
            "NODE": self._node,
            "ELEMENT": self._element,
            "SYSTEM": self._system,
            "NSET": self._set,
            "ELSET": self._set,
            "NGEN": self._ngen,
            "NFILL": self._nfill,
            "NCOPY": self._ncopy,
            "ELGEN": self._elgen,
        }
        if keyword.name in readers:
            if "INPUT" in keyword.parameters:
                raise keyword.refusal("with INPUT, which names another file,")
            readers[keyword.name](keyword)

    def _system(self, keyword: Keyword) -> None:
        if not keyword.data:
            self.system = None
            return
        first = keyword.data[0]
        origin, on_x = first.point(0), first.point(3)
        try:
            if len(keyword.data) > 1:
                self.system = local_axes(origin, on_x, keyword.data[1].point(0), axis=0)
            elif any(first.text(k) for k in (3, 4, 5)):  # z stays as it is.
                self.system = local_axes(origin, origin + np.array([0, 0, 1]), on_x, axis=2)
            else:
                self.system = translation(origin)
        except ValueError:
            raise first.error("the points of *SYSTEM lie on one line, and give no axes") from None

    def _node(self, keyword: Keyword) -> None:
        if (kind := keyword.parameters.get("SYSTEM", "R").upper()) not in ("R", "C"):
            raise keyword.refusal(f"with SYSTEM={kind}")
        points = np.array([(line.real(1), line.real(2), line.real(3)) for line in keyword.data]).reshape(-1, 3)
        points = from_cylindrical(points) if kind == "C" else points
        points = points if self.system is None else placed(points, self.system)
        numbers = [line.integer(0) for line in keyword.data]
        self.nodes.update(zip(numbers, points, strict=True))
        self._add_to_set(keyword, "NSET", numbers)

    def _element(self, keyword: Keyword) -> None:
        kind = keyword.value("TYPE").upper()
        surface, volume = _SURFACE.fullmatch(kind), _VOLUME.fullmatch(kind)
        count = int(found[1]) if (found := surface or volume) else 0
        if (shape := (SURFACES if surface else VOLUMES).get(count)) is None:
            if keyword.data and not _WITHOUT_AREA.fullmatch(kind):
                self.lost.append(f"the {kind} elements from line {keyword.line.number} (that type is not read)")
            self.passed_over.update(line.text(0) for line in keyword.data)
            return
        numbers, row = [], []
        for line in keyword.data:
            row += [line.integer(k) for k in range(len(line.fields)) if line.text(k)]
            if len(row) == count + 1:
                self.elements[row[0]] = MeshElement(shape, row[1:], line)
                numbers.append(row[0])
                row = []
            elif len(row) > count or line is keyword.data[-1]:
                raise line.error(f"element {row[0] if row else ''} does not have the {count} nodes of a {kind}")
        self._add_to_set(keyword, "ELSET", numbers)

    def _set(self, keyword: Keyword) -> None:
        sets = self.node_sets if keyword.name == "NSET" else self.element_sets
        members: list[int] = []
        for line in keyword.data:
            if "GENERATE" in keyword.parameters:
                found: Iterable[int] = _steps(line, line.integer(0), line.integer(1), line.integer(2, 1))
            else:
                words = (line.text(k).upper() for k in range(len(line.fields)))
                found = (k for word in words for k in ([int(word)] if word.isdecimal() else sets.get(word, ())))
            members += found
            _require_few(line, len(members))
        self._add_to_set(keyword, keyword.name, members)

    def _add_to_set(self, keyword: Keyword, parameter: str, members: Iterable[int]) -> None:
        if title := keyword.parameters.get(parameter):
            sets = self.element_sets if parameter == "ELSET" else self.node_sets
            sets[title.upper()].update(members)
            self.titles.setdefault(title.upper(), title)

    def _place(self, line: DataLine, number: int) -> Floats:
        if number not in self.nodes:
            raise line.error(f"node {number} is not defined before this line")
        return self.nodes[number]

    def _sorted_set(self, line: DataLine, title: str) -> list[int]:
        if not self.node_sets.get(title.upper()):
            raise line.error(f'the node set "{title}" is not defined before this line')
        return sorted(self.node_sets[title.upper()])

    def _fill(self, line: DataLine, numbers: range, start: int, end: int) -> None:
        """Put nodes at even steps on the straight line between two. `numbers` includes those at its ends."""
        _require_few(line, len(self.nodes) + len(numbers))
        points = np.linspace(self._place(line, start), self._place(line, end), len(numbers))
        self.nodes.update(zip(numbers[1:-1], points[1:-1], strict=True))

    def _ngen(self, keyword: Keyword) -> None:
        if (kind := keyword.parameters.get("LINE", "L").upper()) != "L":
            raise keyword.refusal(f"with LINE={kind}")
        for line in keyword.data:
            numbers = _steps(line, start := line.integer(0), end := line.integer(1), line.integer(2, 1))
            if end not in numbers:
                raise line.error(f"steps of {numbers.step} do not lead from node {start} to node {end}")
            self._fill(line, numbers, start, end)
            self._add_to_set(keyword, "NSET", numbers)

    def _nfill(self, keyword: Keyword) -> None:
        keyword.require_only("NSET")
        for line in keyword.data:
            bounds = (self._sorted_set(line, line.text(k)) for k in (0, 1))
            intervals, step = line.integer(2), line.integer(3, 1)
            members: list[int] = []
            for start, end in zip(*bounds, strict=False):
                if end != start + intervals * step:
                    raise line.error(f"{intervals} steps of {step} do not lead from node {start} to node {end}")
                self._fill(line, numbers := _steps(line, start, end, step), start, end)
                members += numbers
            self._add_to_set(keyword, "NSET", members)

    def _ncopy(self, keyword: Keyword) -> None:
        """The copies are shifted once, and then each is turned further than the last."""
        keyword.require_only("OLDSET", "NEWSET", "CHANGENUMBER", "SHIFT", "MULTIPLE")
        if self.system is not None or not keyword.data:
            raise keyword.refusal("within a *SYSTEM, or without its data,")
        numbers = self._sorted_set(keyword.line, keyword.value("OLDSET"))
        points = np.array([self._place(keyword.line, number) for number in numbers])
        change, copies = keyword.integer("CHANGENUMBER"), keyword.integer("MULTIPLE", 1)
        _require_few(keyword.line, len(self.nodes) + copies * len(numbers))
        members = []
        for k in range(1, copies + 1):
            members += [number + k * change for number in numbers]
            self.nodes.update(zip(members[-len(numbers) :], placed(points, placement(keyword, k)), strict=True))
        self._add_to_set(keyword, "NEWSET", members)

    def _elgen(self, keyword: Keyword) -> None:
        keyword.require_only("ELSET", "ALLNODES")
        for line in keyword.data:
            if (master := self.elements.get(first := line.integer(0))) is None:
                if str(first) in self.passed_over:
                    continue
                raise line.error(f"element {first} is not defined before this line")
            counts, node_steps, steps = ([line.integer(k + j, 1) for k in (1, 4, 7)] for j in range(3))
            _require_few(line, len(self.elements) + abs(counts[0] * counts[1] * counts[2]))
            numbers = []
            for places in product(*map(range, counts)):
                shift, number = (sum(map(int.__mul__, places, sizes)) for sizes in (node_steps, steps))
                self.elements[first + number] = MeshElement(master.shape, [k + shift for k in master.nodes], line)
                numbers.append(first + number)
            self._add_to_set(keyword, "ELSET", numbers)


def placement(keyword: Keyword, turns: int = 1) -> Floats:
    """The shift in a keyword's first data line, followed by the turn in its second."""
    matrix = translation(keyword.data[0].point(0)) if keyword.data else np.eye(4)
    if len(keyword.data) < 2:
        return matrix
    line = keyword.data[1]
    try:
        return rotation(line.point(0), line.point(3), turns * line.real(6)) @ matrix
    except ValueError:
        raise line.error(f"the two points on the axis of *{keyword.name} are the same") from None


def _steps(line: DataLine, first: int, last: int, step: int) -> range:
    if not step:
        raise line.error("the step between the numbers is 0")
    _require_few(line, (last - first) // step)
    return range(first, last + (1 if step > 0 else -1), step)


def _require_few(line: DataLine, count: int) -> None:
    require_few(f"{line.file}, line {line.number}: the part", count, "nodes or elements, or more", MOST_OBJECTS)
