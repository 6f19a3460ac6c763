"""What the 3D view shows: light meshes, and the floating position at each heel of each condition."""

from base64 import b64encode
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from manifold3d import CrossSection

from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import EquilibriumError
from hullgeom.core.output import printable
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.booleans import Mesh, Solid, mesh_of, solid_of, united
from hullgeom.geometry.spacing import round_levels
from hullgeom.ship.loads import Liquid, load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.shapes import Windage
from hullgeom.ship.spaces import Attitude, Space
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import settled_heel
from hullgeom.stability.levers import gz_curve

HEELS = np.arange(-80.0, 81)
# The level of a liquid is only drawn, so it is solved at every so many heels.
EVERY = 5
# The meshes are simplified within this share of the breadth.
COARSENESS = 1e-3
DRAFTS = 6
# A windage profile has no breadth. It is drawn as a plate of this share of the ship's breadth.
PLATE = 0.02
# A packed number takes two bytes, which place a point within 1/130,000 of its mesh's size.
STEPS = 2**16 - 1
# Pitch is rounded to so many decimals of a radian, which is a millimetre in a kilometre.
PITCH_DECIMALS = 6


def scene_of(model: Hull | Ship, density: float) -> dict[str, Any]:
    """The data of the 3D view. Without conditions, there are some drafts, with G at z = 0: the lever is then KN."""
    hull, is_ship = (model.envelope, True) if isinstance(model, Ship) else (model, False)
    scene: dict[str, Any] = {"heels": HEELS.tolist(), "houses": [], "spaces": [], "cases": []}
    scene["hull"] = _packed_mesh(*light_mesh(hull, hull))
    if isinstance(model, Ship):
        scene["houses"] = _houses(model)
        spaces = [space for space in model.spaces.values() if space.volume]
        scene["spaces"] = [
            {
                "name": printable(space.name),
                "group": printable(space.inner.table.group),
                **_packed_mesh(*light_mesh(space, hull)),
            }
            for space in spaces
        ]
        numbers = {space.name: k for k, space in enumerate(spaces)}
        scene["cases"] = [case for name in model.conditions if (case := _loaded(model, name, numbers))]
    if not (is_ship and scene["cases"]):
        drafts = round_levels(hull.bounds[0, 2], hull.bounds[1, 2], DRAFTS).tolist()
        scene["cases"] = [
            case
            for draft in sorted(drafts, key=lambda d: abs(d - np.mean(drafts)))
            if (case := _bare(hull, draft, density))
        ]
    return scene


def light_mesh(body: Hull | Space, hull: Hull) -> Mesh:
    """The mesh of a hull or of a space in it, with no more triangles than a picture of the whole ship needs."""
    solid = body.inner.solid if isinstance(body, Space) else solid_of(body.vertices, body.faces)
    simple = _simplified(solid, hull)
    return Mesh(body.vertices, body.faces) if simple.is_empty() else mesh_of(simple)


def _simplified(solid: Solid, hull: Hull) -> Solid:
    return solid.as_original().simplify(COARSENESS * float(np.ptp(hull.bounds[:, 1])))


def _houses(ship: Ship) -> list[dict[str, Any]]:
    """The meshes of what catches the wind but gives no buoyancy. The rest is part of the envelope."""
    tables = ship.inner.tables
    houses = united(ship.inner.outside.solid(house.name) for house in tables.superstructures if not house.buoyant)
    plates = _plates(tables.windage, ship.hull)
    return plates if houses.is_empty() else [_packed_mesh(*mesh_of(_simplified(houses, ship.hull))), *plates]


def _plates(profiles: Iterable[Windage], hull: Hull) -> list[dict[str, Any]]:
    """The meshes of windage profiles, as thin plates along the middle of the hull."""
    thickness, middle = PLATE * float(np.ptp(hull.bounds[:, 1])), float(hull.bounds[:, 1].mean())
    rings = [shapely.LinearRing(windage.profile) for windage in profiles]
    anticlockwise = [np.array((ring if ring.is_ccw else ring.reverse()).coords[:-1]) for ring in rings]
    flat = [CrossSection([corners]).extrude(thickness) for corners in anticlockwise]
    upright = [plate.rotate((90, 0, 0)).translate((0, middle + thickness / 2, 0)) for plate in flat]
    return [_packed_mesh(*mesh_of(plate)) for plate in upright if not plate.is_empty()]


