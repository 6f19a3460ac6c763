"""`size`: a bulk carrier's dimensions; and from a parent, its hull and its ship file."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from string import Template

import numpy as np

from hullgeom.buoyancy.hydrostatics import midship_outline_of
from hullgeom.core.errors import GeometryError, InputError, OutputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import PathLike, write_text
from hullgeom.design.sizing import Sizing, fuel_volume, lightship_centre, sizing_of
from hullgeom.design.transformation import depth_of, transform, waterline_ends
from hullgeom.design.warping import Warp, warped_mesh, with_surfaces
from hullgeom.geometry.hull import Hull, Vessel, hull_of
from hullgeom.geometry.mesh.booleans import box, centre_of, solid_of
from hullgeom.io.new_ship import SCHEMA, SHIP, schema_text
from hullgeom.io.saving import save

# From so many metres of length, a ship has 4, 5, 7 and 9 holds.
HOLDS = {0: 4, 165: 5, 210: 7, 255: 9}
HOLD = """
[[spaces]]
name = "hold {number}"
group = "Cargo"
x = [{aft:.3f}, {fore:.3f}]
z = [{floor:.3f}, inf]
permeability = 0.9
cargo = true

[[spaces]]
name = "double bottom {number} port"
group = "Ballast"
x = [{aft:.3f}, {fore:.3f}]
y = [0, inf]
z = [-inf, {floor:.3f}]
density = 1.025
permeability = 0.95

[[spaces]]
name = "double bottom {number} starboard"
mirror = "double bottom {number} port"
"""
CARGO = '  {{ name = "cargo {}", mass = {:.1f}, cog = [{:.3f}, 0, {:.3f}], extent = [{:.3f}, {:.3f}] }},'


def size(deadweight: float, *, parent: Hull | Vessel | None = None, folder: PathLike = "bulk_carrier") -> Sizing:
    """The particulars of a typical bulk carrier with a deadweight in tonnes.

    A `parent` is transformed to them, and written to `folder` with a ship file that has holds, tanks and a condition.
    """
    sizing = sizing_of(deadweight)
    if parent is None:
        return sizing
    parent = hull_of(parent)
    path, surfaces = Path(folder, SHIP), Path(folder, "hull.igs" if parent.patches else "hull.stl")
    for taken in filter(Path.exists, (path, surfaces)):
        raise OutputError(f"{taken} exists already. Choose another --folder.")
    placed, findings = _placed(parent, sizing.draft / sizing.depth)
    keys = ("draft", "cb", "lcb", "breadth", "depth")
    try:
        new = transform(placed, length=sizing.lpp, **{key: getattr(sizing, key) for key in keys})
    except InputError as error:
        raise InputError(f"This parent does not suit a bulk carrier of {sizing.deadweight:g} t. {error}") from None
    text = _ship_text(sizing, new.hull, surfaces.name)
    findings += save(new.hull, surfaces)
    write_text(Path(folder, SCHEMA), schema_text())
    write_text(path, text)
    return replace(sizing, ship_file=str(path), findings=(*new.findings, *findings, *sizing.findings))


def _placed(parent: Hull, share: float) -> tuple[Hull, list[Finding]]:
    """With its origin on the keel at the aft perpendicular. The new draft is that share of the depth."""
    depth, findings = depth_of(parent), []
    keel = float(midship_outline_of(parent)[..., 2].min())
    if not parent.has_perpendiculars:
        ap, fp = waterline_ends(parent, keel + share * depth)
        parent = replace(parent, ap=ap, fp=fp, has_perpendiculars=True)
        said = f"The ends of the parent's waterline, at x = {ap:.6g} and {fp:.6g} m, were taken for its perpendiculars."
        findings.append(Finding("perpendiculars", "note", f"{said} --ap and --fp give others."))
    warp = Warp(lambda x: x, offset=(-parent.ap, -float(parent.bounds[:, 1].mean()), -keel))
    return with_surfaces(warped_mesh(parent, warp), parent, warp), findings


def _ship_text(sizing: Sizing, hull: Hull, file: str) -> str:
    solid, (low, high) = solid_of(hull.vertices, hull.faces), hull.bounds + np.array([[-1], [1]])
    aft, floor, inboard = sizing.aft_peak + sizing.engine_room, sizing.double_bottom, sizing.breadth / 4
    # SOLAS II-1/12 puts the collision bulkhead within these distances of the fore perpendicular.
    fore = sizing.lpp - np.clip(sizing.lpp - aft - sizing.cargo_length, min(0.05 * sizing.lpp, 10), 0.08 * sizing.lpp)
    count = max(number for length, number in HOLDS.items() if length <= sizing.lpp)
    ends = list(pairwise(np.linspace(aft, fore, count + 1).tolist()))[::-1]
    holds = [solid ^ box(np.array([a, low[1], floor]), np.array([b, *high[1:]])) for a, b in ends]
    tank = solid ^ box(np.array([sizing.aft_peak, inboard, floor]), np.array([aft, *high[1:]]))
    if not all(each.volume() for each in (*holds, tank)):
        raise GeometryError(f"{hull.name} leaves no room for the holds and the fuel. Take a fuller parent.")
    fuel, (light_x, light_z) = 0.9 * min(tank.volume(), fuel_volume(sizing) / 2), lightship_centre(sizing)

    # The cargo's density varies linearly along the ship, so that its mass and its moment are those needed.
    volumes, (x, _, z) = np.array([hold.volume() for hold in holds]), np.transpose([*map(centre_of, holds)])
    mass = sizing.deadweight - 2 * fuel
    moment = sizing.displacement * sizing.lcb - sizing.lightship * light_x - 2 * fuel * centre_of(tank)[0]
    level, slope = np.linalg.solve([[volumes.sum(), volumes @ x], [volumes @ x, volumes @ x**2]], [mass, moment])
    cargo = zip(volumes * (level + slope * x), x, z, ends, strict=True)

    figures = {key: value for key, value in sizing.particulars().items() if isinstance(value, float)}
    figures |= {"holds_aft": aft, "holds_fore": fore, "lightship_x": light_x, "lightship_z": light_z, "fuel": fuel}
    figures |= {"house_y": inboard, "house_z": sizing.depth + 14, "vent_z": sizing.depth + 4.5}
    return Template(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")).substitute(
        {key: f"{value:.3f}".rstrip("0").rstrip(".") for key, value in figures.items()},
        name=sizing.name,
        file=file,
        holds="".join(HOLD.format(number=k, aft=a, fore=b, floor=floor) for k, (a, b) in enumerate(ends, 1)),
        cargo="\n".join(CARGO.format(k, m, at, up, *span) for k, (m, at, up, span) in enumerate(cargo, 1)),
    )
