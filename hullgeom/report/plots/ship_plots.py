"""The picture of each result that needs a ship file or is an estimate."""

import textwrap
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hullgeom.core.output import printable
from hullgeom.design.lightship import WeightTable
from hullgeom.design.resistance import ResistanceTable
from hullgeom.report.formatting import formatted, shortened
from hullgeom.report.plots.capacity_plan import draw_section
from hullgeom.report.plots.page_style import AMBER, BLUE, RED, dress
from hullgeom.report.trade_words import criterion_in_words, heading, rules_in_words
from hullgeom.rules.limit_kg import LimitKgTable
from hullgeom.rules.loadings import OWN_DRAFT
from hullgeom.rules.structure.midship import MidshipSection
from hullgeom.ship.plates import PlateTable
from hullgeom.stability.strength import StrengthCurves

MOST_GROUPS = 40
CONDITION_MARKS = "x+s^vD<>"
# The axis of shear spans at least this share of the displacement, so that rounding does not show as a curve.
SLIGHT = 1e-5
RESISTANCES = ("friction", "form", "appendages", "correlation", "transom", "bulb", "wave")


def draw_limit_kg(figure: Figure, table: LimitKgTable) -> str:
    """Draw the maximum KG and the least GM against the draft."""
    order = np.argsort(table.draft).tolist()
    for axes, key, name in zip(
        figure.subplots(2, 1, sharex=True), ("kg", "gm"), ("Maximum KG (m)", "Minimum GM (m)"), strict=True
    ):
        values = getattr(table, key)
        axes.plot(table.draft[order], values[order], color="0.4", linewidth=1)
        for criterion, rows in groupby(sorted(order, key=table.criterion.__getitem__), table.criterion.__getitem__):
            governed = list(rows)
            axes.plot(
                table.draft[governed], values[governed], "o", label=printable(f" {criterion_in_words(criterion)}")
            )
        if key == "kg":
            _conditions_on(axes, table)
        dress(axes, "Draft (m)" if key == "gm" else "", name)
        title = "Governing criteria, and conditions" if key == "kg" and table.floated else "Governing criteria"
        axes.legend(title=title, title_fontsize=8, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.axes[0].set_title(textwrap.fill(rules_in_words(table.rules) or "The ship file's own limits", 120), size=9)
    return f"maximum KG and minimum GM, trim {table.trim:g} m"


def _conditions_on(axes: Axes, table: LimitKgTable) -> None:
    """Mark each condition at its draft and its KG. Only so many are named as there are kinds of mark."""
    low, high = table.draft.min() - OWN_DRAFT, table.draft.max() + OWN_DRAFT
    for k, condition in enumerate(found for found in table.floated if low <= found.draft <= high):
        name = shortened(printable(f" {condition.load.name}"), 30) if k < len(CONDITION_MARKS) else None
        mark = CONDITION_MARKS[k] if name else "."
        axes.plot(condition.draft, condition.kg, mark, color="black", markerfacecolor="none", label=name)


def draw_strength(figure: Figure, curves: StrengthCurves) -> str:
    """Draw the weight, the buoyancy, the shear force and the bending moment."""
    x, weight, buoyancy, shear, moment, points = curves.fine_curves
    loads, shears, moments = figure.subplots(3, 1, sharex=True)
    loads.plot(x, weight, color=RED, linewidth=1.1, label="Weight")
    loads.plot(x, buoyancy, color=BLUE, linewidth=1.1, label="Buoyancy")
    if len(standing := np.flatnonzero(np.diff(points, prepend=0))):
        loads.plot(x[standing], np.zeros(len(standing)), "v", color=RED, label="Point loads")
    loads.legend(fontsize=8)
    dress(loads, "", "Load\n(t/m)")
    least = SLIGHT * buoyancy.max() * np.ptp(x)
    for axes, values, at, greatest, name, unit, span in (
        (shears, shear, curves.max_shear_x, curves.max_shear, "Shear force", "t", least),
        (moments, moment, curves.max_moment_x, curves.max_moment, "Hogging moment", "t·m", least * np.ptp(x)),
    ):
        axes.axhline(0, color="black", linewidth=0.6)
        axes.fill_between(x, values, color=BLUE, alpha=0.12)
        axes.plot(x, values, color="black", linewidth=1.1)
        if abs(greatest) < span:
            axes.set_ylim(-span, span)
        axes.plot(at, greatest, "o", color=RED, label=f"{formatted([greatest], unit, 2)[0]} {unit} at x = {at:.3g} m")
        axes.legend(fontsize=8)
        dress(axes, "x (m)" if axes is moments else "", f"{name}\n({unit})")
    water = f"on a {curves.wave} wave {curves.wave_height:.3g} m high" if curves.wave else "in still water"
    return printable(f"strength in {curves.condition}, {water}")


def draw_plates(figure: Figure, table: PlateTable) -> str:
    """Draw the mass of the plates along the ship."""
    along, groups = figure.subplots(2, 1)
    ends = [strip.aft for strip in table.strips] + [strip.fore for strip in table.strips[-1:]]
    along.stairs([strip.mass_per_metre for strip in table.strips], ends or [0], fill=True, color=BLUE, alpha=0.5)
    dress(along, "x (m)", "Mass (t/m)")
    shown = sorted(table.groups, key=lambda group: -group.mass)[:MOST_GROUPS]
    dress(groups, "", "Mass (t)")
    groups.bar(range(len(shown)), [group.mass for group in shown], color=BLUE, alpha=0.5)
    groups.set_xticks(
        range(len(shown)), [shortened(printable(group.name or "No group"), 24) for group in shown], rotation=90, size=7
    )
    return f"plates, {table.total_mass:.5g} t"


def draw_midship(figure: Figure, section: MidshipSection) -> str:
    """Draw the midship section with its members."""
    axes, members = figure.subplots(), section.ship.inner.tables.midship.members
    draw_section(axes, section.ship, 0, section.x)
    if lines := list(section.segments[..., 1:]):
        axes.add_collection(LineCollection(lines, colors=BLUE, linewidths=2.2, label="Plates"))
    if members:
        axes.plot(
            [0] * len(members),
            [member.z for member in members],
            "_",
            color=AMBER,
            markersize=14,
            label="Heights of the listed members",
        )
    axes.axhline(
        section.neutral_axis,
        color=RED,
        linestyle="-.",
        linewidth=1,
        label=f"Neutral axis, {section.neutral_axis:.3f} m",
    )
    axes.set(xlabel="y (m)", ylabel="z (m)")
    axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    moduli = f"{section.deck_modulus:.4g} m³ at the deck and {section.keel_modulus:.4g} at the keel"
    return f"section at x = {section.x:.5g} m, with {moduli}, of {section.required_modulus:.4g} required"


def draw_resistance(figure: Figure, table: ResistanceTable) -> str:
    """Draw the resistance and the power against the speed."""
    (forces, powers), order = figure.subplots(1, 2), np.argsort(table.speed)
    parts = [key for key in RESISTANCES if getattr(table, key).any()]
    if len(order) > 1:
        layers = [getattr(table, key)[order] for key in parts]
        forces.stackplot(table.speed[order], layers, labels=[*map(heading, parts)], alpha=0.6)
    forces.plot(table.speed[order], table.resistance[order], ".-", color="black", label="Total")
    powers.plot(table.speed[order], table.power[order], ".-", color=BLUE, label="Effective")
    if table.blades:
        screw = f"B{table.blades}-{100 * table.area_ratio:.0f}, {table.diameter:g} m, P/D {table.pitch_ratio:.2f}"
        powers.plot(table.speed[order], table.delivered_power[order], ".-", color=RED, label=f"Delivered to {screw}")
    for axes, name in ((forces, "Resistance (kN)"), (powers, "Power (kW)")):
        dress(axes, "Speed (kn)", name)
        axes.set_ylim(bottom=0)
        axes.legend(loc="upper left", reverse=True)
    return f"an estimate by Holtrop and Mennen's method, at draft {table.draft:g} m"


def draw_weights(figure: Figure, table: WeightTable) -> str:
    """Draw the heaviest items of the lightship."""
    axes, shown = figure.subplots(), np.argsort(-table.mass, kind="stable")[:MOST_GROUPS]
    for group in dict.fromkeys(table.group):
        bars = [k for k, row in enumerate(shown) if table.group[row] == group]
        axes.bar_label(axes.barh(bars, table.mass[shown[bars]], label=group), fmt="%.4g", padding=3)
    dress(axes, "Mass (t)", "")
    axes.set_yticks(range(len(shown)), [shortened(printable(table.names[row]), 40) for row in shown])
    axes.invert_yaxis()
    axes.legend()
    return f"an estimate of the lightship, {table.lightship:.5g} t"
