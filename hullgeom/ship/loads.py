"""What is aboard in a loading condition."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.core.lazy import lazy
from hullgeom.ship.grain import Grain, grain_in
from hullgeom.ship.icing import Ice, ice_on, upright_water
from hullgeom.ship.model import Ship
from hullgeom.ship.overlaps import on_filled
from hullgeom.ship.plates import pieces_of, weights_of
from hullgeom.ship.schema.conditions import Fill, FreeSurface, Weight
from hullgeom.ship.schema.shapes import Windage
from hullgeom.ship.slips import on_weights
from hullgeom.ship.source import KeyPath
from hullgeom.ship.spaces import FILM, UPRIGHT, Attitude, Space
from hullgeom.ship.tanks import OVER_THE_TOP
from hullgeom.ship.validation import matching

# IS Code 2008, B 3.1.2: from this share on, a tank is nominally full.
NOMINALLY_FULL = 0.98
# By the same clause, a nominally full cargo tank's surface is taken at this heel.
CARGO_HEEL = math.radians(5)
# A mass or a volume may exceed the tank's by this share, as a rounded capacity does.
OVERFULL = 1e-3
# IS Code 2008, B 6.3.2: by region, from half to twice the standard allowance for ice is asked, and in one more.
USUAL_ICING = 0.5, 2.0
LIGHTSHIP = re.compile(r"light.?(ship|weight)( weight)?|lwt", re.I)


@dataclass(frozen=True, eq=False)
class Liquid:
    """The share of a space that is filled, with a liquid of some density.

    Attributes:
        is_full_cargo: It is corrected as a cargo tank at 98 %: that much of it shifts, and for GM its surface is
            taken at 5° of heel.
    """

    space: Space
    share: float
    density: float
    free_surface: FreeSurface = "shift"
    stated_fsm: float | None = None
    is_full_cargo: bool = False

    @property
    def weight(self) -> float:
        """The tonnes in each cubic metre of the moulded space."""
        return self.density * self.space.net

    @property
    def mass(self) -> float:
        """The mass of the liquid, in tonnes."""
        return self.share * self.space.volume * self.weight

    @property
    def shifts(self) -> bool:
        """Whether the liquid is to stay level as the ship moves."""
        return self.is_full_cargo or (self.free_surface == "shift" and self.share < 1 and self.stated_fsm is None)

    @lazy
    def shifting_part(self) -> "Liquid":
        """The part of a shifting liquid that does shift."""
        return replace(self, share=NOMINALLY_FULL) if self.is_full_cargo and self.share > NOMINALLY_FULL else self

    @lazy
    def level(self) -> float:
        """The z of the liquid's surface, upright and on an even keel."""
        return self.space.inner.height_at(self.share) if self.share < 1 else float(self.space.bounds[1, 2])

    @lazy
    def centre(self) -> Floats:
        """The liquid's centre, upright and on an even keel."""
        if self.share == 1:
            return self.space.centre
        below = self.space.inner.below([self.level])
        centre: Floats = below.moment[0] / below.volume[0]
        return centre

    @lazy
    def fsm(self) -> float:
        """The liquid's free-surface moment on an even keel, in t·m. G rises by that unless the liquid shifts."""
        if self.stated_fsm is not None:
            return self.stated_fsm
        if self.is_full_cargo:
            return self.full_cargo_moment(UPRIGHT)
        if self.share == 1 or (self.free_surface == "moment" and self.share >= NOMINALLY_FULL - FILM):
            return 0.0
        if self.free_surface == "maximum":
            return self.space.inner.greatest_inertia * self.weight
        return self.surface_moment(UPRIGHT)

    def full_cargo_moment(self, upright: Attitude) -> float:
        """A full cargo's free-surface moment for GM.

        With the method `shift`, it is no less than that of the real surface.
        """
        return max(self._heeled_moment, self.surface_moment(upright)) if self._is_real else self._heeled_moment

    def upright_excess(self, upright: Attitude) -> float:
        """The amount by which the free-surface moment of a full cargo's shifting part exceeds the one for GM."""
        shifting = self.shifting_part.surface_moment(upright)
        if self._is_real and self.shifting_part is self:  # The two surfaces are one, so it is found once.
            return min(shifting - self._heeled_moment, 0.0)
        return shifting - self.full_cargo_moment(upright)

    @property
    def _is_real(self) -> bool:
        return self.free_surface == "shift" and self.share < 1

    @lazy
    def _heeled_moment(self) -> float:
        return max(self.shifting_part.surface_moment(Attitude(heel)) for heel in (CARGO_HEEL, -CARGO_HEEL))

    def surface_moment(self, attitude: Attitude) -> float:
        """The inertia of the liquid's surface in heel, times its weight, in t·m."""
        level = self.space.inner.height_at(self.share, attitude)
        return float(self.space.inner.below([level], attitude).inertia[0]) * self.weight


