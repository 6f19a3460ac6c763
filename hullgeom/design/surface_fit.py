"""`fit`: the hull as a few fair NURBS patches, with what was measured between the two."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from hullgeom.core.arguments import positive
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding, fold, near
from hullgeom.core.results import columns_of
from hullgeom.design.fit_result import SurfaceFit
from hullgeom.geometry.fitting.body_fit import FitTarget
from hullgeom.geometry.fitting.deviation import Deviation, deviation_of
from hullgeom.geometry.fitting.fair_surface import FairBody, fair_bodies
from hullgeom.geometry.fitting.folds import fold_in
from hullgeom.geometry.hull import Hull, Vessel, closed_hull, hull_of
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.topology import compact
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.nurbs.sewing import SurfaceModel, sew_patches
from hullgeom.geometry.provenance import Provenance, Repairs
from hullgeom.geometry.repair.steps import Mirror

# By default, 99 % of the area keeps the first share of the length, all of it the second, and the volume the third.
USUAL, WORST, VOLUME = 1e-4, 1e-3, 5e-4
# The most control points on one side of a body: by default, and to reach a distance that was asked for.
MOST_POINTS, MOST_POINTS_WITHIN = 2000, 6000
# No mesh of a hull is true to less than this share of its length.
CLOSEST = 1e-5
# The volume of the new hull's mesh is within this share of its patches', as that of any model is by default.
MESH_TOLERANCE = 1e-4
# A fit that misses by less than this factor is made once more, with closer aims. One that misses the worst distance
# by more, or needs repairs, is made once more with a bolder layout.
FAILURE = 3
# A surface that is farther away than these shares of the length, for 99 % and at the worst, is another hull.
UNLIKE, FAR_UNLIKE = 3e-3, 3e-2
# The progress is counted in so many steps, of which the last ones close and measure the hull.
STEPS, CLOSING_STEPS = 100, 15
MOST_TRIANGLES = 2_000_000


class _Attempt(NamedTuple):
    """A fitted hull, its deviation, and that as a multiple of what was wanted; and whether the source's facets show."""

    hull: Hull
    deviation: Deviation
    miss: float
    is_coarse: bool


def fit(
    hull: Hull | Vessel, *, within: float | None = None, progress: Callable[[int, int], None] | None = None
) -> SurfaceFit:
    """Fit a fair surface of a few large cubic patches to a hull.

    The patches are divided only at the knuckles, the chines, the transom and the deck edge. By default, the targets are
    that 99 % of the area lies within 1e-4 of the length from the source, that all of it lies within 1e-3 of the length,
    and that the volume agrees within 5e-4. If a target is missed, the result has a warning and `reached` is false.

    Args:
        hull: The hull to fit. Of a ship, the moulded hull is used.
        within: The greatest allowed distance from the source, in metres, instead of the default targets. A larger
            distance gives fewer control points.
        progress: A function that is called with the number of steps done and the total number.

    Raises:
        InputError: The mesh has too many triangles, or `within` is finer than the mesh's accuracy.
        GeometryError: No closed surface near the hull could be fitted.
    """
    source = hull_of(hull)
    length = float(np.ptp(source.bounds, axis=0).max())
    target = _target(source, length, within)
    searched = NearestPoints(source.vertices, source.faces)

    def tell(share: float) -> None:
        if progress:
            progress(round((STEPS - CLOSING_STEPS) * min(share, 1)), STEPS)

    # The matrices are small, so more threads only wait for each other, and their rounding would change the net.
    with threadpool_limits(1):
        new, deviation, miss, is_coarse = _best_attempt(source, searched, target, tell)
    if miss > 1 and (deviation.usual > UNLIKE * length or deviation.worst > FAR_UNLIKE * length):
        raise _refusal(source, f"the best surface is {deviation.worst:.3g} m from it near {near(deviation.place)}")
    faults = new.findings
    findings = [*faults, _on_the_fit(source, deviation)]
    if miss > 1:
        findings.append(_on_the_miss(target, deviation, is_coarse and not source.patches))
    if progress:
        progress(STEPS, STEPS)
    new = replace(new, findings=(*source.findings, *findings))
    curved = _curved_to_port(new)
    return SurfaceFit(
        name=source.name,
        findings=new.findings,
        patches=len(curved),
        control_points=sum(patch.control[..., 0].size for patch in curved),
        faces=len(new.patches),
        deviation=deviation.worst,
        deviation_99=deviation.usual,
        volume_change=deviation.volume,
        displacement_change=deviation.displacement,
        within=target.worst,
        reached=miss <= 1 and not faults,
        **_rows(curved),
        hull=new,
        source=source,
        distances=deviation.at_vertices,
        farthest=deviation.place,
    )


