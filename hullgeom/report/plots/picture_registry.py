"""The one registry of pictures. A function fills a figure, and returns its title."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from hullgeom.buoyancy.bonjean import SectionTable
from hullgeom.core.errors import InputError
from hullgeom.core.results import Result
from hullgeom.design.costing import Cost
from hullgeom.design.fit_result import SurfaceFit
from hullgeom.design.lightship import WeightTable
from hullgeom.design.resistance import ResistanceTable
from hullgeom.geometry.hull import Hull
from hullgeom.report.plots import ship_plots
from hullgeom.report.plots.capacity_plan import draw_capacities
from hullgeom.report.plots.cost_plot import draw_cost
from hullgeom.report.plots.damage_plots import draw_damages, draw_floodable
from hullgeom.report.plots.floating_plot import draw_floating
from hullgeom.report.plots.gz_plot import draw_condition, draw_conditions
from hullgeom.report.plots.hull_curves import draw_chart, draw_cross_curves, draw_sections
from hullgeom.report.plots.hull_views import draw_hull
from hullgeom.report.plots.index_plot import draw_index
from hullgeom.report.plots.page_style import A3_PORTRAIT
from hullgeom.report.plots.scantling_plot import draw_scantlings
from hullgeom.report.plots.survey_plots import draw_draft_survey, draw_inclining, draw_outflow
from hullgeom.report.plots.traced_sheet import draw_tracing
from hullgeom.report.plots.wave_plot import draw_on_a_wave
from hullgeom.rules.damage.damage_stability import DamageTable
from hullgeom.rules.intact.intact_stability import StabilityTable
from hullgeom.rules.limit_kg import LimitKgTable
from hullgeom.rules.probabilistic.attained_index import SubdivisionIndex
from hullgeom.rules.statutory.inclining import IncliningTest
from hullgeom.rules.statutory.outflow import OilOutflow
from hullgeom.rules.structure.midship import MidshipSection
from hullgeom.rules.structure.scantlings import Scantlings
from hullgeom.ship.plates import PlateTable
from hullgeom.ship.tanks import TankTable
from hullgeom.stability.draft_survey import DraftSurvey
from hullgeom.stability.equilibrium import Equilibrium
from hullgeom.stability.floodable import FloodableLengths
from hullgeom.stability.levers import GzCurve, KnTable, WaveGzCurve
from hullgeom.stability.strength import StrengthCurves


def _draw_hull_and_curves(figure: Figure, hull: Hull) -> str:
    if not hull.provenance.tracing.roles:
        return draw_hull(figure, hull)
    figure.set_size_inches(A3_PORTRAIT)
    above, below = figure.subfigures(2, 1, squeeze=False)[:, 0]
    draw_tracing(above, hull.provenance.tracing)
    return draw_hull(below, hull)


def _draw_fit(figure: Figure, fitted: SurfaceFit) -> str:
    from hullgeom.report.plots.fit_plot import FitDistances, draw_surface_fit

    distances = FitDistances(fitted.distances, fitted.within / 10, fitted.deviation, fitted.farthest)
    return draw_surface_fit(figure, fitted.source, fitted.hull, distances)


# A result that declares a chart needs no entry here.
PICTURES: dict[type, Callable[[Figure, Any], str]] = {
    Cost: draw_cost,
    DamageTable: draw_damages,
    DraftSurvey: draw_draft_survey,
    Equilibrium: draw_floating,
    FloodableLengths: draw_floodable,
    GzCurve: draw_condition,
    Hull: _draw_hull_and_curves,
    IncliningTest: draw_inclining,
    KnTable: draw_cross_curves,
    LimitKgTable: ship_plots.draw_limit_kg,
    MidshipSection: ship_plots.draw_midship,
    OilOutflow: draw_outflow,
    PlateTable: ship_plots.draw_plates,
    ResistanceTable: ship_plots.draw_resistance,
    Scantlings: draw_scantlings,
    SectionTable: draw_sections,
    StabilityTable: draw_conditions,
    StrengthCurves: ship_plots.draw_strength,
    SubdivisionIndex: draw_index,
    SurfaceFit: _draw_fit,
    TankTable: draw_capacities,
    WaveGzCurve: draw_on_a_wave,
    WeightTable: ship_plots.draw_weights,
}


def draw(figure: Figure, subject: Result | Hull, *, curvature: bool) -> str:
    """Fill the figure with the picture of a result or a hull, and return its title."""
    if curvature:
        from hullgeom.report.plots.fairness import draw_fairness

        if not isinstance(subject, Hull):
            raise InputError(f"A {type(subject).__name__} has no curvature. Pass a hull.")
        figure.set_size_inches(A3_PORTRAIT)
        return draw_fairness(figure, subject)
    if isinstance(subject, Result) and (chart := subject.chart()):
        return draw_chart(figure, subject, chart)
    for kind in type(subject).__mro__:
        if kind in PICTURES:
            return PICTURES[kind](figure, subject)
    raise InputError(f"A {type(subject).__name__} has no picture. Pass a hull, or a table of curves.")