@dataclass(frozen=True, eq=False)
class Load:
    """The weights and the liquids aboard, and the density of the sea.

    Attributes:
        grain, ice: Their masses are among the weights, and so they stay aboard after a damage.
        timber, in_port, form_factor: As the condition gives them.
        is_trial: It is no condition, but a loading that is made up for a draft, as for a limiting KG.
        is_bare: It is the trial with empty tanks.
    """

    name: str
    density: float
    weights: tuple[Weight, ...]
    liquids: tuple[Liquid, ...] = ()
    windage: tuple[Windage, ...] = ()
    findings: tuple[Finding, ...] = ()
    grain: tuple[Grain, ...] = ()
    ice: Ice | None = None
    timber: bool = False
    in_port: bool = False
    form_factor: float | None = None
    is_trial: bool = False
    is_bare: bool = False

    @lazy
    def solid(self) -> tuple[float, Floats, float]:
        """The mass, the moment and the free-surface moment of the weights."""
        masses, centres = np.array([w.mass for w in self.weights]), np.reshape([w.cog for w in self.weights], (-1, 3))
        return float(masses.sum()), masses @ centres, sum(weight.fsm for weight in self.weights)

    @lazy
    def held(self) -> tuple[float, Floats, float]:
        """The mass, the moment and the free-surface moment of all that does not shift."""
        mass, moment, fsm = self.solid
        for liquid in self.liquids:
            if not liquid.shifts:
                mass, moment, fsm = mass + liquid.mass, moment + liquid.mass * liquid.centre, fsm + liquid.fsm
            elif (part := liquid.shifting_part) is not liquid:
                mass += liquid.mass - part.mass
                moment = moment + liquid.mass * liquid.centre - part.mass * part.centre
        return mass, moment, fsm

    @property
    def mass(self) -> float:
        """The displacement, in tonnes."""
        return self.solid[0] + sum(liquid.mass for liquid in self.liquids)

    def grain_moment(self, side: int) -> float:
        """The heeling moment of all the grain in t·m, to starboard (1) or to port (-1)."""
        return sum(grain.heeling_moment(side) for grain in self.grain)


def load_of(ship: Ship, condition: str | None) -> Load:
    """The load of a condition by its name, which may be left out if there is only one."""
    number = ship.inner.number_of("condition", condition, ship.conditions)
    return ship.inner.once(("load", number), lambda: _load(ship, number))


def fill_keys(fill: Iterable[str], spaces: Collection[str]) -> dict[str, str]:
    """For each filled space, the key of `fill` that holds for it: its own name, or else the last pattern that fits."""
    return {name: key for key in sorted(fill, key=lambda key: key in spaces) for name in matching(key, spaces)}


def _load(ship: Ship, number: int) -> Load:
    table, path = ship.inner.tables.conditions[number], ("conditions", number)
    keys = fill_keys(table.fill, ship.inner.space_numbers)
    filled = [
        _liquid(ship, (*path, "fill", key), name, table.fill[key], table.free_surface) for name, key in keys.items()
    ]
    liquids = tuple(liquid for liquid in filled if liquid.share)
    weights = (*ship.inner.tables.lightship.weights, *table.weights)
    weights += tuple(_moment_alone(liquid) for liquid in filled if liquid.stated_fsm and not liquid.share)
    has_plates = ship.inner.tables.lightship.plates or table.plates
    findings: list[Finding] = []
    if has_plates:
        weights += tuple(weights_of(ship))
        findings += pieces_of(ship)[1]
    findings += [
        *ship.inner.findings.get(("lightship",), ()),
        *ship.inner.findings.get(path, ()),
        *on_weights(ship.envelope, weights),
    ]
    grain = _grain(ship, number, liquids)
    weights += tuple(weight for part in grain for weight in part.weights)
    used = [*(liquid.space for liquid in liquids), *(part.hold for part in grain)]
    findings += [finding for space in used for finding in space.findings]
    findings += on_filled(ship, table.name, used)
    spaces = (liquid.space for liquid in liquids)
    if bare := [s.name for s in spaces if s.inner.table.density is None and table.fill[keys[s.name]].density is None]:
        message = f"The liquid in {fold(bare)} has no density, and was taken for sea water. Give the space its density."
        findings.append(Finding("density", "warning", message))
    percents = [(key, fill.percent) for fills in (table.fill, table.grain) for key, fill in fills.items()]
    if traces := [key for key, percent in percents if 0 < (percent or 0) <= 1]:
        message = (
            f'In "{table.name}" the fill of {fold(traces)} is 1 % or less. Fills are in per cent, so give 50 for a '
            "half-full tank, and not 0.5."
        )
        findings.append(Finding("fill", "warning", message))
    has_lightship = ship.inner.tables.lightship.weights or ship.inner.tables.lightship.plates
    if has_lightship and (again := [weight.name for weight in table.weights if LIGHTSHIP.fullmatch(weight.name)]):
        message = (
            f'"{table.name}" lists "{again[0]}", and the weights under [lightship] are added as well. The lightship '
            "may count twice: if so, delete one of the two."
        )
        findings.append(Finding("weights", "warning", message))
    load = Load(table.name, table.density or ship.density, weights, liquids, table.windage, tuple(findings))
    load = replace(load, grain=grain, timber=table.timber, in_port=table.in_port, form_factor=table.form_factor)
    if load.mass <= 0:
        raise ship.inner.source.error(
            path, f"the condition weighs {load.mass:g} t. Give it weights, or give the ship a [lightship]."
        )
    return _iced(ship, load, table.icing) if table.icing else load