def _target(source: Hull, length: float, within: float | None) -> FitTarget:
    if len(source.faces) > MOST_TRIANGLES:
        raise InputError(
            f"{source.name} has {len(source.faces)} triangles, and a fit takes up to {MOST_TRIANGLES}. "
            "Export a coarser mesh, or give a larger --tolerance."
        )
    if within is None:
        return FitTarget(USUAL * length, WORST * length, MOST_POINTS, is_strict=False)
    if (worst := positive("--within", within)) < CLOSEST * length:
        raise InputError(
            f"--within {worst:g} m is finer than the accuracy of the mesh of {source.name}. The distance is in metres: "
            f"give {CLOSEST * length:.2g} or more."
        )
    return FitTarget(None, worst, MOST_POINTS_WITHIN, is_strict=True)


def _best_attempt(source: Hull, searched: NearestPoints, target: FitTarget, tell: Callable[[float], None]) -> _Attempt:
    """The first fit, or a second one if that is better: closer after a near miss, and bolder after a failure."""
    attempts, faults, aim = list[_Attempt](), list[GeometryError](), target
    for _ in range(2):
        try:
            attempts.append(_attempt(source, searched, target, aim, tell))
        except GeometryError as fault:
            faults.append(fault)
        if faults or attempts[0].hull.findings or attempts[0].deviation.worst > FAILURE * target.worst:
            aim = target._replace(is_bold=True)
        elif 1 < (miss := attempts[0].miss) < FAILURE:
            aim = target._replace(usual=target.usual and target.usual / miss, worst=target.worst / miss, is_strict=True)
        else:
            break
    if not attempts:
        raise _refusal(source, str(faults[0])) from faults[0]
    return min(attempts, key=lambda attempt: (bool(attempt.hull.findings), attempt.miss))


def _attempt(
    source: Hull, searched: NearestPoints, target: FitTarget, aim: FitTarget, tell: Callable[[float], None]
) -> _Attempt:
    """A fit with some aim, measured against the target."""
    bodies = fair_bodies(source.vertices, source.faces, searched, aim, tell)
    new = _closed(source, bodies)
    new = replace(new, findings=(*new.findings, *_on_folds(new, target.worst)))
    found = deviation_of(searched, source.vertices, NearestPoints(new.vertices, new.faces), new.vertices)
    misses = [found.worst / target.worst]
    if target.usual:
        misses += [found.usual / target.usual, abs(found.volume) / VOLUME, abs(found.displacement) / VOLUME]
    return _Attempt(new, found, max(misses), any(body.is_coarse for body in bodies))


def _closed(source: Hull, bodies: list[FairBody]) -> Hull:
    """The hull of the patches, closed as a file of them would be. It keeps the source's openings and perpendiculars."""
    patches = [patch for body in bodies for patch in body.patches]
    shells = np.repeat(np.arange(len(bodies)) + 1, [len(body.patches) for body in bodies])
    try:
        closed, surface, findings = sew_patches(
            "its surface", SurfaceModel(patches, [], shells), Mirror(look=False), "wet", MESH_TOLERANCE
        )
    except GeometryError as fault:
        raise GeometryError(f"the patches that were fitted to it do not close ({fault})") from fault
    repairs = Repairs(source.provenance.repairs.caps, floors=source.provenance.repairs.floors)
    # The triangles of two patches always need stitching, and that is worth no note.
    faults = (f for f in (*findings, *closed.findings) if f.severity == "warning" or f.code == "hole")
    return closed_hull(
        *compact(closed.soup.vertices, closed.soup.faces),
        name=source.name,
        ap=source.ap,
        fp=source.fp,
        has_perpendiculars=source.has_perpendiculars,
        patches=surface.patches,
        findings=tuple(replace(fault, message=f"In the fitted surface: {fault.message}") for fault in faults),
        provenance=Provenance(repairs, surface.lumps, surface.remainder, inputs=source.provenance.inputs),
    )


