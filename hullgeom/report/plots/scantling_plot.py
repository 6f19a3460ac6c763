"""The midship section, with each plate and each longitudinal coloured by its margin."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hullgeom.core.arrays import Floats
from hullgeom.report.plots.page_style import BLUE, GREEN, RED
from hullgeom.rules.criterion import Status
from hullgeom.rules.structure.member_checks import StrakeCheck
from hullgeom.rules.structure.plate_lines import lengths_of
from hullgeom.rules.structure.scantlings import Scantlings
from hullgeom.rules.structure.strakes import Strake

# From each margin in per cent on: its colour and its words.
MARGINS = ((0, "#f79009", "0 to 5 %"), (5, GREEN, "5 to 25 %"), (25, BLUE, "Over 25 %"))
UNKNOWN = "0.6"
# As shares of the breadth: the height at which a longitudinal is drawn, and the labels' distance from the side.
LONGITUDINAL, LABELS = 0.016, 0.07


class _Callout(NamedTuple):
    """A label, and the point that it is about."""

    point: Floats
    text: str
    colour: str


def draw_scantlings(figure: Figure, result: Scantlings) -> str:
    """Draw the section from aft, with the plates labelled to port and the longitudinals to starboard."""
    axes, shell = figure.subplots(), result.layout.shell
    for tank in result.layout.tanks:
        for part in getattr(tank.region, "geoms", [tank.region]):
            if part.area:
                axes.fill(*part.exterior.xy, color="0.94", linewidth=0)
    plates, stiffeners = defaultdict[Strake, list[tuple[StrakeCheck, Status]]](list), []
    for check, status in result.checks:
        if check.kind != "longitudinals":
            plates[check.strake].append((check, status))
        elif len(feet := check.strake.longitudinals):
            tips = feet[:, 0] + LONGITUDINAL * shell.breadth * feet[:, 1]
            axes.add_collection(LineCollection([*np.stack([feet[:, 0], tips], 1)], colors=_colour(check, status)))
            stiffeners.append((check, status))
    worst = [_worst(checks) for strake, checks in plates.items() if len(strake.lines)]
    for check, status in worst:
        axes.add_collection(LineCollection([*check.strake.lines], colors=_colour(check, status), linewidths=3))
    axes.axhline(result.neutral_axis, 0.27, 0.73, color="0.3", linestyle="-.", linewidth=0.8)
    axes.annotate(
        f"Neutral axis, {result.neutral_axis:.2f} m",
        (shell.breadth / 5, result.neutral_axis),
        (0, 3),
        textcoords="offset points",
        ha="center",
        fontsize=7,
    )

    _, low, _, high = shell.region.bounds
    _label(axes, [_plate_callout(*pair) for pair in _worst_of_each_member(worst)], 1, result)
    _label(axes, [_longitudinal_callout(*pair) for pair in _worst_of_each_member(stiffeners)], -1, result)
    spare = shell.breadth / 6
    axes.set(xlim=(shell.breadth, -shell.breadth), ylim=(low - spare, high + spare), aspect="equal")
    axes.set(xlabel="y (m)", ylabel="z (m)")
    axes.spines[["top", "right"]].set_visible(False)
    _add_the_legend(axes, result)
    verdict = "a proposal" if result.proposed else "it passes" if result.passed else "it does not pass"
    return f"an estimate by {result.method} at x = {result.x:.5g} m, with {result.mass_per_metre:.3g} t/m; {verdict}"


def _margin(check: StrakeCheck) -> float:
    return 100 * (1 / check.usage - 1)


def _colour(check: StrakeCheck, status: Status) -> str:
    if status != "pass":
        return RED if status == "fail" else UNKNOWN
    return next((colour for least, colour, _ in reversed(MARGINS) if _margin(check) >= least), MARGINS[0][1])


def _worst(checks: list[tuple[StrakeCheck, Status]]) -> tuple[StrakeCheck, Status]:
    def badness(pair: tuple[StrakeCheck, Status]) -> tuple[bool, bool, float, int]:
        check, status = pair
        return status == "fail", status != "pass", check.usage, len(check.strake.longitudinals)

    return max(checks, key=badness)


def _worst_of_each_member(checks: list[tuple[StrakeCheck, Status]]) -> list[tuple[StrakeCheck, Status]]:
    members = defaultdict[str, list[tuple[StrakeCheck, Status]]](list)
    for check, status in checks:
        members[check.name if check.kind == "longitudinals" else check.strake.member].append((check, status))
    return [_worst(found) for found in members.values()]


def _plate_callout(check: StrakeCheck, status: Status) -> _Callout:
    strake, lines = check.strake, check.strake.lines
    middles = lines.mean(axis=1)
    # The longest line to port stands for the strake.
    point = middles[np.lexsort((lengths_of(lines).round(3), middles[:, 0] >= 0))[-1]]
    if check.kind == "plating":
        need = f"needs {check.demand.value:.2f}"
    else:
        need = f"buckles at {check.actual:.0f} MPa, bears {check.demand.value:.0f}"
    text = f"{strake.member.capitalize()}, {strake.thickness:g} mm\n{need} ({_margin(check):+.1f} %)"
    return _Callout(point, text, _colour(check, status))


def _longitudinal_callout(check: StrakeCheck, status: Status) -> _Callout:
    strake, feet = check.strake, check.strake.longitudinals[:, 0]
    starboard = feet[feet[:, 0] <= feet[:, 0].min() / 2] if feet[:, 0].min() < 0 else feet
    name = f"{strake.stiffened_as.capitalize()}: {strake.profile.name if strake.profile else 'longitudinals'}"
    text = f"{name}\n{check.actual:.0f} cm³, needs {check.demand.value:.0f} ({_margin(check):+.1f} %)"
    return _Callout(starboard[len(starboard) // 2], text, _colour(check, status))


def _label(axes: Axes, callouts: list[_Callout], side: int, result: Scantlings) -> None:
    """Set some labels in a column on one side, in the order in which their points are seen from there."""
    shell = result.layout.shell
    (_, low, _, high), y = shell.region.bounds, side * (0.5 + LABELS) * shell.breadth
    eye, spare = np.array([y, (low + high) / 2]), shell.breadth / 8
    callouts = sorted(callouts, key=lambda c: np.arctan2(c.point[1] - eye[1], abs(c.point[0] - eye[0]) + shell.breadth))
    for callout, z in zip(callouts, np.linspace(low - spare, high + spare, len(callouts)), strict=True):
        leader = {"arrowstyle": "-", "color": "0.55", "linewidth": 0.5, "relpos": (side > 0, 0.5), "shrinkB": 0}
        axes.annotate(
            callout.text,
            tuple(callout.point),
            (y, z),
            ha="right" if side > 0 else "left",
            va="center",
            fontsize=7.5,
            color=RED if callout.colour == RED else "black",
            arrowprops=leader,
        )


def _add_the_legend(axes: Axes, result: Scantlings) -> None:
    entries = [(RED, "Fails"), *((colour, words) for _, colour, words in MARGINS)]
    if "not-evaluated" in result.status:
        entries.append((UNKNOWN, "Only proposed"))
    girder = (
        f"{name.capitalize()} {actual:.4g} {unit}, needs {required:.4g}"
        for name, actual, required, unit in zip(result.names, result.actual, result.required, result.unit, strict=True)
        if unit in ("m³", "m⁴")
    )
    handles = [Line2D([], [], color=colour, linewidth=3, label=words) for colour, words in entries]
    title = (
        f"{'. '.join(girder)}.\n"
        "Colours show the margin of each longitudinal, and the lesser of each plate's in thickness and in buckling."
    )
    axes.legend(
        handles=handles,
        title=title,
        fontsize=8,
        title_fontsize=8,
        frameon=False,
        loc="lower center",
        bbox_to_anchor=(0.5, 1.03),
        ncols=len(handles),
    )
