"""From readings of drafts and freeboards to the water plane, and to what the ship displaces below it.

The water is fitted as a plane plus a parabola along the ship, which is the hull's hog or sag. The parabola is then
replaced by the plane that has the same volume and the same longitudinal moment over the real waterplane.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.cap_findings import findings_at_drafts
from hullgeom.buoyancy.kernels.liquids import cut_one
from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.slicing import Slicer
from hullgeom.ship.model import Ship
from hullgeom.ship.source import nearest
from hullgeom.ship.spaces import Attitude
from hullgeom.stability.draft_marks import scales_of
from hullgeom.stability.large_trim import on_a_large_trim

# Readings give a trim if they lie this share of the length apart, and a heel if this share of the breadth.
APART_ALONG, APART_ACROSS = 0.3, 0.05
# They give a hog if they see at least this share of it.
SEEN_OF_THE_HOG = 0.25
# A reading is good to about 1 cm. One that is so many metres off the fitted waterline calls for a look.
MISREAD = 0.02
# So does a hog or a sag above this share of the length, and above MISREAD. Loaded cargo ships often have as much.
LARGE_HOG = 1 / 2000
# No steel hull bends by this share of its length, so a reading or a mark's zero is wrong.
IMPOSSIBLE_HOG = 1 / 300
# The plumb line of a freeboard and the outline of the waterplane depend a little on the answer.
ROUNDS = 3
MISFIT = "waterline-misfit"
# Gauss's three points on a segment are exact for the moments of a parabola over a polygon.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class WaterMark(NamedTuple):
    """One reading: the water stands `drop` metres plumb below a point of the ship."""

    name: str
    reading: float
    point: Floats
    drop: float = 0.0


@dataclass(frozen=True, slots=True)
class WaterlineRow:
    """A reading, the point at which it puts the water, and by how many mm that is above the fitted waterline."""

    name: str
    reading: float
    x: float
    y: float
    z: float
    residual: float


@dataclass(frozen=True, kw_only=True, eq=False)
class ReadWaterline:
    """The plane in which a straight hull displaces what the real one does.

    Attributes:
        hog: By how much the water amidships is below the line between the perpendiculars; NaN if it was not read.
        hog_volume: What the hog or the sag adds to the volume below that line.
        line_aft, line_fwd: The z of the water at the perpendiculars of the bent hull, on the centreline.
        centre: That of buoyancy.
        bm: The transverse metacentric radius of this waterplane.
    """

    attitude: Attitude
    draft: float
    trim: float
    hog: float
    hog_volume: float
    line_aft: float
    line_fwd: float
    volume: float
    centre: Floats
    area: float
    bm: float
    rows: tuple[WaterlineRow, ...]
    findings: tuple[Finding, ...]

    @property
    def km(self) -> float:
        """The z of the transverse metacentre."""
        return float(self.centre[2] + self.bm * self.attitude.up[2])

    def plumb_over_b(self, z: float) -> Floats:
        """The point at a z that is plumb over the centre of buoyancy, as the centre of gravity is."""
        up = self.attitude.up
        point: Floats = self.centre + (z - self.centre[2]) / up[2] * up
        return point


def marks_read(
    ship: Ship, readings: Mapping[str, Sequence[float]], error: Callable[[str, str], InputError]
) -> list[WaterMark]:
    """The readings of draft marks, by the name of a scale or of a mark. `error` takes that name and a message."""
    scales, marks = scales_of(ship), dict[str, WaterMark]()
    for name, values in readings.items():
        named = [scale for scale in scales if scale.name == name] or [scale for scale in scales if scale.mark == name]
        if not named:
            known = [known for scale in scales for known in (scale.mark, scale.name)]
            remedy = nearest(name, known) if known else "Add it under [[draft_marks]]."
            raise error(name, f'there is no draft mark "{name}". {remedy}')
        if len(values) != len(named):
            both = (
                "this draft mark is on both sides of the ship. Give the port and the starboard reading, or name one as "
                f'"{name} port".'
            )
            raise error(
                name,
                both
                if len(named) > 1
                else "this draft mark takes one reading. Give one number, with a point for decimals.",
            )
        for scale, value in zip(named, values, strict=True):
            point = scale.point(value)
            if np.isnan(point).any() or point[2] > ship.envelope.bounds[1, 2]:
                raise error(
                    name, f"the ship has no shell where this mark would read {value:g} m. Give the reading in metres."
                )
            if scale.name in marks:
                raise error(name, f'"{scale.name}" is read twice. Give one reading.')
            marks[scale.name] = WaterMark(scale.name, value, point)
    return list(marks.values())


def waterline_of(ship: Ship, marks: Sequence[WaterMark], error: Callable[[str], InputError]) -> ReadWaterline:
    """The waterline that fits some readings best."""
    hull, envelope = ship.hull, ship.envelope
    points, drops = np.reshape([mark.point for mark in marks], (-1, 3)), np.array([mark.drop for mark in marks])
    if not marks or np.ptp(points[:, 0]) < APART_ALONG * hull.lpp:
        raise error("the trim cannot be found. Give a reading near each end of the ship, and one amidships.")
    is_fitted, up = _what_is_seen(ship, points), Attitude().up
    for _ in range(ROUNDS):
        water, fit = points - np.outer(drops, up), np.zeros(len(is_fitted))
        terms = _terms(ship, water)
        fit[is_fitted] = np.linalg.lstsq(terms[:, is_fitted], water[:, 2], rcond=None)[0]
        up = _attitude(ship, fit).up
    plane, hog = fit[:3], float(fit[3])
    for _ in range(ROUNDS if hog else 0):
        plane = fit[:3] + hog * _plane_of_a_hog(ship, plane)
    attitude = _attitude(ship, plane)
    draft, up = float(plane[0]), attitude.up
    heights = np.array([up @ (hull.midship, 0, draft), _attitude(ship, fit).up @ (hull.midship, 0, fit[0])])
    stack = ship.inner.shelf.stack()
    volume, *moment, area, inertia = cut_one(*stack, 0, *attitude, heights[:1])[0, :6].tolist()
    if not area or not volume:
        raise error(
            f"the readings put the water at z = {draft:.4g} m, where the ship has no waterline. Check the readings and "
            "their units."
        )
    residuals = water[:, 2] - terms @ fit
    rows = tuple(
        WaterlineRow(mark.name, mark.reading, x, y, z, round(1000 * residual, 6))
        for mark, (x, y, z), residual in zip(marks, water.tolist(), residuals.tolist(), strict=True)
    )
    hog = hog if is_fitted[3] else math.nan
    findings = (
        *findings_at_drafts(envelope, np.array([draft]), heights[:1], up[:, None]),
        *on_a_large_trim("By the readings the ship", attitude.pitch, "the readings, and the x of the draft marks"),
        *_on_the_readings(ship, rows, has_a_heel=bool(is_fitted[2])),
        *_on_the_hog(ship, hog, area / volume),
    )
    return ReadWaterline(
        attitude=attitude,
        draft=draft,
        trim=float(plane[1]),
        hog=hog,
        hog_volume=volume - float(cut_one(*stack, 0, *_attitude(ship, fit), heights[1:])[0, 0]),
        line_aft=float(fit[0] + fit[1] / 2),
        line_fwd=float(fit[0] - fit[1] / 2),
        volume=volume,
        centre=np.array(moment) / volume,
        area=area,
        bm=inertia / volume,
        rows=rows,
        findings=findings,
    )


def _terms(ship: Ship, points: Floats) -> Floats:
    """For each point, the rise of the water for a unit of draft, of trim, of the heel's tangent and of hog."""
    aft = (ship.hull.midship - points[:, 0]) / ship.hull.lpp
    return np.column_stack([np.ones(len(points)), aft, -points[:, 1], 4 * aft**2 - 1])


