"""Whether a closed solid has the size, the attitude and the place of a hull."""

import numpy as np

from hullgeom.core.findings import Finding
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.closed_model import ClosedModel, MadeOf
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.own_axes import AS_GIVEN, OFF_CENTRE, SLENDER, OwnAxes, own_axes
from hullgeom.geometry.symmetry import Bulk
from hullgeom.io.attitude_findings import on_the_attitude, origin_option
from hullgeom.io.size_findings import with_the_size

# The codes of all findings on whether a solid looks like a ship, which a tank or an appendage need not.
ON_THE_LOOKS = ("units", "no-unit", "off-centre", "upside-down", "backward", "askew", "on-end")
# The hull's middle is on y = 0 if it is within this share of the breadth from it. On 10 m, that is 2 cm in each KN.
ON_THE_CENTREPLANE = 0.002
# Half a hull is slender, and was cut within this share of its breadth from the centreplane.
CUT_AT_THE_CENTREPLANE = 0.01


def findings_with_doubts(hull: Hull, model: ClosedModel, options: LoadOptions, *, is_a_file: bool) -> list[Finding]:
    """The model's findings, and those on its unit, its attitude and its place."""
    findings = with_the_size(hull, model, options, is_a_file=is_a_file)
    bulk = Bulk.of(hull.vertices, hull.faces)
    own = own_axes(bulk, FileAxes.of(options).rotation.T if model.source == MadeOf.FACES else None)
    attitude = on_the_attitude(hull, bulk, own, model, options)
    if any(finding.code == "upside-down" for finding in findings):  # The table's own words have shown it.
        attitude = [finding for finding in attitude if finding.code != "upside-down"]
    is_placed = options.origin is not None and tuple(options.origin)[1] != 0
    if is_placed or not np.array_equal(own.axes, AS_GIVEN):
        return findings + attitude
    return findings + attitude + _on_the_centreplane(hull, bulk, own, options)


def _on_the_centreplane(hull: Hull, bulk: Bulk, own: OwnAxes, options: LoadOptions) -> list[Finding]:
    starboard, port = hull.bounds[:, 1].tolist()
    breadth, middle, side = port - starboard, (port + starboard) / 2, min(abs(starboard), abs(port))
    where = f"The hull lies between y = {starboard:.5g} and {port:.5g} m"
    if own.view.is_symmetric:
        centreplane = float(bulk.centre[1]) + own.view.centreplane
        if min(abs(centreplane), abs(middle)) < ON_THE_CENTREPLANE * breadth:
            return []
        message = (
            f"{where}, and its middle is at y = {centreplane:.5g} m. Drafts under heel, KN and the y of every weight "
            "refer to y = 0. "
            f"To put y = 0 at the middle of the hull, give {_moved_aside(options, centreplane, breadth)}."
        )
        # A catamaran's hull stands clear of y = 0 on purpose, but nobody wants the KN about a hull's own side.
        return [Finding("off-centre", "warning" if side < OFF_CENTRE * breadth else "note", message)]
    if abs(middle) < OFF_CENTRE * breadth:
        return []
    depth = np.ptp(hull.bounds[:, 2])
    if side < CUT_AT_THE_CENTREPLANE * breadth and np.ptp(hull.bounds[:, 0]) > max(SLENDER * breadth, depth):
        message = f"{where}, on one side of the centreplane. If it is half a hull, give --mirror 0."
        return [Finding("off-centre", "warning", message)]
    message = (
        f"{where}, and is not symmetric. Drafts under heel and KN refer to y = 0. "
        f"To put y = 0 at the middle of the hull, give {_moved_aside(options, middle, breadth)}."
    )
    return [Finding("off-centre", "note", message)]


def _moved_aside(options: LoadOptions, y: float, breadth: float) -> str:
    return origin_option(FileAxes.of(options).origin + np.array([0, y, 0]), breadth)
