"""A DXF drawing whose layers are named for the roles of its curves."""

import numpy as np
from numpy.typing import ArrayLike

from hullgeom.converters.lines_plan.roles import Role, layer_name
from hullgeom.core.arrays import Floats
from hullgeom.core.output import PathLike, printable, replacing

# Each role's colour in DXF's index, and its line width in mm.
PENS = {
    Role.STATION: (7, 0.18),
    Role.WATERLINE: (5, 0.18),
    Role.BUTTOCK: (94, 0.18),
    Role.PROFILE: (202, 0.35),
    Role.DECK: (34, 0.35),
    Role.KNUCKLE: (1, 0.25),
    Role.TRANSOM: (4, 0.25),
    Role.CENTRELINE: (40, 0.13),
    Role.BASELINE: (40, 0.13),
    Role.PERPENDICULAR: (7, 0.18),
    Role.UNUSED: (8, 0.09),
}
# DXF's codes for units, by the metres in each.
UNITS = {0.0254: 1, 0.3048: 2, 0.001: 4, 0.01: 5, 1.0: 6}
# The lines of a text follow each other at so many times its height.
LINE_SPACING = 1.6


class RoleDrawing:
    """A drawing in DXF R2010, with a layer for each role. `unit` is in metres, and None leaves it open."""

    def __init__(self, unit: float | None) -> None:
        from ezdxf.filemanagement import new

        self.document = new("R2010", units=UNITS.get(unit or 0, 0))
        self.space = self.document.modelspace()

    def layer(self, role: Role, position: float | None = None) -> str:
        """The name of a role's layer, which is added if it is new."""
        return self.plain_layer(layer_name(role, position), *PENS[role])

    def plain_layer(self, name: str, colour: int, width: float) -> str:
        """The name of any layer, which is added with this pen if it is new."""
        if name not in self.document.layers:
            self.document.layers.add(name, color=colour, lineweight=round(100 * width))
        return name

    def add_line(self, line: Floats, layer: str, pen: tuple[int, float] | None = None) -> None:
        """Add a polyline, with its layer's pen unless another is given."""
        is_closed = len(line) > 3 and np.array_equal(line[0], line[-1])
        style = {} if pen is None else {"color": pen[0], "lineweight": round(100 * pen[1])}
        entity = self.space.add_lwpolyline([], close=is_closed, dxfattribs={"layer": layer, **style})
        points = line[:-1] if is_closed else line
        # Adding the points one by one takes time with the square of their number.
        entity.lwpoints.extend(np.pad(points, ((0, 0), (0, 3))))

    def add_text(
        self, words: str, place: ArrayLike, height: float, layer: str, *, align: str = "center", degrees: float = 0.0
    ) -> None:
        """Add words whose middle height is at a place."""
        from ezdxf.enums import TextEntityAlignment

        for row, line in enumerate(words.splitlines()):
            # In DXF text, % and ^ begin codes, and a backslash may.
            plain = printable(line).replace("%%", "% %").replace("^", "^ ").replace("\\", "/")
            text = self.space.add_text(plain, height=height or 1.0, rotation=degrees, dxfattribs={"layer": layer})
            point = np.asarray(place) - (0, row * LINE_SPACING * height)
            text.set_placement(point.tolist(), align=TextEntityAlignment[f"MIDDLE_{align.upper()}"])

    def save(self, path: PathLike, shown: Floats) -> None:
        """Write the file, which opens with some points in view."""
        from ezdxf import zoom

        low, high = shown.min(axis=0).tolist(), shown.max(axis=0).tolist()
        self.space.reset_extents((*low, 0), (*high, 0))
        zoom.window(self.space, low, high)
        with replacing(path) as partial:
            self.document.saveas(partial)
