"""Shear forces and bending moments, in still water and poised on a wave."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.cap_findings import AWASH
from hullgeom.buoyancy.kernels.slabs import AREA, AREA_X, AREA_XX, MOMENT_Z, seen_from_above, strips
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import EquilibriumError, InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.results import Result, column, frozen, given
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.waves import Bending, WaveShape, wave_along
from hullgeom.ship.loads import Liquid, Load, load_of
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.spaces import Attitude, Space
from hullgeom.ship.strip_weights import spread_over
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import on_the_heel
from hullgeom.stability.wave_caps import clearance_over

DEFAULT_STATIONS, MOST_STATIONS = 41, 5_000
# The wave is straight over each of so many intervals, which leaves 2e-5 of its moment.
INTERVALS = 400
# The load per metre is taken over this share of the length on each side of a station.
HAIR = 1e-6
# Weight and buoyancy, and their moments, balance within this share of the displacement and of its product with the
# length.
RESIDUAL = 1e-10
MOST_STEPS = 100
# A weight above this share of the displacement should not stand on one point.
HEAVY = 0.02


@dataclass(frozen=True, kw_only=True, eq=False)
class StrengthCurves(Result):
    """The weight, the buoyancy, the shear force and the bending moment, with a row for each station.

    The maximum values are those over the whole length, whichever stations were asked for. On a wave, the drafts are
    measured to its middle level.
    """

    title = "Longitudinal strength"

    condition: str = given("", "Condition")
    displacement: float = given("t", "Displacement")
    draft_aft: float = given("m", "Draft aft")
    draft_fwd: float = given("m", "Draft forward")
    wave: str | None = given("", "Wave")
    wave_height: float = given("m", "Wave height")
    wave_length: float = given("m", "Wave length")
    max_shear: float = given("t", "Maximum shear force")
    max_shear_x: float = given("m", "Position of the maximum shear force")
    max_moment: float = given("t·m", "Maximum bending moment")
    max_moment_x: float = given("m", "Position of the maximum bending moment")

    x: Floats = column("m", "Station")
    weight: Floats = column("t/m", "Weight")
    buoyancy: Floats = column("t/m", "Buoyancy")
    shear: Floats = column("t", "Shear force, as weight less buoyancy aft of the station")
    moment: Floats = column("t·m", "Bending moment, positive in hogging")
    fine_curves: Floats = field(repr=False)


class _Poise(NamedTuple):
    """The water's z at each station and its slope, and the mass and its x and z moments aft of each station."""

    water: Floats
    slope: float
    weight: Floats
    buoyancy: Floats


def strength_curves(
    ship: Ship,
    *,
    condition: str | None = None,
    x: Numbers | None = None,
    wave: Bending | None = None,
    wave_height: float | None = None,
    wave_length: float | None = None,
    wave_shape: WaveShape = "trochoid",
) -> StrengthCurves:
    """Compute the weight, the buoyancy, the shear force and the bending moment along the upright ship.

    Args:
        ship: The ship.
        condition: The name of a loading condition. It may be left out if the ship has only one.
        x: The stations, in metres or as frames such as "#44". By default there are 41 along the ship.
        wave: "hogging" for a wave with its crest amidships, or "sagging" for one with its trough there.
        wave_height: The height of the wave, in metres. By default it is a twentieth of the wave's length.
        wave_length: The length of the wave, in metres. By default it is the length between perpendiculars.
        wave_shape: The profile of the wave, "trochoid" or "sine".

    Raises:
        EquilibriumError: The ship cannot float the condition, or finds no equilibrium on the wave.
    """
    require_a_ship(ship)
    load, hull = load_of(ship, condition), ship.envelope
    sea = wave_along(ship.hull, wave, wave_height, wave_length, wave_shape)
    breaks = [x for weight in load.weights for x in (_spread(weight) or weight.cog[:1])]
    aft, fore = min([hull.bounds[0, 0], *breaks]), max([hull.bounds[1, 0], *breaks])
    asked = np.linspace(aft, fore, DEFAULT_STATIONS) if x is None else ship.x(x)
    if len(asked) > MOST_STATIONS:
        raise InputError(
            f"The table would have {len(asked)} stations, and the limit is {MOST_STATIONS}. Take larger steps."
        )
    hair, inside = HAIR * hull.lpp, np.clip(asked, aft - 1, fore + 1)
    marks = np.concatenate([inside, breaks, *(liquid.space.bounds[:, 0] for liquid in load.liquids)])
    stations = np.unique([*np.linspace(aft, fore, INTERVALS + 1), *marks, *(marks - hair), *(marks + hair)])
    stations = stations[(np.diff(stations, prepend=-np.inf) > 1e-3 * hair) | np.isin(stations, marks)]
    surface = sea.rise(stations) if sea else np.zeros(len(stations))
    poise = _poised(ship, load, stations, surface)

    # Lever arms are horizontal and measured to mid-depth, so shear force and bending moment return to zero at the bow
    # at any trim.
    net, axis = poise.weight - poise.buoyancy, hull.bounds[:, 2].mean()
    shear, moment = net[0], net[0] * stations - net[1] + poise.slope * (net[0] * axis - net[2])
    points = sum((w.mass * (stations >= w.cog[0]) for w in load.weights if not w.extent), np.zeros(len(stations)))
    spread = [poise.weight[0] - points, poise.buoyancy[0]]

    def per_metre(at: Floats) -> list[Floats]:
        low, high = np.where(at < aft + hair / 2, at, at - hair), np.where(at > fore - hair / 2, at, at + hair)
        return [(np.interp(high, stations, mass) - np.interp(low, stations, mass)) / (high - low) for mass in spread]

    weight, buoyancy = per_metre(inside)
    sheared, bent, level = np.abs(shear).argmax(), np.abs(moment).argmax(), poise.water[0] - surface[0]
    return StrengthCurves(
        name=ship.name,
        findings=(
            *ship.findings,
            *load.findings,
            *_on_the_weights(load),
            *on_the_heel(Afloat(ship, load)),
            *_on_caps(ship, stations, poise.water),
        ),
        condition=load.name,
        displacement=load.mass,
        draft_aft=float(level + poise.slope * (hull.ap - stations[0])),
        draft_fwd=float(level + poise.slope * (hull.fp - stations[0])),
        wave=sea.kind if sea else None,
        wave_height=sea.height if sea else np.nan,
        wave_length=sea.length if sea else np.nan,
        max_shear=float(shear[sheared]),
        max_shear_x=float(stations[sheared]),
        max_moment=float(moment[bent]),
        max_moment_x=float(stations[bent]),
        **frozen(x=asked, weight=weight, buoyancy=buoyancy),
        **frozen(shear=np.interp(inside, stations, shear), moment=np.interp(inside, stations, moment)),
        fine_curves=np.array([stations, *per_metre(stations), shear, moment, points]),
    )


