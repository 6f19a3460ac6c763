"""Match a body plan with its long views."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import linear_sum_assignment

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.levels import (
    Identifier,
    Leg,
    legs_in,
)
from hullgeom.converters.lines_plan.read.long_views import FEWEST_STATIONS, LongView
from hullgeom.converters.lines_plan.read.match import MatchedViews
from hullgeom.converters.lines_plan.read.placing import assign_stations

# A section that has this share of its offsets at a station is first tried there.
PROMISING = 0.35
# As shares of the length: two station lines within the first are one, and two views are in line within the second.
ONE_STATION, IN_LINE = 2e-4, 0.01
ROUNDS = 2


def matched(body: BodyPlan, views: list[LongView]) -> MatchedViews | None:
    """The sections placed by one long view or by both, if enough of them fit."""
    views = [views[0], *(aligned(view, views[0]) for view in views[1:])]
    every = np.sort(np.concatenate([view.stations for view in views]))
    stations = every[np.diff(every, prepend=-np.inf) > ONE_STATION * np.ptp(every)]
    fits = np.full((len(views), len(body.sections), len(stations)), np.nan)
    for k, view in enumerate(views):
        fits[k][:, np.abs(view.stations[:, None] - stations).argmin(axis=1)] = view.fits
    fit = np.nanmean(fits, axis=0)
    promising = np.nanmax(fits, axis=0) > PROMISING
    rows, columns = linear_sum_assignment(-fit * promising * [[not s.is_lobe] for s in body.sections])
    places = {
        float(stations[j]): [body.sections[s]]
        for s, j in zip(rows, columns, strict=True)
        if promising[s, j] and not body.sections[s].is_lobe
    }
    ruled = stations if any(view.is_ruled for view in views) else np.empty(0)
    match = MatchedViews(body, {view.kind: view for view in views}, ruled, places, {})
    if len(match.places) < FEWEST_STATIONS:
        return None
    legs_within = cache(lambda view, span: legs_in(view, body, span))
    match = _identified(match, legs_within)
    for _ in range(ROUNDS):  # Better places tell the curves apart better, and that gives better places.
        places = assign_stations(match, fit if len(ruled) else fit[:, :0])
        if len(places) < FEWEST_STATIONS:
            return None
        if places == match.places:
            return replace(match, places=places)  # They are now in the order of their x.
        match = _identified(replace(match, places=places), legs_within)
    return match


def aligned(view: LongView, other: LongView) -> LongView:
    """A view moved along the ship so that its sections lie at the other's x. Most stand one over the other."""
    both = (view.fits.max(axis=1) > PROMISING) & (other.fits.max(axis=1) > PROMISING)
    shifts = view.stations[view.fits[both].argmax(axis=1)] - other.stations[other.fits[both].argmax(axis=1)]
    if not len(shifts):
        return view
    near = IN_LINE * np.ptp(other.stations)
    votes = (np.abs(shifts[:, None] - shifts) < near).sum(axis=1)
    if view.scale[0] == other.scale[0] and 2 * (np.abs(shifts) < near).sum() >= votes.max():
        return view
    shift = float(np.median(shifts[np.abs(shifts - shifts[votes.argmax()]) < near]))
    return replace(view, origin=view.origin + np.array([shift / view.scale[0], 0]), stations=view.stations - shift)


def _identified(match: MatchedViews, legs_within: Callable[[LongView, tuple[float, float]], list[Leg]]) -> MatchedViews:
    legs = {
        kind: Identifier(kind, match.body, match.places).identified(legs_within(view, match.span))
        for kind, view in match.views.items()
    }
    return replace(match, legs=legs)