def _refusal(source: Hull, cause: str) -> GeometryError:
    return GeometryError(
        f"{source.name} cannot be fitted: {cause}. Fit the bare hull, without its fittings (--layer, --skip-layer), "
        "or write a mesh format such as STL."
    )


def _on_folds(new: Hull, least: float) -> list[Finding]:
    found = (fold_in(patch, least) for patch in _curved_to_port(new))
    if not (places := [near(point) for point in found if point is not None]):
        return []
    message = (
        f"The fitted surface folds back on itself near {fold(places)}, where the source has more detail than the "
        "control net can follow. Correct the control points there before you use it, or give a larger --within."
    )
    return [Finding("folded", "warning", message)]


def _on_the_fit(source: Hull, deviation: Deviation) -> Finding:
    message = (
        f"This hull is a fair surface that was fitted to {source.name}. It is up to {_size(deviation.worst)} from the "
        f"source, near {near(deviation.place)}; 99 % of it is within {_size(deviation.usual)}, and its volume differs "
        f"by {round(100 * deviation.volume, 3) + 0.0:.3f} %."
    )
    return Finding("fitted", "note", message)


def _on_the_miss(target: FitTarget, deviation: Deviation, is_coarse: bool) -> Finding:
    misses = []
    if deviation.worst > target.worst:
        misses.append(f"it is {_size(deviation.worst)} away near {near(deviation.place)}, not {_size(target.worst)}")
    if target.usual and deviation.usual > target.usual:
        misses.append(f"99 % of it is within {_size(deviation.usual)}, not {_size(target.usual)}")
    if target.usual and (change := max(abs(deviation.volume), abs(deviation.displacement))) > VOLUME:
        misses.append(f"its displacement differs by up to {100 * change:.3f} %, not {100 * VOLUME:g} %")
    if target.usual is None:
        cause = (
            f"A net of up to {target.most_points} control points comes no closer. Give a larger --within, or correct "
            "the source"
        )
    elif is_coarse:
        cause = "The source is a coarse mesh, whose facets were smoothed away. Give --within to follow them"
    else:
        cause = "The source has noise or small features that a fair net does not follow. Try --within"
    return Finding(
        "fit-missed", "warning", f"The fit did not reach its target: {'; '.join(misses)}. {cause}; --plot shows where."
    )


def _size(metres: float) -> str:
    return f"{round(1000 * metres, 4):.3g} mm" if metres < 0.9995 else f"{metres:.3g} m"


def _curved_to_port(hull: Hull) -> list[Patch]:
    """The cubic patches, without those that mirror one of them."""
    cubic, middle = [patch for patch in hull.patches if min(patch.degrees) > 1], hull.bounds[:, 1].mean()
    boxes = [np.concatenate([patch.control.min(axis=(0, 1)), patch.control.max(axis=(0, 1))]) for patch in cubic]
    images = [box[[0, 4, 2, 3, 1, 5]] * (1, -1, 1, 1, -1, 1) + 2 * middle * np.array([0, 1, 0] * 2) for box in boxes]
    slack = WORST * np.ptp(hull.bounds, axis=0).max()
    return [
        patch
        for patch, box, image in zip(cubic, boxes, images, strict=True)
        if box[4] + slack >= image[4] or not any(np.abs(other - image).max() < slack for other in boxes)
    ]


def _rows(curved: list[Patch]) -> dict[str, Any]:
    rows = []
    for patch in curved:
        points = patch.evaluate(*np.linspace([0, 0], [1, 1], 200).T)
        (x_min, _, z_min), (x_max, _, z_max) = points.min(axis=(0, 1)).tolist(), points.max(axis=(0, 1)).tolist()
        columns, across = patch.control.shape[:2]
        rows.append(
            {"columns": columns, "rows": across, "x_min": x_min, "x_max": x_max, "z_min": z_min, "z_max": z_max}
        )
    return columns_of(rows) if rows else dict.fromkeys(("columns", "rows", "x_min", "x_max", "z_min", "z_max"), ())
