"""Results as pictures."""

import io
import textwrap

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullgeom.buoyancy.bonjean import SectionTable
from hullgeom.buoyancy.hydrostatics import Hydrostatics, HydrostaticTable
from hullgeom.converters.fonts import plain_text
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import near
from hullgeom.core.output import PICTURES, PathLike, format_of, printable, replacing
from hullgeom.core.results import Result
from hullgeom.geometry.hull import Hull, Vessel, hull_of
from hullgeom.report.plots.hull_views import draw_hull
from hullgeom.report.plots.page_style import A3_PORTRAIT, A4_LANDSCAPE, RED, dress
from hullgeom.report.plots.traced_sheet import draw_tracing
from hullgeom.stability.levers import GzCurve, KnTable

DOTS_PER_INCH = 130
MOST_IN_A_LEGEND, MOST_WARNINGS = 45, 5
# An axis spans at least this share of its values, so that a constant does not show its rounding as a curve.
NARROWEST = 0.01
HYDROSTATIC_PANELS = (
    ("volume", "displacement"),
    ("lcb", "lcf"),
    ("kb", "kmt"),
    ("kml",),
    ("waterplane_area", "wetted_area"),
    ("tpc",),
    ("mtc",),
    ("cb", "cp", "cm", "cwp"),
)


def save_plot(subject: Result | Hull | Vessel, path: PathLike, *, curvature: bool = False) -> None:
    """Draw a result or a hull, as PNG, SVG or PDF by the suffix.

    A hull is shown shaded, with the curves that it was made of; or with `curvature`, as a map and combs of that.
    """
    suffix = format_of(path, PICTURES, "a picture")
    content = picture_bytes(figure_of(subject, curvature=curvature), suffix[1:], DOTS_PER_INCH)
    with replacing(path) as partial:
        partial.write_bytes(content)


def figure_of(
    subject: Result | Hull | Vessel,
    *,
    curvature: bool = False,
    size: tuple[float, float] = A4_LANDSCAPE,
    is_bare: bool = False,
) -> Figure:
    """The size is in inches, unless the picture needs its own. A bare one lacks the ship's name and the warnings."""
    subject = subject if isinstance(subject, Result) else hull_of(subject)
    with plain_text():
        figure = Figure(figsize=size, layout="constrained")
        title = _draw(figure, subject, curvature=curvature)
        figure.suptitle(title[0].upper() + title[1:] if is_bare else f"{printable(subject.name)}: {title}")
        doubts = [textwrap.fill(printable(str(f)), 190) for f in subject.findings if f.severity == "warning"]
        if doubts and not is_bare:
            rest = [f"There are {len(doubts) - MOST_WARNINGS} more warnings."] * (len(doubts) > MOST_WARNINGS)
            figure.supxlabel("\n".join(doubts[:MOST_WARNINGS] + rest), size=7.5, color=RED)
    return figure


def picture_bytes(figure: Figure, kind: str, dots_per_inch: float) -> bytes:
    """As png, svg or pdf. Its layout is kept for the next time."""
    with plain_text():
        if engine := figure.get_layout_engine():  # Left to savefig, this would draw the figure once more.
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(file := io.BytesIO(), format=kind, dpi=dots_per_inch)
    return file.getvalue()


def _draw(figure: Figure, subject: Result | Hull, *, curvature: bool) -> str:
    """Fill the figure, and return its title."""
    if isinstance(subject, Hull):
        return _hull(figure, subject, curvature=curvature)
    if curvature:
        raise InputError(f"A {type(subject).__name__} has no curvature. Pass a hull.")
    if isinstance(subject, HydrostaticTable | Hydrostatics):
        return _hydrostatics(figure, subject)
    if isinstance(subject, SectionTable):
        return _sections(figure, subject)
    if isinstance(subject, GzCurve) and subject.condition is None:
        return _gz(figure, subject)
    if isinstance(subject, KnTable):
        return _kn(figure, subject)
    from hullgeom.report.plots import ship_plots

    if type(subject) not in ship_plots.PICTURES:
        raise InputError(f"A {type(subject).__name__} has no picture. Pass a hull, or a table of curves.")
    return ship_plots.PICTURES[type(subject)](figure, subject)