def _packed_mesh(vertices: Floats, faces: Ints) -> dict[str, Any]:
    return {"points": _packed(vertices), "faces": _packed_counts(faces, np.zeros(3), np.ones(3))}


def _packed(table: Floats) -> dict[str, Any]:
    """A table of numbers that are only drawn, rounded to even steps across the range of each column."""
    low, extent = table.min(axis=0), np.ptp(table, axis=0)
    step = np.where(extent > 0, extent / STEPS, 1.0)
    return _packed_counts(np.rint((table - low) / step).astype(np.int64), low, step)


def _packed_counts(counts: Ints, low: Floats, step: Floats) -> dict[str, Any]:
    """The table `low + step * counts`, as `unpacked` in view_meshes.js reads it."""
    size = 2 if counts.max() <= STEPS else 4
    data = b64encode(counts.astype(f"<u{size}").tobytes()).decode()
    return {"low": low.tolist(), "step": step.tolist(), "bytes": size, "data": data}


def _rounded(values: Any) -> Any:
    return np.round(values, 4).tolist()


def _loaded(ship: Ship, name: str, numbers: dict[str, int]) -> dict[str, Any] | None:
    try:
        afloat = Afloat(ship, load := load_of(ship, name))
        solved = {heel: afloat.floating(heel) for heel in sorted(HEELS.tolist(), key=abs)}
    except EquilibriumError:  # The chapter on the conditions says why.
        return None
    positions = [solved[heel] for heel in HEELS.tolist()]
    aft, fore = np.transpose([*map(afloat.drafts, positions)])
    centres = np.array([(position.x, position.y, position.z) for position in positions])
    case = _case(ship.envelope, (aft + fore) / 2, aft - fore, centres, [position.lever for position in positions])
    attitudes = [Attitude(position.heel, position.pitch) for position in positions]
    case["liquids"] = [
        {"space": numbers[liquid.space.name], "share": liquid.share, "levels": _levels(liquid, attitudes)}
        for liquid in load.liquids
    ]
    case["windage"] = _plates(load.windage, ship.hull)
    return case | {"name": printable(name), "rest": settled_heel(afloat) or 0, "centre": "G"}


def _levels(liquid: Liquid, attitudes: list[Attitude]) -> dict[str, Any] | None:
    """The height of a liquid's surface above the origin at each heel; None if the tank is full."""
    if liquid.share == 1:
        return None
    middles = np.array([attitude.up @ liquid.space.centre for attitude in attitudes])
    levels = [liquid.space.inner.height_at(liquid.share, attitude) for attitude in attitudes[::EVERY]]
    return _packed((middles + np.interp(HEELS, HEELS[::EVERY], levels - middles[::EVERY]))[:, None])


def _bare(hull: Hull, draft: float, density: float) -> dict[str, Any] | None:
    try:
        if not hydrostatics(hull, draft).waterplane_area:
            return None
        curve = gz_curve(hull, draft=draft, kg=0, heels=HEELS, density=density)
    except EquilibriumError:
        return None
    case = _case(hull, curve.draft, curve.trim, np.tile(curve.cog, (len(HEELS), 1)), curve.gz)
    return case | {"name": f"Draft {draft:g} m, {curve.displacement:.6g} t", "rest": 0, "centre": "K"}


def _case(hull: Hull, drafts: Floats, trims: Floats, centres: Floats, levers: Any) -> dict[str, Any]:
    rows = list(zip(HEELS.tolist(), drafts.tolist(), trims.tolist(), strict=True))
    afloat = [hydrostatics(hull, draft, heel=heel, trim=trim) for heel, draft, trim in rows]
    attitudes = [Attitude.of(heel, trim, hull.lpp) for heel, _, trim in rows]
    return {
        "pitch": [round(attitude.pitch, PITCH_DECIMALS) for attitude in attitudes],
        "water": _rounded(
            [attitude.up @ (hull.midship, 0, draft) for attitude, draft in zip(attitudes, drafts, strict=True)]
        ),
        "b": _rounded([(row.lcb, row.tcb, row.kb) for row in afloat]),
        "g": _rounded(centres),
        "gz": _rounded(levers),
        "trim": _rounded(trims),
        "liquids": [],
        "windage": [],
    }