def _spread(weight: Weight) -> tuple[float, float] | None:
    """The range of x over which a weight is spread, or None for a point load."""
    return None if weight.extent is None else spread_over(*weight.extent, weight.cog[0])


def _weights_aft(weights: tuple[Weight, ...], stations: Floats) -> Floats:
    sums = np.zeros((3, len(stations)))
    for weight in weights:
        x, _, z = weight.cog
        if extent := _spread(weight):
            length = extent[1] - extent[0]
            run, lean = np.clip((stations - extent[0]) / length, 0, 1), 6 * (2 * (x - extent[0]) / length - 1)
            share = run + lean * run * (run - 1) / 2
            arm = extent[0] * share + length * run**2 * (1 / 2 + lean * (run / 3 - 1 / 4))
        else:
            share = (stations >= x).astype(float)
            arm = np.multiply(share, x)
        sums += weight.mass * np.array([share, arm, share * z])
    return sums


def _aft_of(sums: Floats) -> Floats:
    return np.cumsum(np.vstack([np.zeros(3), sums[:, : MOMENT_Z + 1]]), axis=0).T


def _from_above(ship: Ship, body: Hull | Space) -> Floats:
    return ship.inner.built(("from above", body), lambda: seen_from_above(body.vertices.take(body.faces, axis=0)))


def _poised(ship: Ship, load: Load, stations: Floats, surface: Floats) -> _Poise:
    """The ship poised on the water's surface, by Newton's method in sinkage and trim from the position in still water.

    The liquids stay level.
    """
    true = replace(
        load,
        weights=tuple(weight.model_copy(update={"fsm": 0.0}) for weight in load.weights),
        liquids=tuple(Liquid(liquid.space, liquid.share, liquid.density) for liquid in load.liquids),
    )
    hull, start = ship.envelope, Afloat(ship, true).floating(0)
    level, slope, depth = start.height / np.cos(start.pitch), np.tan(start.pitch), np.ptp(hull.bounds[:, 2])
    shell, tanks = _from_above(ship, hull), [_from_above(ship, liquid.space) for liquid in load.liquids]
    solid = _weights_aft(load.weights, stations)
    for _ in range(MOST_STEPS):
        weight, pitch = solid.copy(), np.arctan(slope)
        for liquid, corners in zip(load.liquids, tanks, strict=True):
            top = liquid.space.inner.height_at(liquid.share, Attitude(0, pitch)) / np.cos(pitch) + slope * stations
            top = top if liquid.share < 1 else np.full(len(stations), liquid.space.bounds[1, 2] + 1)
            weight += liquid.weight * _aft_of(strips(corners, stations, top))
        water = level + slope * stations + surface
        sums = load.density * strips(shell, stations, water)
        buoyancy, total = _aft_of(sums), sums.sum(axis=0)
        mass, about_x, about_z = weight[:, -1] - buoyancy[:, -1]
        turning = about_x + slope * about_z
        if max(abs(mass), abs(turning - mass * hull.midship) / hull.lpp) <= RESIDUAL * load.mass:
            return _Poise(water, float(slope), weight, buoyancy)
        rates = [[total[AREA], total[AREA_X]], [total[AREA_X], total[AREA_XX] - about_z]]
        if not total[AREA] > 0:
            break
        step = np.linalg.solve(rates, [mass, turning])
        step /= max(1, 8 * np.abs(step[0] + step[1] * stations[[0, -1]]).max() / depth)
        level, slope = level + step[0], slope + step[1]
    raise EquilibriumError(f'{ship.name} found no equilibrium on the wave in "{load.name}". Give a lower wave.')


def _on_the_weights(load: Load) -> list[Finding]:
    findings = []
    if points := [w.name for w in load.weights if not w.extent and abs(w.mass) > HEAVY * load.mass]:
        message = (
            f"The weight of {fold(points)} acts at one point, which distorts the shear force and the bending moment. "
            "Give each large weight its extent along the ship."
        )
        findings.append(Finding("point-load", "warning", message))
    if short := [w.name for w in load.weights if w.extent and not np.allclose(_spread(w) or (), w.extent)]:
        message = (
            f"The centre of {fold(short)} is outside the middle third of its extent, so the weight is spread as a "
            "triangle over a part of that extent."
        )
        findings.append(Finding("spread", "note", message))
    return findings


def _on_caps(ship: Ship, stations: Floats, water: Floats) -> list[Finding]:
    return [
        Finding("cap-immersed", "warning", f"{cap.name} is under water. {cap.remedy}")
        for cap in ship.envelope.provenance.repairs.caps
        if clearance_over(cap.edge, stations, water) < -AWASH * ship.hull.lpp
    ]