def _grain(ship: Ship, number: int, liquids: Iterable[Liquid]) -> tuple[Grain, ...]:
    tables, tanks, found = ship.inner.tables.conditions[number].grain, {liquid.space.name for liquid in liquids}, []
    for name, key in fill_keys(tables, ship.inner.space_numbers).items():
        path = ("conditions", number, "grain", key)
        if (grain := grain_in(ship, path, name, tables[key])).share:
            if name in tanks:
                raise ship.inner.source.error(
                    path, f"{name} holds both grain and a liquid. Remove it from fill or from grain."
                )
            found.append(grain)
    return tuple(found)


def _iced(ship: Ship, load: Load, factor: float) -> Load:
    """The load with ice on all that is above the water before the ice forms."""
    moment = load.solid[1] + sum(liquid.mass * liquid.centre for liquid in load.liquids)
    ice = ice_on(ship, factor, load.windage, upright_water(ship, load.density, load.mass, moment))
    findings = load.findings
    if not USUAL_ICING[0] <= factor <= USUAL_ICING[1]:
        message = (
            f'In "{load.name}" the ice is {factor:g} times the standard allowance, and the IS Code usually asks for '
            f"{USUAL_ICING[0]:g} to {USUAL_ICING[1]:g} times. The key icing is a factor on that allowance, not a load "
            "in kg/m²."
        )
        findings += (Finding("rule-range", "warning", message),)
    return replace(load, weights=(*load.weights, *ice.weights), ice=ice, findings=findings)


def _moment_alone(empty: Liquid) -> Weight:
    """The stated free-surface moment of an empty tank, as a weight of no mass."""
    return Weight(name=empty.space.name, mass=0.0, cog=tuple(empty.space.centre.tolist()), fsm=empty.fsm)


def share_of(ship: Ship, path: KeyPath, space: Space, fill: Fill, density: float) -> float:
    """The share of a tank that a fill stands for. A mass or a volume may pass 1 by a rounding."""
    if fill.percent is not None:
        return fill.percent / 100
    if fill.mass is not None or fill.volume is not None:
        capacity = space.volume * space.net
        if (share := (fill.volume or (fill.mass or 0) / density) / capacity) > 1 + OVERFULL:
            message = (
                f"{space.name} holds {capacity:.6g} m³, or {capacity * density:.6g} t, and the fill is more than that. "
                "Reduce the mass or the volume."
            )
            raise ship.inner.source.error(path, message)
        return share
    depth, attitude = float(space.inner.marks[-1]), Attitude.of(fill.heel, fill.trim, ship.hull.lpp)
    sounding = depth - (fill.ullage or 0) if fill.sounding is None else fill.sounding
    if not -OVER_THE_TOP <= sounding <= depth + OVER_THE_TOP:
        raise ship.inner.source.error(
            path,
            f"{space.name} has a sounding depth of {depth:.4f} m. Give a sounding or an ullage from 0 to that depth.",
        )
    level = space.inner.heights_of(np.array([sounding]), attitude)
    return float(space.inner.below(level, attitude).volume[0]) / space.volume


def _liquid(ship: Ship, path: KeyPath, name: str, fill: Fill, method: FreeSurface) -> Liquid:
    space = ship.inner.space(name)
    density = fill.density or space.density
    if (share := share_of(ship, path, space, fill, density)) > 1:  # The mass stays as given.
        density *= share
    share, method = 0.0 if share < FILM else 1.0 if share > 1 - FILM else share, fill.free_surface or method
    has_its_moment = fill.fsm is not None or (method == "maximum" and share < 1)
    is_full_cargo = space.inner.table.cargo and share >= NOMINALLY_FULL - FILM and not has_its_moment
    return Liquid(space, share, density, method, fill.fsm, is_full_cargo)
