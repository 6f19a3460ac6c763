"""What meets the water and the wind: the hull with its superstructures, appendages, recesses and plating."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding, counted
from hullgeom.geometry.hull import Hull, with_mesh
from hullgeom.geometry.mesh.booleans import Solid, box, mesh_of, solid_of, united
from hullgeom.geometry.mesh.deck_line import deck_edges
from hullgeom.geometry.mesh.offsetting import plated
from hullgeom.geometry.mesh.rays import are_inside, hits
from hullgeom.geometry.mesh.topology import unit_vectors
from hullgeom.geometry.provenance import Cap, Provenance, Repairs
from hullgeom.geometry.slicing import Slicer
from hullgeom.ship.regions import Regions
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.schema.shapes import Box, Shape
from hullgeom.ship.slips import on_the_centreline
from hullgeom.ship.source import KeyPath, Source
from hullgeom.ship.surfaces import beside, extruded

MARGIN = 0.076  # m, SOLAS II-1/2.
# A superstructure starts this share of the hull's length below the deck edge, so that no gap is left under it.
ROOTED = 2e-5
# An addition below this share of the hull's volume is rounding.
NOTHING = 1e-9
# A well's cover is looked for this share of the hull's length above its rim, and as far inside it.
JUST_OVER = 1e-4


class Outside:
    """The solids and the lines of a ship's outside. Each solid is made on first use."""

    KEYS = ("superstructures", "appendages", "recesses")

    def __init__(self, hull: Hull, file: ShipFile, source: Source, regions: Regions) -> None:
        self._hull, self._file, self._source, self._regions = hull, file, source, regions

    def solid(self, name: str) -> Solid:
        """The moulded hull, or what a superstructure or an appendage adds to it."""
        return self._moulded if name == "hull" else self._added[name]

    def addition(self, name: str) -> Solid:
        """A superstructure or an appendage, with what it shares with the hull."""
        return self._additions[name]

    def recess_bounds(self) -> dict[str, Floats]:
        """For each recess that takes something from the hull, the corners of the box round that."""
        taken = {
            shape.name: self._whole ^ self._regions.of_shape(path, shape) for path, shape in self._shapes("recesses")
        }
        return {name: np.reshape(solid.bounding_box(), (2, 3)) for name, solid in taken.items() if solid.volume()}

    @cached_property
    def deck_edges(self) -> tuple[Floats, Floats]:
        """The port and the starboard deck edge."""
        if self._file.deck.edge:
            return _on_both_sides(self._file.deck.edge)
        if (found := deck_edges(self._hull.vertices, self._hull.faces)) is None:
            raise self._source.error(
                ("deck", "edge"),
                "no deck was found, because the hull has no level top. Give the points of the deck edge.",
            )
        return found

    @cached_property
    def margin_line(self) -> Floats:
        """The points of the margin line on both sides."""
        if self._file.deck.margin_line:
            return np.concatenate(_on_both_sides(self._file.deck.margin_line))
        return np.concatenate(self.deck_edges) - (0, 0, MARGIN)

    @cached_property
    def keel(self) -> float:
        """The z of the moulded hull's lowest point amidships, from which the rules measure the draft and KG."""
        section = Slicer(self._hull.vertices, self._hull.faces, 0).outline(self._hull.midship)
        return float(section[..., 2].min() if len(section) else self._hull.bounds[0, 2])

    @cached_property
    def inside(self) -> tuple[Solid, Solid]:
        """The two solids that can flood, which do not overlap: the moulded hull, and the buoyant superstructures."""
        return self._moulded, united(self.solid(house.name) for house in self._file.superstructures if house.buoyant)

    @cached_property
    def exposed(self) -> Solid:
        """The solid of all that the wind meets."""
        return united([self._moulded, *self._additions.values()])

    @cached_property
    def envelope(self) -> Hull:
        """The closed hull of all that is buoyant."""
        hull, file, findings = (
            self._hull,
            self._file,
            [*self._hull.findings, *on_the_centreline(self._hull, self._file)],
        )
        buoyant = [*(house.name for house in file.superstructures if house.buoyant), *(e.name for e in file.appendages)]
        for path, shape in self._shapes("superstructures", "appendages"):
            if self.solid(shape.name).volume() < NOTHING * hull.volume:
                message = f"{self._source.place(path)}: this body adds no volume to the hull. Check its limits."
                findings.append(Finding("empty-space", "warning", message))
        for path, shape in self._shapes("recesses"):
            if (self._whole ^ self._regions.of_shape(path, shape)).volume() < NOTHING * hull.volume:
                message = f"{self._source.place(path)}: this recess removes no volume from the hull. Check its limits."
                findings.append(Finding("empty-space", "warning", message))
        if not (buoyant or file.recesses or file.hull.shell_thickness):
            return replace(hull, findings=tuple(findings)) if len(findings) > len(hull.findings) else hull
        vertices, faces = hull.vertices, hull.faces
        if buoyant or file.recesses:
            vertices, faces = mesh_of(
                united([self._whole, *(self._additions[name] for name in buoyant)]) - self._recesses
            )
        if not len(faces):
            raise self._source.error(("recesses",), "the recesses remove the whole hull. Check their limits.")
        caps = tuple(filter(None, (_uncovered(cap, vertices, faces, hull.lpp) for cap in hull.provenance.repairs.caps)))
        if file.hull.shell_thickness:
            vertices = plated(vertices, faces, file.hull.shell_thickness / 1000)
        envelope = _as_a_mesh(hull, vertices, faces, caps)
        parts = [f"{file.hull.shell_thickness:g} mm of plating"] if file.hull.shell_thickness else []
        parts += buoyant
        if file.recesses:
            parts.append(counted(len(file.recesses), "recess"))
        message = (
            f"The buoyant volume is {envelope.volume:.6g} m³, and the moulded hull has {hull.volume:.6g} m³. "
            f"The difference comes from: {', '.join(parts)}."
        )
        return replace(envelope, findings=(*findings, Finding("envelope", "note", message)))

    def _shapes(self, *keys: str) -> list[tuple[KeyPath, Shape]]:
        return [((key, number), shape) for key in keys for number, shape in enumerate(getattr(self._file, key))]

    @cached_property
    def _whole(self) -> Solid:
        return _solid_of(self._hull)

    @cached_property
    def _recesses(self) -> Solid:
        return united(self._regions.of_shape(path, shape) for path, shape in self._shapes("recesses"))

    @cached_property
    def _moulded(self) -> Solid:
        return self._whole - self._recesses if self._file.recesses else self._whole

    @cached_property
    def _additions(self) -> dict[str, Solid]:
        additions, world = {}, self._regions.world
        for path, shape in self._shapes("superstructures", "appendages"):
            region = self._regions.of_shape(path, shape)
            if path[0] == "superstructures" and shape.file is None:
                region ^= self._above_the_deck
            corners = np.reshape(region.bounding_box(), (2, 3))
            if len(open_axes := np.flatnonzero((corners[0] <= world[0]) | (corners[1] >= world[1]))):
                raise self._source.error(
                    path, f"the body has no end along {'xyz'[open_axes[0]]}. Give it both limits on that axis."
                )
            additions[shape.name] = region
        return additions

    @cached_property
    def _added(self) -> dict[str, Solid]:
        return {name: addition - self._whole for name, addition in self._additions.items()}

    @cached_property
    def _above_the_deck(self) -> Solid:
        world, (port, starboard) = self._regions.world, self.deck_edges
        corners = world.copy()
        corners[:, 0] = port[0, 0], port[-1, 0]
        lowered = (line - (0, 0, ROOTED * self._hull.lpp) for line in (port, starboard))
        return (
            box(corners[0], corners[1])
            ^ beside(extruded(port, 2, world), 1, above=False, world=world)
            ^ beside(extruded(starboard, 2, world), 1, above=True, world=world)
            ^ united(beside(extruded(line, 1, world), 2, above=True, world=world) for line in lowered)
        )


