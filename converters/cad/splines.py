"""NURBS curves and surfaces, to and from Open CASCADE's."""

from typing import Any

import numpy as np

from hullgeom.converters.cad.occ import OCP, listed
from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.patch import Patch, Trim

ARRAYS = OCP.collections


def patch_from(surface: Any) -> Patch:
    """The patch of a clamped `Geom_BSplineSurface`."""
    shape = (surface.NbUPoles(), surface.NbVPoles())
    control = np.array([point.Coord() for point in listed(surface.Poles())]).reshape(*shape, 3)
    weights = (
        _unless_equal(np.array(listed(surface.WeightsArray())))
        if surface.IsURational() or surface.IsVRational()
        else None
    )
    knots = np.array(listed(surface.UKnotSequence())), np.array(listed(surface.VKnotSequence()))
    degrees = surface.UDegree(), surface.VDegree()
    return Patch(control, knots, degrees, None if weights is None else weights.reshape(shape))


def trim_from(curve: Any) -> Trim:
    """The trim of a clamped `Geom2d_BSplineCurve`."""
    weights = np.array([curve.Weight(k + 1) for k in range(curve.NbPoles())]) if curve.IsRational() else None
    control = np.array([point.Coord() for point in listed(curve.Poles())])
    return Trim(control, np.array(listed(curve.KnotSequence())), curve.Degree(), weights)


def _unless_equal(weights: Floats) -> Floats | None:
    return weights if np.ptp(weights) else None


def surface_of(patch: Patch) -> Any:
    """A patch as a `Geom_BSplineSurface`, without the trims."""
    rows, columns, _ = patch.control.shape
    poles, weights = ARRAYS.Array2_gp_Pnt(1, rows, 1, columns), ARRAYS.Array2_double(1, rows, 1, columns)
    weights.Init(1.0)
    for i, row in enumerate(patch.control.tolist(), 1):
        for j, point in enumerate(row, 1):
            poles.SetValue(i, j, OCP.gp.gp_Pnt(*point))
            if patch.weights is not None:
                weights.SetValue(i, j, patch.weights[i - 1, j - 1])
    (u, times_u), (v, times_v) = map(_knots, patch.knots)
    return OCP.Geom.Geom_BSplineSurface(poles, weights, u, v, times_u, times_v, *patch.degrees)


def curve_of(curve: Trim) -> Any:
    """A curve as a `Geom2d_BSplineCurve`, or as a `Geom_BSplineCurve` if its points have three coordinates."""
    if curve.control.shape[1] == 2:
        array, point, kind = ARRAYS.Array1_gp_Pnt2d, OCP.gp.gp_Pnt2d, OCP.Geom2d.Geom2d_BSplineCurve
    else:
        array, point, kind = ARRAYS.Array1_gp_Pnt, OCP.gp.gp_Pnt, OCP.Geom.Geom_BSplineCurve
    poles = _filled(array, [point(*coordinates) for coordinates in curve.control.tolist()])
    weights = np.ones(len(curve.control)) if curve.weights is None else curve.weights
    return kind(poles, _filled(ARRAYS.Array1_double, weights.tolist()), *_knots(curve.knots), curve.degree)


def _knots(knots: Floats) -> tuple[Any, Any]:
    values, times = np.unique(knots, return_counts=True)
    return _filled(ARRAYS.Array1_double, values.tolist()), _filled(ARRAYS.Array1_int, times.tolist())


def _filled(kind: Any, values: list[Any]) -> Any:
    array = kind(1, len(values))
    for k, value in enumerate(values, 1):
        array.SetValue(k, value)
    return array
