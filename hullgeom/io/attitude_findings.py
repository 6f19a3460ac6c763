"""The finding on a hull that does not lie in hullgeom's axes, with the options that put it there.

Those options take the place of any that were given, so they hold the whole turn from the file's axes.
"""

import math
from dataclasses import replace

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes, axis_name
from hullgeom.geometry.closed_model import ClosedModel, MadeOf
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import bounds_of
from hullgeom.geometry.own_axes import AS_GIVEN, CENTRED, LEAST_YAW, NEARLY_SQUARE, OFF_CENTRE, OwnAxes, is_tall
from hullgeom.geometry.symmetry import Bulk

# An angle is advised to so many decimals of a degree, and a place to so many figures of the hull's breadth.
YAW_DECIMALS, ORIGIN_FIGURES = 2, 5


def on_the_attitude(hull: Hull, bulk: Bulk, own: OwnAxes, model: ClosedModel, options: LoadOptions) -> list[Finding]:
    """A warning if the hull's own axes are not the given ones, or a note if it was let stand as a spar."""
    options = replace(options, up=options.up or model.up or "z")
    if np.array_equal(own.axes, AS_GIVEN):
        if model.source != MadeOf.FACES or not is_tall(bulk, AS_GIVEN):
            return []
        message = (
            "The body is far deeper than it is long, as a spar is. If it is a hull that stands on end, "
            "give the file's axes that point to its bow and upward with --forward and --up."
        )
        return [Finding("on-end", "note", message)]
    code, faults = _faults(own)
    if model.source in (
        MadeOf.SHEET,
        MadeOf.TURNED_CURVES,
    ):  # Its reader chose the axes, so no option just reverses them.
        message = f"The hull {faults}. Use `check --plot` to see how the drawing was read."
        return [Finding(code, "warning", message)] if code == "upside-down" else []

    turned = _turned(options, own.axes, may_yaw=model.source == MadeOf.FACES)
    before, breadth = FileAxes.of(options), bulk.extents(own.axes)[1]
    origin = origin_option(_origin_after(hull, bulk, own, before, FileAxes.of(turned)), breadth)
    advice = _options_that_differ(turned, options)
    if origin != origin_option(before.origin, breadth):
        if model.source != MadeOf.TABLE or own.axes[0, 0] > 0:
            advice += f" {origin}"
        else:  # Numbered stations stay between the perpendiculars when they are reversed.
            advice += f", and {origin} unless its stations are numbered"
    return [Finding(code, "warning", f"The hull {faults}. If so, give {advice}.{_unknown_senses(own)}")]


def origin_option(origin: Floats, breadth: float) -> str:
    """The option that sets an origin, rounded as suits a hull of some breadth."""
    decimals = ORIGIN_FIGURES - math.ceil(math.log10(breadth))
    return _option("origin", ",".join(f"{round(value, decimals) + 0.0:.12g}" for value in origin.tolist()))


def _option(name: str, value: str) -> str:
    return f"--{name}{'=' if value.startswith('-') else ' '}{value}"


def _faults(own: OwnAxes) -> tuple[str, str]:
    """The code of the first fault, and all of them in words."""
    ahead, port, up = own.axes
    heading = abs(math.degrees(math.atan2(ahead[1], ahead[0])))
    faults = []
    if not up[2]:
        if abs(ahead[2]) > abs(port[2]):
            return "units", "is longest along z, so it seems to stand on end"
        return "units", "is symmetric about a horizontal plane, so it seems to lie on its side"
    if up[2] < 0:
        faults.append(("upside-down", "narrows upward, so it looks upside down"))
    if heading == 90:
        faults.append(("units", "is longest along y, so it seems to lie across the axes"))
    elif heading == 180:
        faults.append(("backward", "has the shape of a stern at its forward end, so its bow seems to point aft"))
    elif heading:
        line = "centreplane" if own.view.is_symmetric else "length"
        faults.append(("askew", f"has its {line} at {min(heading, 180 - heading):.2f}° to x, so it seems to lie askew"))
    return faults[0][0], ", and it ".join(words for _, words in faults)


def _unknown_senses(own: OwnAxes) -> str:
    """The sentence on what the advice had to guess."""
    unknown = []
    if not (own.shows_its_bow or abs(own.axes[0, 0]) > math.cos(math.radians(NEARLY_SQUARE))):
        unknown.append("which end is the bow")
    if not (own.shows_its_keel or own.axes[2, 2]):
        unknown.append("which side is the keel")
    return f" Its shape does not show {' or '.join(unknown)}, so look at it with `check --plot`." if unknown else ""


def _turned(options: LoadOptions, axes: Floats, *, may_yaw: bool) -> LoadOptions:
    """The options that turn the file into some axes. A yaw that was given is corrected, and not replaced by an axis."""
    ahead, _, up = axes @ FileAxes.of(options).rotation

    def with_forward(forward: str) -> LoadOptions:
        square = replace(options, forward=forward, up=axis_name(up), yaw=0.0)
        along, across, _ = FileAxes.of(square).rotation @ ahead
        yaw = -math.degrees(math.atan2(across, along))
        quarters = 90.0 * round(yaw / 90)
        return replace(square, yaw=quarters + 0.0 if abs(yaw - quarters) < LEAST_YAW else round(yaw, YAW_DECIMALS))

    nearest, given = with_forward(axis_name(ahead)), FileAxes.of(replace(options, yaw=0.0)).rotation[0]
    keeps_forward = may_yaw and (options.yaw or nearest.yaw) and abs(given @ up) < CENTRED
    return with_forward(options.forward) if keeps_forward else nearest


def _options_that_differ(turned: LoadOptions, options: LoadOptions) -> str:
    (ahead, _, up), (given_ahead, _, given_up) = (FileAxes.of(replace(o, yaw=0.0)).rotation for o in (turned, options))
    advice = []
    if not np.array_equal(ahead, given_ahead):
        advice.append(_option("forward", axis_name(ahead)))
    if not np.array_equal(up, given_up):
        advice.append(_option("up", axis_name(up)))
    if turned.yaw != options.yaw:
        advice.append(_option("yaw", f"{turned.yaw:g}"))
    return " ".join(advice)


def _origin_after(hull: Hull, bulk: Bulk, own: OwnAxes, before: FileAxes, after: FileAxes) -> Floats:
    """The origin for the turned hull. It stays at the same point of the hull as far as that still makes sense."""
    turn = after.rotation @ before.rotation.T
    (aft, _, keel), (fore, _, top) = bounds_of(hull.vertices @ turn.T)
    shift = np.zeros(3)
    if hull.has_perpendiculars and abs(hull.midship - (aft + fore) / 2) > OFF_CENTRE * (fore - aft):
        # A hull that is turned end for end exchanges its perpendiculars.
        shift[0] = -2 * hull.midship if own.axes[0, 0] == -1 else aft - hull.ap
    if own.view.is_symmetric:
        shift[1] = (turn @ bulk.centre)[1] + own.view.centreplane
    if own.axes[2, 2] != 1 and (keel > 0 or top < OFF_CENTRE * (top - keel)):
        shift[2] = keel
    origin: Floats = turn @ before.origin + np.where(np.abs(shift) > CENTRED * bulk.extents(own.axes)[1], shift, 0)
    return origin