def _hull(figure: Figure, hull: Hull, *, curvature: bool) -> str:
    if not (curvature or hull._tracing.roles):
        return draw_hull(figure, hull)
    figure.set_size_inches(A3_PORTRAIT)
    if curvature:
        from hullgeom.report.plots.fairness import draw_fairness

        return draw_fairness(figure, hull)
    above, below = figure.subfigures(2, 1, squeeze=False)[:, 0]
    draw_tracing(above, hull._tracing)
    return draw_hull(below, hull)


def _family(axes: Axes, by: Floats, across: Floats, up: Floats, label: str, title: str) -> None:
    """One curve for each value of `by`."""
    values = np.unique(by)
    for k, value in enumerate(values):
        own = np.flatnonzero(by == value)
        own = own[np.argsort(across[own], kind="stable")]
        colour = colormaps["turbo"](0.05 + 0.9 * k / max(len(values) - 1, 1))
        axes.plot(across[own], up[own], ".-", color=colour, linewidth=1.1, markersize=3, label=label.format(value))
    if len(values) <= MOST_IN_A_LEGEND:
        axes.legend(title=title, loc="upper left", bbox_to_anchor=(1, 1), fontsize=7, ncols=1 + len(values) // 23)


def _hydrostatics(figure: Figure, table: HydrostaticTable | Hydrostatics) -> str:
    order = np.argsort(np.atleast_1d(table.draft))
    drafts = np.atleast_1d(table.draft)[order]
    for k, (axes, keys) in enumerate(zip(figure.subplots(2, 4, sharey=True).flat, HYDROSTATIC_PANELS, strict=True)):
        for key in keys:
            axes.plot(np.atleast_1d(getattr(table, key))[order], drafts, ".-", markersize=4, label=key)
        dress(axes, ", ".join(dict.fromkeys(table.units[key] for key in keys)), "" if k % 4 else "Draft (m)")
        low, high = axes.get_xlim()
        spare = max(NARROWEST * abs(low + high) / 2 - (high - low), 0) / 2
        axes.set_xlim(low - spare, high + spare)
        axes.locator_params(axis="x", nbins=2 if spare else 4)
        axes.legend(fontsize=8)
    return f"hydrostatic curves, trim {table.trim:g} m, heel {table.heel:g}°, density {table.density:g} t/m³"


def _sections(figure: Figure, table: SectionTable) -> str:
    along, bonjean = figure.subplots(2, 1)
    _family(along, table.draft, table.x, table.area, "{:.4g}", "Draft (m)")
    dress(along, "x (m)", "Immersed area (m²)")
    stations = np.unique(table.x)
    spacing = np.ptp(stations) / max(len(stations) - 1, 1) or 1.0
    metres = 1.8 * spacing / (table.area.max() or 1.0)
    for x in stations:
        own = np.flatnonzero(table.x == x)
        own = own[np.argsort(table.draft[own])]
        bonjean.axvline(x, color="0.6", linewidth=0.6)
        bonjean.plot(x + metres * table.area[own], table.draft[own], ".-", color="C0", linewidth=1.1, markersize=2)
    dress(
        bonjean, f"x (m). Each curve gives the area from its station, at {1 / metres:.4g} m² to the metre", "Draft (m)"
    )
    bonjean.grid(visible=False, axis="x")
    return "sectional areas and Bonjean curves"


def _gz(figure: Figure, curve: GzCurve) -> str:
    axes, order = figure.subplots(), np.argsort(curve.heel)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.plot(curve.heel[order], curve.gz[order], ".-")
    dress(axes, "Heel to starboard (°)", "GZ (m)")
    return f"GZ at {curve.displacement:g} t, G at {near(curve.cog)} m, {'free' if curve.free_trim else 'fixed'} trim"


def _kn(figure: Figure, table: KnTable) -> str:
    axes = figure.subplots()
    if len(np.unique(table.displacement)) > 1:
        _family(axes, table.heel, table.displacement, table.kn, "{:g}°", "Heel")
        dress(axes, "Displacement (t)", "KN (m)")
    else:
        _family(axes, table.displacement, table.heel, table.kn, "{:g} t", "Displacement")
        dress(axes, "Heel to starboard (°)", "KN (m)")
    return f"cross curves, {'free' if table.free_trim else 'fixed'} trim, density {table.density:g} t/m³"