def _attitude(ship: Ship, plane: Floats) -> Attitude:
    return Attitude.of(math.degrees(math.atan(plane[2])), float(plane[1]), ship.hull.lpp)


def _what_is_seen(ship: Ship, points: Floats) -> Bools:
    """Which of draft, trim, heel and hog the readings at these points can tell apart."""
    terms, sides = _terms(ship, points), ship.envelope.bounds[:, 1]

    def spread(term: int, others: list[int]) -> float:
        explained = terms[:, others] @ np.linalg.lstsq(terms[:, others], terms[:, term], rcond=None)[0]
        return float(np.ptp(terms[:, term] - explained))

    has_a_hog = spread(3, [0, 1]) > SEEN_OF_THE_HOG
    # Along one side y changes too, but a heel from that would be noise.
    is_on_both_sides = points[:, 1].min() < sides.mean() < points[:, 1].max()
    has_a_heel = is_on_both_sides and spread(2, [0, 1, 3] if has_a_hog else [0, 1]) > APART_ACROSS * np.ptp(sides)
    return np.array([True, True, has_a_heel, has_a_hog])


def _plane_of_a_hog(ship: Ship, plane: Floats) -> Floats:
    """The draft, trim and heel that stand for a metre of hog over the waterplane in a plane."""
    sheared = ship.envelope.vertices.copy()
    sheared[:, 2] -= _terms(ship, sheared)[:, :3] @ plane
    start, end = np.moveaxis(Slicer(sheared, ship.envelope.faces, 2).segments(0.0), 1, 0)
    points = (start[:, None] + (1 + _NODES[:, None]) / 2 * (end - start)[:, None]).reshape(-1, 3)
    areas = -points[:, 1] * np.outer(end[:, 0] - start[:, 0], _WEIGHTS / 2).ravel()  # By Green's theorem.
    terms = _terms(ship, points)
    weighted = terms[:, :2].T * areas
    return np.append(np.linalg.lstsq(weighted @ terms[:, :2], weighted @ terms[:, 3], rcond=None)[0], 0.0)


