"""Read a GHS geometry file. Shapes make components, and components make parts, which displace, hold or catch wind.

A name may be used again, and then means its latest definition. So each record takes what it names as it is read.
"""

import re
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from hullgeom.converters.contents import Contents, ModelPart, misnamed
from hullgeom.converters.input_file import decode
from hullgeom.converters.sections.number_lines import NumberLines
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.mesh.booleans import mesh_of, solid_of
from hullgeom.geometry.mesh.topology import compact
from hullgeom.geometry.repair.steps import Mirror, close
from hullgeom.geometry.wireframe.polylines import beyond, swept_area
from hullgeom.geometry.wireframe.ruled import ruled
from hullgeom.geometry.wireframe.sides import are_alike, region_of

DISPLACER = 1
MOST_SECTIONS, MOST_POINTS = 5000, 2000
# A point within this share of the breadth from the centreplane is in it.
ON_THE_PLANE = 2e-3

_COMMENT = re.compile(r"^\\")


class GhsShape(NamedTuple):
    """Sections as (x, points) in the order of x, and the findings that apply if the shape is a part of the hull."""

    sections: list[tuple[float, Floats]]
    findings: list[Finding]


class Component(NamedTuple):
    """A shape in its place. `side` is 1 as it stands, -1 for its mirror image, and 0 for both."""

    side: int
    effectiveness: float
    shift: Floats
    shape: GhsShape


class GhsPart(NamedTuple):
    """A hull, a tank or a sail, with its components by their names."""

    name: str
    kind: int
    components: dict[str, Component]


def read_ghs(name: str, content: bytes) -> Contents:
    """The parts that displace water, with straight lines between points and between sections, as GHS has them."""
    text = decode(content).replace("\r", "" if b"\n" in content else "\n")
    if not re.search(r"^\*\s*$", text, re.M):
        raise misnamed(name, "a GHS geometry file")
    if not re.search(r"^\s*\*{4}", text, re.M):
        raise InputError(f'{name} is truncated: it ends without "****". Copy or export it again.')
    file = _GhsFile(name, NumberLines(name, text, _COMMENT))
    hulls = [part for part in file.parts if part.kind == DISPLACER]
    if not hulls:
        raise InputError(f"{name} has no part that displaces water. Add the hull to it.")
    parts = tuple(ModelPart((part.name,), file.triangles(part.components) * (-1, -1, 1)) for part in hulls)
    message = (
        "The points and the sections were joined by straight lines, as in GHS. "
        "The file's x and y were reversed, so that they run forward and to port."
    )
    if others := [f'"{part.name}"' for part in file.parts if part.kind != DISPLACER]:
        message += f" Tanks and sail parts were left out: {fold(others)}."
    findings = (Finding("ghs", "note", message), *dict.fromkeys(file.findings))
    return Contents(parts, METRES_PER["ft"], findings, wells="wet")


