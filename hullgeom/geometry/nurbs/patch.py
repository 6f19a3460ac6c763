"""A NURBS patch, and the curves that trim it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hullgeom.core.arrays import Floats
from hullgeom.core.lazy import lazy


@dataclass(frozen=True, eq=False)
class Trim:
    """A NURBS curve that trims a patch, in the patch's parameters (u, v). It also serves for a curve in space.

    Attributes:
        control: The control points, with the shape (n, 2), or (n, 3) for a curve in space.
        knots: The knot vector.
        degree: The degree of the curve.
        weights: The weight of each control point, or None if the curve is polynomial.
    """

    control: Floats
    knots: Floats
    degree: int
    weights: Floats | None = None

    def evaluate(self, t: ArrayLike) -> Floats:
        """Return the points of the curve at the parameters `t`."""
        from hullgeom.geometry.nurbs.de_boor import FEW_PLACES, curve_at

        start = self.control[0]  # Measured from here, a line of constant u or v stays exactly that.
        net, places = weighted(self.control - start, self.weights), np.asarray(t, dtype=float)
        if places.size <= FEW_PLACES:
            values = curve_at(net, self.knots, self.degree, places)
        else:
            from scipy.interpolate import BSpline

            values = np.asarray(BSpline.construct_fast(self.knots, net, self.degree)(places), dtype=float)
        points: Floats = start + (values if self.weights is None else values[..., :-1] / values[..., -1:])
        return points

    def reversed(self) -> "Trim":
        """The same curve from its other end."""
        weights = None if self.weights is None else self.weights[::-1]
        return Trim(self.control[::-1], _backward(self.knots), self.degree, weights)


Loop: TypeAlias = tuple[Trim, ...]


@dataclass(frozen=True, eq=False)
class Patch:
    """One NURBS surface of a hull, as found in `Hull.patches`. Its normal, ∂/∂u × ∂/∂v, points out of the hull.

    Attributes:
        control: The control points in metres, with the shape (points along u, points along v, 3).
        knots: The knot vectors along u and along v.
        degrees: The degrees along u and along v.
        weights: The weight of each control point, or None if the surface is polynomial.
        trims: Closed loops of trimming curves in (u, v). The part of the surface to the left of the curves belongs to
            the hull. If there are no loops, the whole surface does.
    """

    control: Floats
    knots: tuple[Floats, Floats]
    degrees: tuple[int, int]
    weights: Floats | None = None
    trims: tuple[Loop, ...] = ()

    def at(self, places: Floats) -> Floats:
        """Evaluate the surface at any pairs of parameters. Trimming curves are ignored.

        Args:
            places: The pairs (u, v), with the shape (..., 2).

        Returns:
            The points in metres, with the shape (..., 3).
        """
        from hullgeom.geometry.nurbs.de_boor import FEW_PLACES, surface_at

        places = np.asarray(places, dtype=float)
        if places.size <= 2 * FEW_PLACES:
            values = surface_at(self._net, self.knots, self.degrees, places)
        else:
            values = np.asarray(self._spline(places), dtype=float)
        points: Floats = self.control[0, 0] + self._project(values)
        return points

    def evaluate(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Evaluate the surface on a grid of parameters. Trimming curves are ignored.

        Args:
            u: The parameters along u, within the range of the knots.
            v: The parameters along v, within the range of the knots.

        Returns:
            The points in metres, with the shape (len(u), len(v), 3).
        """
        points: Floats = self.control[0, 0] + self._project(self.homogeneous(u, v, (0, 0)))
        return points

    def tangents(self, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
        """Return the derivatives along u and along v on a grid of parameters, each shaped as `evaluate` gives it."""
        value = self.homogeneous(u, v, (0, 0))
        points = self._project(value)
        along_u, along_v = self.homogeneous(u, v, (1, 0)), self.homogeneous(u, v, (0, 1))
        if self.weights is None:
            return along_u, along_v
        along_u, along_v = ((d[..., :3] - points * d[..., 3:]) / value[..., 3:] for d in (along_u, along_v))
        return along_u, along_v

    def volume(self) -> float:
        """Return the untrimmed patch's share of the volume of a closed surface, in m³.

        The share is the flux of (0, y, 0) through the patch. Gauss's rule on each knot span makes it exact for a
        polynomial patch.
        """
        (u, weight_u), (v, weight_v) = (_gauss_rule(*pair) for pair in zip(self.knots, self.degrees, strict=True))
        normal = np.cross(*self.tangents(u, v))
        return float(weight_u @ (self.evaluate(u, v)[..., 1] * normal[..., 1]) @ weight_v)

    def reversed(self) -> "Patch":
        """Return the same surface facing the other way, with u reversed."""
        knots_u, knots_v = self.knots
        flip, across = np.array([-1.0, 1.0]), np.array([knots_u[0] + knots_u[-1], 0])
        trims = tuple(
            tuple(
                Trim(trim.control * flip + across, trim.knots, trim.degree, trim.weights).reversed()
                for trim in loop[::-1]
            )
            for loop in self.trims
        )
        weights = None if self.weights is None else self.weights[::-1]
        return Patch(self.control[::-1], (_backward(knots_u), knots_v), self.degrees, weights, trims)

    def mirrored(self, plane: float = 0.0) -> "Patch":
        """Return the mirror image in the plane y = `plane`, in metres. The image still faces outward."""
        return replace(self, control=self.control * (1, -1, 1) + (0, 2 * plane, 0)).reversed()

    def moved(self, offset: Floats) -> "Patch":
        """Return the patch moved by `offset`, which is (x, y, z) in metres."""
        return replace(self, control=self.control + offset)

    @lazy
    def _net(self) -> Floats:
        """Measured from a corner, a patch in a plane of constant x, y or z stays exactly in it."""
        return np.ascontiguousarray(weighted(self.control - self.control[0, 0], self.weights), dtype=float)

    @lazy
    def _spline(self) -> Callable[[Floats], ArrayLike]:
        from scipy.interpolate import NdBSpline

        return NdBSpline(self.knots, self._net, self.degrees)

    def homogeneous(self, u: ArrayLike, v: ArrayLike, orders: tuple[int, int]) -> Floats:
        """Return the derivative of the given orders along u and v on a grid, before the division by the weights.

        The coordinates are measured from the first control point. A patch with weights has the weight as a fourth.
        """
        from scipy.interpolate import BSpline

        net = self._net
        for knots, degree, places, order in zip(self.knots, self.degrees, (u, v), orders, strict=True):
            spline = BSpline.construct_fast(knots, np.ascontiguousarray(net), degree)
            net = np.asarray(spline(np.atleast_1d(places).astype(float), order), dtype=float).swapaxes(0, 1)
        return net

    def _project(self, values: Floats) -> Floats:
        return values if self.weights is None else values[..., :3] / values[..., 3:]


class FacetedFace(NamedTuple):
    """Triangles that stand in for a face, how far they may stray from it, and which face that is and why."""

    corners: Floats
    deviation: float
    what: str


def weighted(control: Floats, weights: Floats | None) -> Floats:
    """Control points in homogeneous coordinates, if they have weights."""
    return control if weights is None else np.concatenate([control * weights[..., None], weights[..., None]], axis=-1)


def polygon_loop(corners: Floats) -> Loop:
    """A loop of straight trims through the corners."""
    ends = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    return tuple(Trim(pair, np.array([0.0, 0.0, 1.0, 1.0]), 1) for pair in ends)


def bezier_knots(breaks: Floats, degree: int) -> Floats:
    """The knots of Bézier pieces that meet at the given parameters."""
    return np.concatenate([breaks[:1], np.repeat(breaks, degree), breaks[-1:]])


def _backward(knots: Floats) -> Floats:
    turned: Floats = knots[0] + knots[-1] - knots[::-1]
    return turned


def bezier_patch(control: Floats, breaks_u: Floats, breaks_v: Floats) -> Patch:
    """A patch from a net of bicubic Bézier pieces that meet at the given parameters."""
    return Patch(control, (bezier_knots(breaks_u, 3), bezier_knots(breaks_v, 3)), (3, 3))


def _gauss_rule(knots: Floats, degree: int) -> tuple[Floats, Floats]:
    # The flux has degree 3p − 1 on each span.
    nodes, weights = np.polynomial.legendre.leggauss((3 * degree + 1) // 2)
    breaks = np.unique(knots)
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()
