"""Read NAPA's curve definitions. The syntax was inferred from one published example, without a manual."""

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.napa.definitions import Definitions, SideCondition
from hullgeom.converters.napa.dependencies import curves_of_the_hull
from hullgeom.converters.napa.napa_statements import definitions_of
from hullgeom.converters.napa.resolving import CurveResolver, ResolvedCurve, X, Y, Z
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold, near
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.wireframe.net_edges import NEAR_MISS, SAME_NODE, CurveNet, NetCurve
from hullgeom.geometry.wireframe.net_sections import lines_through


def read_napa(name: str, text: str, axes: FileAxes) -> GivenLines:
    """The sections and the profile of the surface through the curves that a text defines."""
    if axes.rotation[Z, Z] != 1 or not axes.rotation[X, X]:
        raise InputError(
            f"{name} holds NAPA's definitions, which have x along the ship and z up. "
            "Leave out --up, and give --forward only as x or -x."
        )
    found = definitions_of(name, text)
    in_the_net, in_order = curves_of_the_hull(found)
    resolver = CurveResolver(found)
    for curve in in_order:
        resolver.add(curve)
    curves = [resolver.curves[curve] for curve in in_the_net]
    net, on_flats = _net(found, curves, axes)
    lines, findings, check = lines_through(net)
    findings = [*found.findings, *resolver.findings(), *on_flats, *findings, *_open_ends(net)]
    return GivenLines(list(lines.sections), tuple(findings), lines.stem, lines.stern, check=check)


def _net(found: Definitions, curves: list[ResolvedCurve], axes: FileAxes) -> tuple[CurveNet, list[Finding]]:
    """The curves on the port side of the ship's axes, kept within the centreplane and the flats."""
    unit = axes.unit or 1.0
    breadths = axes.apply(np.concatenate([curve.given for curve in curves]), unit)[:, Y]
    side = np.array([1, 1 if breadths.max() >= -breadths.min() else -1, 1])

    def in_the_ship(points: Floats) -> Floats:
        moved: Floats = axes.apply(points, unit) * side + 0.0
        return moved

    free = [
        NetCurve(
            f"{curve.definition.name} (line {curve.definition.line})",
            in_the_ship(curve.line),
            in_the_ship(curve.given),
            is_knuckle=curve.definition.condition is SideCondition.KNUCKLE,
            ends_the_parallel_body=curve.definition.condition is SideCondition.PARALLEL_BODY,
        )
        for curve in curves
    ]
    size = CurveNet.of(found.file, free).size
    low, high, beyond = _bounds(curves, free, size)
    kept, moves = [], []
    for curve, placed in zip(curves, free, strict=True):
        if placed.given[:, Y].min() < -SAME_NODE * size:
            raise found.error(
                curve.definition.line,
                f"{curve.definition.name} has the point {near(curve.given[placed.given[:, Y].argmin()])} on the other "
                "side of the centreplane. Give one side of the hull only, and check the signs.",
            )
        kept.append(placed._replace(line=placed.line.clip(low, high), given=placed.given.clip(low, high)))
        swings = np.linalg.norm(kept[-1].line - placed.line, axis=1)
        if swings.max() > SAME_NODE * size:
            moves.append((float(swings.max()), placed.label, near(placed.line[swings.argmax()])))
    return CurveNet.of(found.file, kept), [*beyond, *_overshoots(moves, size)]


def _bounds(curves: list[ResolvedCurve], placed: list[NetCurve], size: float) -> tuple[Floats, Floats, list[Finding]]:
    """The box that the centreplane and the flats leave to the curves. A flat that a given point passes is no bound."""
    low, high, findings = np.array([-np.inf, 0, -np.inf]), np.full(3, np.inf), []
    for axis, sense, called in ((Z, -1, "bottom"), (Y, 1, "side")):
        levels = [
            sense * float(in_the_ship.line[0, axis])
            for curve, in_the_ship in zip(curves, placed, strict=True)
            if curve.definition.condition is SideCondition.FLAT and curve.location.axis == axis
        ]
        level = max(levels, default=np.inf)
        furthest = {curve.label: curve.given[(sense * curve.given[:, axis]).argmax()] for curve in placed}
        if beyond := [
            f"{label} at {near(at)}" for label, at in furthest.items() if sense * at[axis] > level + SAME_NODE * size
        ]:
            message = (
                f"Curves have points beyond the flat of {called}, which is at {'xyz'[axis]} = {sense * level + 0:g} m: "
                f"{fold(beyond)}. The hull follows them. If that was not meant, look for a mistyped number."
            )
            findings.append(Finding("curve-overshoot", "warning", message))
        else:
            (high if sense > 0 else low)[axis] = sense * level
    return low, high, findings


def _overshoots(moves: list[tuple[float, str, str]], size: float) -> list[Finding]:
    if not moves:
        return []
    places = (f"{label} by {1000 * move:.0f} mm near {place}" for move, label, place in sorted(moves, reverse=True))
    message = (
        "Between their given points, some curves overshoot the centreplane, the flat of side or the flat of bottom, "
        f"and were moved back onto it: {fold(places, separator='; ')}. To avoid that, add a point or a tangent there."
    )
    return [Finding("curve-overshoot", "warning" if max(moves)[0] > NEAR_MISS * size else "note", message)]


def _open_ends(net: CurveNet) -> list[Finding]:
    """A warning if the net stops at an end of the parallel body, as that of a forebody alone does."""
    ends = [
        curve.label
        for curve in net.curves
        for x in (net.low[X], net.high[X])
        if curve.ends_the_parallel_body and np.abs(curve.line[:, X] - x).max() <= SAME_NODE * net.size
    ]
    if not ends:
        return []
    message = (
        f"The surface stops at {fold(ends)}, where a parallel body should go on (SC M), and was closed flat there. "
        "If this is only a part of the ship, add the other surfaces; the file may be cut off."
    )
    return [Finding("part-of-hull", "warning", message)]
