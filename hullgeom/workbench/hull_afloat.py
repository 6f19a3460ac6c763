"""The results that the sliders of a bare hull ask for, and the commands that give the same."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import hullgeom
from hullgeom.buoyancy.hydrostatics import Hydrostatics
from hullgeom.core.errors import InputError
from hullgeom.geometry.hull import Hull, hull_of, in_water
from hullgeom.ship.model import Ship
from hullgeom.stability.levers import GzCurve
from hullgeom.workbench.command_lines import as_typed, command_line
from hullgeom.workbench.open_file import OpenFile

HEELS, HEELS_AS_TYPED = range(-90, 91, 3), "--heel=-90:90:3"
# What one result hands to the next is rounded to so many figures, so that a command can give just the same.
FIGURES = 8
# A coordinate below this share of the length is rounding noise.
NOISE = 1e-10
# A slider has at least so many steps over the depth. Near 90° of heel a draft means little.
STEPS, MOST_HEEL, ON_ITS_SIDE = 200, 80.0, 90.0


class Sliders(NamedTuple):
    """The draft and the trim at which the hull floats upright, its heel, the height of G, and the water's density."""

    draft: float
    trim: float
    heel: float
    kg: float
    density: float


class HeeledHull(NamedTuple):
    """The hydrostatics upright and heeled, and the levers as a curve and at that heel."""

    upright: Hydrostatics
    heeled: Hydrostatics
    curve: GzCurve
    lever: float


def spans_of(model: Hull | Ship) -> dict[str, tuple[float, float, float]]:
    """The least and the greatest value of each slider, and its step."""
    keel, top = hull_of(model).bounds[:, 2].tolist()
    step = 10.0 ** math.floor(math.log10((top - keel) / STEPS))

    def stepped(value: float) -> float:
        return _rounded(step * round(value / step))

    return {
        "draft": (stepped(keel + step), stepped(top - step), step),
        "trim": (-stepped((top - keel) / 2), stepped((top - keel) / 2), step),
        "heel": (-MOST_HEEL, MOST_HEEL, 0.5),
        "kg": (stepped(keel), stepped(top + (top - keel) / 4), step),
    }


def sliders_of(settings: Mapping[str, Any], model: Hull | Ship) -> Sliders:
    """The sliders as they were left for a hull of this size, or else as they start."""
    spans = spans_of(model)
    if settings.get("spans") == spans:
        return Sliders(*settings["sliders"])
    (low, high, step), (_, density) = spans["draft"], in_water(model)
    middle = _rounded(10 * step * round((low + high) / (20 * step)))
    summer = None if isinstance(model, Hull) else model.inner.tables.summer_draft
    return Sliders(summer or middle, 0.0, 0.0, middle, density)


def floated(model: Hull | Ship, sliders: Sliders) -> HeeledHull:
    """The hull floats upright with G over B, and is then heeled at that displacement, free to trim."""
    draft, trim, heel, kg, density = sliders
    if abs(heel) >= ON_ITS_SIDE:
        raise InputError(f"At a heel of {heel:g}° the draft is not defined. Give a heel of less than {ON_ITS_SIDE:g}°.")
    upright = hullgeom.hydrostatics(model, draft, trim=trim, density=density)
    load = hullgeom.gz_curve(model, draft=draft, kg=kg, trim=trim, heels=0, density=density)
    length = upright.fp - upright.ap
    displacement, cog = _rounded(load.displacement), [_rounded(value, length) for value in load.cog]
    curve = hullgeom.gz_curve(model, displacement=displacement, cog=cog, heels=HEELS, density=density)
    there = hullgeom.gz_curve(model, displacement=displacement, cog=cog, heels=heel, density=density)
    heeled = upright
    if heel:
        draft, trim = _rounded(there.draft[0], length), _rounded(there.trim[0], length)
        heeled = hullgeom.hydrostatics(model, draft, trim=trim, heel=heel, density=density)
    return HeeledHull(upright, heeled, curve, float(there.gz[0]))


def _rounded(value: float, size: float = 0.0) -> float:
    return 0.0 if abs(value) < NOISE * size else float(f"{value:.{FIGURES}g}")


def commands_for(opened: OpenFile, found: HeeledHull, usual_density: float) -> list[str]:
    """The commands for the hydrostatics and the levers."""
    curve = found.curve
    water = [] if curve.density == usual_density else [f"--density={as_typed(curve.density)}"]
    lines = []
    for table in dict.fromkeys((found.upright, found.heeled)):
        values = {"draft": table.draft, "trim": table.trim, "heel": table.heel}
        words = [f"--{name}={as_typed(float(value))}" for name, value in values.items() if value or name == "draft"]
        lines.append(command_line(opened, "hydrostatics", *words, *water))
    load = [f"--displacement={as_typed(curve.displacement)}", f"--cog={as_typed(curve.cog)}"]
    return [*lines, command_line(opened, "gz", *load, HEELS_AS_TYPED, *water)]