def under_its_deck(hull: Hull, file: ShipFile, source: Source) -> Hull:
    """The hull, cut off at the deck's surface if the file names one."""
    if (name := file.deck.surface) is None:
        return hull
    below = Regions(file, source, hull.bounds, {}).of_box(("deck", "surface"), Box(z=(-np.inf, name)))
    vertices, faces = mesh_of(_solid_of(hull) ^ below)
    if not len(faces):
        raise source.error(("deck", "surface"), f'no part of the hull lies below "{name}". Check its height.')
    left = (_under_the_cut(cap, vertices, faces) for cap in hull.provenance.repairs.caps)
    cut = _as_a_mesh(hull, vertices, faces, tuple(cap for cap in left if len(cap.edge)))
    message = f'The hull was cut off at "{name}", which removed {max(hull.volume - cut.volume, 0):.6g} m³.'
    return replace(cut, findings=(*hull.findings, Finding("deck", "note", message)))


def _under_the_cut(cap: Cap, vertices: Floats, faces: Ints) -> Cap:
    """What is left of a cap on a hull that was cut off. A well is still open there, so its rim comes down."""
    if not cap.is_an_opening:
        return cap._replace(edge=cap.edge[cap.edge[:, 2] <= vertices[:, 2].max()])
    ray, level, _, _ = hits(vertices, faces, _just_inside(cap.edge, JUST_OVER * np.ptp(vertices[:, 0])), 2)
    tops = np.full(len(cap.edge), -np.inf)
    np.maximum.at(tops, ray, level)
    tops[np.isinf(tops)] = vertices[:, 2].max()
    return cap._replace(edge=np.column_stack([cap.edge[:, :2], np.minimum(cap.edge[:, 2], tops)]))


def _just_inside(edge: Floats, distance: float) -> Floats:
    """The points of a rim, moved a little towards its middle."""
    points: Floats = edge + distance * unit_vectors((edge.mean(axis=0) - edge) * (1, 1, 0))
    return points


def _uncovered(cap: Cap, vertices: Floats, faces: Ints, length: float) -> Cap | None:
    """A cap as it is, but of a well's rim only the part over which the buoyant body does not go on."""
    if not cap.is_an_opening:
        return cap
    over = _just_inside(cap.edge, JUST_OVER * length) + np.array([0, 0, JUST_OVER * length])
    edge = cap.edge[~are_inside(vertices, faces, over)]
    return cap._replace(edge=edge) if len(edge) else None


def _solid_of(hull: Hull) -> Solid:
    if (solid := solid_of(hull.vertices, hull.faces)).is_empty():
        raise GeometryError(
            f"{hull.name} cannot be cut into spaces, because its surface is not a closed solid. Export it from the CAD "
            "program as one solid."
        )
    return solid


def _as_a_mesh(hull: Hull, vertices: Floats, faces: Ints, caps: tuple[Cap, ...]) -> Hull:
    repairs = Repairs(caps, floors=hull.provenance.repairs.floors)
    provenance = Provenance(repairs, hull.provenance.lumps, inputs=hull.provenance.inputs)
    return with_mesh(hull, vertices, faces, provenance=provenance)


def _on_both_sides(points: tuple[tuple[float, float, float], ...]) -> tuple[Floats, Floats]:
    line = np.array(points if points[0][0] < points[-1][0] else points[::-1])
    line = line[np.argsort(line[:, 0], kind="stable")]
    line[:, 1] = np.abs(line[:, 1])
    return line, line * (1, -1, 1)
