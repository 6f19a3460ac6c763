"""A NURBS patch."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hullgeom.arguments import Floats


@dataclass(frozen=True, eq=False)
class Patch:
    """A NURBS surface whose normal, ∂/∂u × ∂/∂v, points out of the hull.

    `control` has the shape (along u, along v, 3). Without `weights` the surface is polynomial.
    """

    control: Floats
    knots: tuple[Floats, Floats]
    degrees: tuple[int, int]
    weights: Floats | None = None

    def evaluate(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Points on the grid of the given parameters, with the shape (u, v, 3)."""
        return self._project(self._homogeneous(u, v, (0, 0)))

    def tangents(self, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
        """The derivatives along u and along v on the grid of the given parameters."""
        value = self._homogeneous(u, v, (0, 0))
        points = self._project(value)
        along_u, along_v = self._homogeneous(u, v, (1, 0)), self._homogeneous(u, v, (0, 1))
        if self.weights is None:
            return along_u, along_v
        along_u, along_v = ((d[..., :3] - points * d[..., 3:]) / value[..., 3:] for d in (along_u, along_v))
        return along_u, along_v

    def volume(self) -> float:
        """This patch's share of the volume of a closed surface: the flux of (0, y, 0) through it.

        Gauss's rule on each knot span makes it exact for a polynomial patch.
        """
        (u, weight_u), (v, weight_v) = (_gauss_rule(*pair) for pair in zip(self.knots, self.degrees, strict=True))
        normal = np.cross(*self.tangents(u, v))
        return float(weight_u @ (self.evaluate(u, v)[..., 1] * normal[..., 1]) @ weight_v)

    def mirrored(self) -> "Patch":
        """The image in the centreplane, with u reversed so that it still faces outward."""
        knots_u, knots_v = self.knots
        return replace(
            self,
            control=self.control[::-1] * (1, -1, 1),
            knots=(knots_u[0] + knots_u[-1] - knots_u[::-1], knots_v),
            weights=None if self.weights is None else self.weights[::-1],
        )

    def moved(self, offset: Floats) -> "Patch":
        """The same patch somewhere else."""
        return replace(self, control=self.control + offset)

    def _homogeneous(self, u: ArrayLike, v: ArrayLike, orders: tuple[int, int]) -> Floats:
        from scipy.interpolate import BSpline

        net = self.control
        if self.weights is not None:
            net = np.dstack([net * self.weights[..., None], self.weights])
        net = BSpline(self.knots[0], net, self.degrees[0])(np.atleast_1d(u).astype(float), orders[0])
        spline = BSpline(self.knots[1], net, self.degrees[1], axis=1)
        return np.asarray(spline(np.atleast_1d(v).astype(float), orders[1]), dtype=float)

    def _project(self, values: Floats) -> Floats:
        return values if self.weights is None else values[..., :3] / values[..., 3:]


def bezier_patch(control: Floats, breaks_u: Floats, breaks_v: Floats) -> Patch:
    """A patch from a net of bicubic Bézier pieces that meet at the given parameters."""
    knots_u, knots_v = (np.concatenate([b[:1], np.repeat(b, 3), b[-1:]]) for b in (breaks_u, breaks_v))
    return Patch(control, (knots_u, knots_v), (3, 3))


def _gauss_rule(knots: Floats, degree: int) -> tuple[Floats, Floats]:
    # The flux has degree 3p − 1 on each span.
    nodes, weights = np.polynomial.legendre.leggauss((3 * degree + 1) // 2)
    breaks = np.unique(knots)
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()
