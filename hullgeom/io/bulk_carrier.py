"""`size`: a bulk carrier's dimensions; and from a parent, its hull and its ship file."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from hullgeom.buoyancy.hydrostatics import midship_outline_of
from hullgeom.core.errors import GeometryError, InputError, OutputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import PathLike, write_text
from hullgeom.design.cost_methods import published_inputs
from hullgeom.design.sizing import Sizing, fuel_volume, lightship_centre, sizing_of
from hullgeom.design.transformation import depth_of, transform, waterline_ends
from hullgeom.design.warping import Warp, warped_mesh, with_surfaces
from hullgeom.geometry.hull import Hull, Vessel, hull_of
from hullgeom.geometry.mesh.booleans import box, centre_of, solid_of
from hullgeom.io.new_ship import SCHEMA, SHIP, schema_text
from hullgeom.io.ship_file import build_ship
from hullgeom.io.ship_saving import save_ship
from hullgeom.ship.model import Ship

# From so many metres of length, a ship has 4, 5, 7 and 9 holds.
HOLDS = {0: 4, 165: 5, 210: 7, 255: 9}
# The deckhouse and the engine room's vent stand so many metres above the deck.
HOUSE_HEIGHT, VENT_HEIGHT = 14, 4.5
COMMENT = """\
A first sketch of a bulk carrier. Its dimensions and its lightship are estimates, by regressions on built ships.
The cargo is shared between the holds so that the ship floats level.
The table [weights] is for `hullgeom weights`, which gives a second estimate of the lightship.
The table [cost] is for `hullgeom cost`. Its prices and voyage are those of one capesize ship. Enter your own."""
BALLAST = {"group": "Ballast", "density": 1.025, "permeability": 0.95}


def size(deadweight: float, *, parent: Hull | Vessel | None = None, folder: PathLike = "bulk_carrier") -> Sizing:
    """Estimate the main dimensions of a bulk carrier from its deadweight.

    The estimate uses regressions on built ships of 20,000 to 200,000 t.

    Args:
        deadweight: The deadweight, in tonnes.
        parent: A hull or a ship. If it is given, its hull is transformed to the estimated dimensions. The new hull is
            written to `folder`, with a ship file that has holds, tanks and one loading condition.
        folder: The folder for the new hull and its ship file. It is used only with `parent`.

    Returns:
        The estimated particulars. With a parent, `ship_file` is the path of the new ship file.

    Raises:
        InputError: The deadweight is far outside the range of the regressions, or the parent cannot be transformed.
        GeometryError: The new hull has no room for the holds and the fuel tanks.
        OutputError: The folder already has a ship file or a hull of the same name, or cannot be written.
    """
    sizing = sizing_of(deadweight)
    if parent is None:
        return sizing
    path, surfaces = Path(folder, SHIP), Path(folder, "hull.igs" if hull_of(parent).patches else "hull.stl")
    if taken := [file for file in (path, surfaces) if file.exists()]:
        raise OutputError(f"{taken[0]} exists already. Choose another --folder.")
    sizing, ship = bulk_carrier_of(sizing, parent)
    write_text(Path(folder, SCHEMA), schema_text())
    return saved_to(path, sizing, ship, surfaces.name)


def bulk_carrier_of(sizing: Sizing, parent: Hull | Vessel) -> tuple[Sizing, Ship]:
    """The particulars with the findings on the new hull, and the ship on that hull."""
    placed, findings = _placed(hull_of(parent), sizing.draft / sizing.depth)
    keys = ("draft", "cb", "lcb", "breadth", "depth")
    try:
        new = transform(placed, length=sizing.lpp, **{key: getattr(sizing, key) for key in keys})
    except InputError as error:
        raise InputError(
            f"The parent hull cannot be transformed into a bulk carrier of {sizing.deadweight:g} t. {error}"
        ) from None
    # The ship has its perpendiculars, so it needs no note on where they are.
    on_the_hull = (*(f for f in new.hull.findings if f.code != "transformed"), *findings, *sizing.findings)
    hull = replace(new.hull, ap=0.0, fp=round(sizing.lpp, 3), findings=on_the_hull)
    ship = build_ship(_tables(sizing, hull), hull=hull)
    return replace(sizing, findings=(*new.findings, *findings, *sizing.findings)), ship


def saved_to(path: PathLike, sizing: Sizing, ship: Ship, hull_file: str | None = None) -> Sizing:
    """Write a bulk carrier's ship file, and return its particulars with that file."""
    saved = save_ship(ship, path, hull_file=hull_file, comment=COMMENT)
    # The result lists the parent's findings itself, and the new hull has no other file that could keep them.
    return replace(sizing, ship_file=str(path)).with_findings(f for f in saved if f.code != "left-out")


def _placed(parent: Hull, share: float) -> tuple[Hull, list[Finding]]:
    """The parent with its origin on the keel at the aft perpendicular. The new draft is that share of the depth."""
    depth, findings = depth_of(parent), []
    keel = float(midship_outline_of(parent)[..., 2].min())
    if not parent.has_perpendiculars:
        ap, fp = waterline_ends(parent, keel + share * depth)
        parent = replace(parent, ap=ap, fp=fp, has_perpendiculars=True)
        message = (
            f"The ends of the parent's waterline, at x = {ap:.6g} and {fp:.6g} m, were taken as its perpendiculars."
        )
        findings.append(Finding("perpendiculars", "note", f"{message} To set other positions, give --ap and --fp."))
    warp = Warp(lambda x: x, offset=(-parent.ap, -float(parent.bounds[:, 1].mean()), -keel))
    return with_surfaces(warped_mesh(parent, warp), parent, warp), findings


