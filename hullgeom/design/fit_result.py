"""The result of `fit`. Pictures and batches can name it without loading all that a fit needs."""

from dataclasses import dataclass, field

from hullgeom.core.arrays import Floats
from hullgeom.core.results import Result, column, given
from hullgeom.geometry.hull import Hull


@dataclass(frozen=True, kw_only=True, eq=False)
class SurfaceFit(Result):
    """The fitted `hull` and its distance from the `source` hull, with a row for each curved patch on the port side.

    Attributes:
        distances: The distance of each vertex of the fitted hull from the source, in metres, positive outside.
        farthest: The point at which the distance is greatest.
    """

    title = "Fitted surface"

    patches: int = given("", "Curved patches on each side")
    control_points: int = given("", "Control points on each side")
    faces: int = given("", "All faces, with the flat and the ruled ones")
    deviation: float = given("m", "Greatest distance from the source")
    deviation_99: float = given("m", "Distance within which 99 % of the area lies")
    volume_change: float = given("", "Change of the whole volume, as a share")
    displacement_change: float = given("", "Greatest change of displacement, as a share")
    within: float = given("m", "Target for the greatest distance")
    reached: bool = given("", "All targets were reached")
    columns: tuple[int, ...] = column("", "Control points along the patch")
    rows: tuple[int, ...] = column("", "Control points across the patch")
    x_min: Floats = column("m", "Aft end")
    x_max: Floats = column("m", "Fore end")
    z_min: Floats = column("m", "Lowest point")
    z_max: Floats = column("m", "Highest point")
    hull: Hull = field(repr=False)
    source: Hull = field(repr=False)
    distances: Floats = field(repr=False)
    farthest: Floats = field(repr=False)
