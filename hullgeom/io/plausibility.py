"""Whether a closed solid has the size and the attitude of a hull."""

from hullgeom.core.findings import Finding
from hullgeom.geometry.hull import Hull

# No ship is longer than this, and no model shorter, in metres.
LONGEST, SHORTEST = 600.0, 0.1
# A hull that is this many times wider or deeper than it is long lies across the axes, or has mixed units.
STUBBIEST = 1.5
# As shares of an extent: a body is centred on a plane if its middle is within the first, and off it beyond the second.
CENTRED, OFF_CENTRE = 1e-3, 0.1


def doubts(hull: Hull, unit: float | None, *, origin_moved: bool) -> list[Finding]:
    """Findings on the units and the axes. `unit` is the one that the file names, if that was used."""
    size, middle = hull.bounds[1] - hull.bounds[0], hull.bounds.mean(axis=0)
    message = "The hull is {:.5g} m long, {:.5g} m wide and {:.5g} m deep.".format(*size)
    if not SHORTEST <= size.max() <= LONGEST:
        flag = "" if unit is None else f" The file gives its unit as {unit:g} m."
        return [Finding("units", "warning", f"{message}{flag} If the file is in another unit, give --units.")]
    if size[1:].max() > STUBBIEST * size[0]:
        return [Finding("units", "warning", f"{message} Check the axes (--forward, --up) and that all have one unit.")]
    if origin_moved or abs(middle[1]) < OFF_CENTRE * size[1]:
        return []
    where = f"The hull lies between y = {hull.bounds[0, 1]:.5g} and {hull.bounds[1, 1]:.5g} m"
    if abs(middle[2]) < CENTRED * size[2]:
        return [Finding("units", "warning", f"{where}, and is centred on z = 0. If it lies on its side, give --up y.")]
    if abs(hull.bounds[:, 1]).min() < OFF_CENTRE * size[1]:
        message = f"{where}, on one side of the centreplane. If it is half a hull, give --mirror 0."
        return [Finding("off-centre", "warning", message)]
    message = f"{where}. Drafts and KN refer to y = 0; --origin 0,{middle[1]:.6g},0 moves that to the hull's middle."
    return [Finding("off-centre", "note", message)]