class _GhsFile:
    def __init__(self, name: str, lines: NumberLines) -> None:
        self._name, self._lines = name, lines
        self._shapes: dict[str, GhsShape] = {}
        self._components: dict[str, Component] = {}
        self.parts: list[GhsPart] = []
        self.findings: list[Finding] = []
        records = {"*": self._shape, "**": self._component, "***": self._part}
        while (line := lines.text()) != "****":
            if line in records:
                records[line](lines.text().partition("\\")[0].strip().upper())

    def _shape(self, key: str) -> None:
        lines, sections, findings = self._lines, [], []
        for _ in range(lines.count(lines.fields(1, "the number of sections")[0][0], "sections", MOST_SECTIONS)):
            (x, count), _ = lines.fields(2, "a section's position and its number of points")
            rows = [lines.fields(2, "a point") for _ in range(lines.count(count, "points", MOST_POINTS))]
            sections.append((x, np.array([point for point, _ in rows])))
            if any(re.match(r"R\s*[-\d.]", word) for _, words in rows for word in words):
                message = f'The radii in shape "{key}" were not applied: their ends are joined by straight lines.'
                findings.append(Finding("ghs", "warning", message))
        thickness = next(lines.up_to("*"), "")
        if re.fullmatch(r"[\d.,\s]+", thickness) and re.search("[1-9]", thickness):
            message = f'Shape "{key}" includes its shell ({thickness} ft), so its volume is not the moulded one.'
            findings.append(Finding("ghs", "note", message))
        self._shapes[key] = GhsShape(sorted(sections, key=lambda section: section[0]), findings)

    def _component(self, key: str) -> None:
        lines = self._lines
        (side,), (effectiveness,) = (lines.fields(1, what)[0] for what in ("a side", "an effectiveness"))
        shift = np.array(lines.fields(3, "the shift of a shape")[0])
        if (shape := lines.text().upper()) not in self._shapes:
            raise lines.error(f'the shape "{shape[:60]}" is not defined before this line')
        self._components[key] = Component(int(np.sign(side)), effectiveness, shift, self._shapes[shape])

    def _part(self, key: str) -> None:
        lines, members = self._lines, []
        lines.text(may_be_blank=True)
        kind = lines.fields(1, "the type of a part")[0][0]
        for count, what in ((1, "a specific gravity"), (3, "a reference point")):
            lines.fields(count, what)
        for _ in range(lines.count(lines.fields(1, "the number of components")[0][0], "components", MOST_SECTIONS)):
            members.append(lines.text().upper())
            if members[-1] not in self._components:
                raise lines.error(f'the component "{members[-1][:60]}" is not defined before this line')
        if kind == DISPLACER and any((part.name, part.kind) == (key, DISPLACER) for part in self.parts):
            self._warn(f'More than one displacing part is named "{key}". All of them were included.')
        self.parts.append(GhsPart(key, int(kind), {member: self._components[member] for member in members}))

    def _warn(self, message: str) -> None:
        self.findings.append(Finding("ghs", "warning", message))

    def triangles(self, members: dict[str, Component]) -> Floats:
        """The triangles of a part: its components, less those that deduct."""
        components = {key: component for key, component in members.items() if component.effectiveness}
        for key, component in components.items():
            self.findings += component.shape.findings
            if abs(component.effectiveness) != 1:
                self._warn(
                    f'The component "{key}" was counted in full, although its effectiveness is '
                    f"{component.effectiveness:g}."
                )
            if component.side < 0 and component.shift[1]:
                self._warn(f'The component "{key}" was mirrored first and then shifted. Check its position (--plot).')
        bodies = [(component.effectiveness > 0, self._placed(key, component)) for key, component in components.items()]
        if not any(adds for adds, _ in bodies):
            raise InputError(f"{self._name}: no component among {fold(members)} adds any volume. Check their signs.")
        if len(bodies) == 1:
            return bodies[0][1]
        soups = [(adds, close(self._name, corners, Mirror(look=False)).soup) for adds, corners in bodies]
        solids = [(adds, solid_of(*compact(soup.vertices, soup.faces))) for adds, soup in soups]
        if any(solid.is_empty() for _, solid in solids):
            raise GeometryError(
                f"{self._name}: the components {fold(members)} cannot be united, because a surface is not a valid "
                "solid. Check their sections."
            )
        whole = reduce(add, (solid for adds, solid in solids if adds))
        vertices, faces = mesh_of(reduce(lambda rest, hole: rest - hole, (s for adds, s in solids if not adds), whole))
        corners: Floats = vertices[faces]
        return corners

    def _placed(self, key: str, component: Component) -> Floats:
        shape = component.shape.sections
        if len({x for x, _ in shape}) < 2:
            raise InputError(f'{self._name}: the shape of "{key}" has only one section. A body needs two or more.')
        low, high = (float(pick([pick(line[:, 0]) for _, line in shape])) for pick in (np.min, np.max))
        near = ON_THE_PLANE * (high - low)
        is_ring = all(np.array_equal(line[0], line[-1]) for _, line in shape) and low > near
        if component.side == 0 and low > -near and not is_ring:
            halves = [
                np.vstack([line[0] * (0, 1), np.maximum(line, (0, -np.inf)), line[-1] * (0, 1)]) for _, line in shape
            ]
        elif abs(low + high) < near and are_alike([region_of([line]) for _, line in shape], 0.0):
            halves = [_half(line, near) for _, line in shape]
        else:
            corners = ruled(shape, is_half=False)
            images = {1: [corners], -1: [corners[:, ::-1] * (1, -1, 1)]}
            both = [*images[1], *images[-1]] if is_ring else images[1]
            placed: Floats = np.concatenate(images.get(component.side, both)) + component.shift
            return placed
        return ruled([(x, half) for (x, _), half in zip(shape, halves, strict=True)], is_half=True) + component.shift


def _half(ring: Floats, near: float) -> Floats:
    """One side of a whole section, from the keel up."""
    pieces = beyond(np.vstack([ring, ring[:1]]), 0, 0.0, 1, near / 100)
    pieces = [piece if swept_area(piece) > 0 else piece[::-1] for piece in pieces if abs(swept_area(piece)) > near**2]
    bare = np.array([[0, ring[:, 1].min()], [0, ring[:, 1].max()]])
    return np.concatenate(sorted(pieces, key=lambda piece: float(piece[0, 1]))) if pieces else bare