def _on_the_readings(ship: Ship, rows: tuple[WaterlineRow, ...], *, has_a_heel: bool) -> list[Finding]:
    findings, worst = [], max(rows, key=lambda row: abs(row.residual))
    if (off := abs(worst.residual) / 1000) > MISREAD:
        message = (
            f'The readings do not lie on one waterline: "{worst.name}" is {off:.3f} m off it, and {MISREAD:g} m is the '
            "most to expect. Read this mark and its neighbours again, and check their positions in the ship file."
        )
        findings.append(Finding("waterline-misfit", "warning", message))
    if not has_a_heel:
        sides = ship.envelope.bounds[:, 1]
        message = "The readings do not give the heel, and the ship was taken as upright."
        if (off := max(abs(row.y - sides.mean()) for row in rows)) > APART_ACROSS * np.ptp(sides):
            message += f" Each degree of heel changes a reading by up to {off * math.tan(math.radians(1)):.3f} m."
            findings.append(Finding("heel-not-read", "warning", f"{message} Read both sides."))
        else:
            findings.append(Finding("heel-not-read", "note", message))
    return findings


def _on_the_hog(ship: Ship, hog: float, share_per_metre: float) -> list[Finding]:
    large = max(LARGE_HOG * ship.hull.lpp, MISREAD)
    if math.isnan(hog):
        # A parabola's mean is 2/3 of its height, and a ship's waterplane is fullest where that is highest.
        message = (
            "The readings cannot show a hog or a sag, so the hull was taken as straight. A hog or a sag of "
            f"{large:.2g} m would change the displacement by {100 * 2 / 3 * large * share_per_metre:.2g} % or more. "
            "Read the drafts amidships too."
        )
        return [Finding("hog", "warning", message)]
    message = f"The readings show a {'hog' if hog > 0 else 'sag'} of {abs(hog):.3f} m"
    if abs(hog) > max(IMPOSSIBLE_HOG * ship.hull.lpp, MISREAD):
        message += (
            ", which is more than a hull can bend. Check the readings, and the keel from which the marks are measured."
        )
        return [Finding("waterline-misfit", "warning", message)]
    if abs(hog) > large:
        message += (
            ". The displacement is corrected for it, with the deflection taken as a parabola. Check the reading "
            "amidships, since an error there has the same effect."
        )
        return [Finding("hog", "warning", message)]
    return []