def _tables(sizing: Sizing, hull: Hull) -> dict[str, Any]:
    """A first sketch of the ship, with its lengths to the millimetre."""
    solid, (low, high) = solid_of(hull.vertices, hull.faces), hull.bounds + np.array([[-1], [1]])
    aft, floor, inboard = sizing.aft_peak + sizing.engine_room, sizing.double_bottom, sizing.breadth / 4
    # SOLAS II-1/12 puts the collision bulkhead within these distances of the fore perpendicular.
    fore = sizing.lpp - np.clip(sizing.lpp - aft - sizing.cargo_length, min(0.05 * sizing.lpp, 10), 0.08 * sizing.lpp)
    count = max(number for length, number in HOLDS.items() if length <= sizing.lpp)
    ends = list(pairwise(np.linspace(aft, fore, count + 1).tolist()))[::-1]
    holds = [solid ^ box(np.array([a, low[1], floor]), np.array([b, *high[1:]])) for a, b in ends]
    tank = solid ^ box(np.array([sizing.aft_peak, inboard, floor]), np.array([aft, *high[1:]]))
    if not all(space.volume() for space in (*holds, tank)):
        raise GeometryError(f"{hull.name} leaves no room for the holds and the fuel tanks. Use a fuller parent hull.")
    fuel, (light_x, light_z) = 0.9 * min(tank.volume(), fuel_volume(sizing) / 2), lightship_centre(sizing)

    # The cargo's density varies linearly along the ship, so that its mass and its moment are those needed.
    volumes, (x, _, z) = np.array([hold.volume() for hold in holds]), np.transpose([*map(centre_of, holds)])
    mass = sizing.deadweight - 2 * fuel
    moment = sizing.displacement * sizing.lcb - sizing.lightship * light_x - 2 * fuel * centre_of(tank)[0]
    level, slope = np.linalg.solve([[volumes.sum(), volumes @ x], [volumes @ x, volumes @ x**2]], [mass, moment])
    cargo = zip(volumes * (level + slope * x), x, z, ends, strict=True)

    weights = [
        {"name": f"cargo {number}", "mass": round(tonnes, 1), "cog": [lcg, 0, vcg], "extent": span}
        for number, (tonnes, lcg, vcg, span) in enumerate(cargo, 1)
    ]
    lightship = {"name": "lightship", "mass": sizing.lightship, "cog": [light_x, 0, light_z], "extent": [0, sizing.lpp]}
    house = {"x": [sizing.aft_peak, aft], "y": [-inboard, inboard], "z": [-math.inf, sizing.depth + HOUSE_HEIGHT]}
    tables: dict[str, Any] = _rounded(
        {
            "name": sizing.name,
            "speed": sizing.speed,
            "summer_draft": sizing.draft,
            "deadweight": sizing.deadweight,
            "hull": {},
            "rules": {"intact": ["is2008-general", "is2008-weather"]},
            "weights": {"type": "bulk-carrier", "power": sizing.power, "engine_rpm": 105},
            "lightship": {"weights": [lightship]},
            "superstructures": [{"name": "deckhouse", **house, "buoyant": False, "outfit": "accommodation"}],
            "openings": [
                {"name": "engine room vent", "at": [aft, inboard, sizing.depth + VENT_HEIGHT], "symmetric": True}
            ],
            "spaces": _spaces(sizing, ends, inboard),
            "conditions": [{"name": "departure", "fill": {"fuel *": {"mass": fuel}}, "weights": weights}],
        }
    )
    return tables | {"cost": published_inputs("capesize")}


def _spaces(sizing: Sizing, holds: list[tuple[float, float]], inboard: float) -> list[dict[str, Any]]:
    """The peaks, the engine room with its fuel tanks, and from forward each hold with its double bottom."""
    engine_room, floor = [sizing.aft_peak, holds[-1][0]], sizing.double_bottom
    machinery = {"group": "Machinery", "permeability": 0.85, "machinery": True}
    fuel = {"group": "Fuel", "density": 0.98, "net": 0.98, "permeability": 0.95}
    spaces: list[dict[str, Any]] = [
        {"name": "aft peak", "x": [-math.inf, sizing.aft_peak], **BALLAST},
        {"name": "engine room", "x": engine_room, "subtract": ["fuel port", "fuel starboard"], **machinery},
        {"name": "fuel port", "x": engine_room, "y": [inboard, math.inf], "z": [floor, math.inf], **fuel},
        {"name": "fuel starboard", "mirror": "fuel port"},
        {"name": "fore peak", "x": [holds[0][1], math.inf], **BALLAST},
    ]
    for number, x in enumerate(holds, 1):
        port = f"double bottom {number} port"
        spaces += [
            {
                "name": f"hold {number}",
                "x": x,
                "z": [floor, math.inf],
                "group": "Cargo",
                "permeability": 0.9,
                "cargo": True,
            },
            {"name": port, "x": x, "y": [0, math.inf], "z": [-math.inf, floor], **BALLAST},
            {"name": f"double bottom {number} starboard", "mirror": port},
        ]
    return spaces


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(float(value), 3) if isinstance(value, float) else value
