"""A sheet as a DXF file."""

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Matrix44

from .marks import Circle, ConstructionLine, Dimension, Hatch, Leader, Stroke, Text
from .strokes import EDGE_LAYERS, pieces_of, spline_through

FREESHIP_LAYERS = dict.fromkeys(EDGE_LAYERS, "Knuckle_lines") | {
    "SECTIONS": "stations",
    "WATERLINES": "waterlines",
    "BUTTOCKS": "buttocks",
    "DIAGONALS": "diagonals",
    "GRID_STATIONS": "stationgrid",
    "GRID_WATERLINES": "wlgrid",
    "GRID_BUTTOCKS": "buttockgrid",
    "CENTRELINE": "Center",
}
ALIGNMENTS = {
    "left": TextEntityAlignment.MIDDLE_LEFT,
    "centre": TextEntityAlignment.MIDDLE_CENTER,
    "right": TextEntityAlignment.MIDDLE_RIGHT,
}
ATTACHMENTS = {"left": 4, "centre": 5, "right": 6}


def write_dxf(sheet, path, ship, habits, per_metre, random):
    writer = _Writer(ship, habits, per_metre, random)
    for mark in sheet.marks:
        writer.add(mark)
    writer.document.saveas(path)


class _Writer:
    def __init__(self, ship, habits, per_metre, random):
        self.ship, self.habits, self.per_metre, self.random = ship, habits, per_metre, random
        declared = ezdxf.units.M if habits.units == "m" else ezdxf.units.MM
        self.document = ezdxf.new(random.choice(["R2000", "R2018"]), units=declared if habits.declares_units else 0)
        self.model = self.document.modelspace()
        self.origin = np.zeros(2) if habits.layers == "freeship" else ship.lpp * random.uniform(-1, 3, 2)
        self.blocks = {}

    def place(self, points):
        return ((points + self.origin) * self.per_metre).tolist()

    def on_layer(self, name):
        if name != "OLD_HULL":
            name = {"named": name, "one": "0", "freeship": FREESHIP_LAYERS.get(name, "0")}[self.habits.layers]
        if name not in self.document.layers:
            layer = self.document.layers.add(name, color=1 + len(self.document.layers) % 6)
            if name == "OLD_HULL":
                layer.freeze()
        return {"layer": name}

    def space_of(self, view):
        """Where a view's marks go, and the matrix that takes them there from the sheet."""
        if not (self.habits.nested_blocks and view):
            return self.model, None
        if view not in self.blocks:
            number = len(self.blocks) + 1
            inner, outer = (self.document.blocks.new(f"{name}{number}") for name in ("PART", "GROUP"))
            offsets = self.ship.lpp * self.per_metre * self.random.uniform(-1, 1, (2, 2))
            first = outer.add_blockref(inner.name, offsets[0].tolist(), {"xscale": -2, "yscale": 2, "rotation": 90})
            second = self.model.add_blockref(outer.name, offsets[1].tolist(), {"xscale": -1, "rotation": 30})
            matrix = Matrix44.chain(first.matrix44(), second.matrix44())
            matrix.inverse()
            self.blocks[view] = inner, matrix
        return self.blocks[view]

    def add(self, mark):
        match mark:
            case Stroke() | Text():
                space, matrix = self.space_of(mark.view)
                entities = self.add_stroke(space, mark) if isinstance(mark, Stroke) else [self.add_text(space, mark)]
                if matrix is not None:
                    for entity in entities:
                        entity.transform(matrix)
            case Circle(radius=0):
                self.model.add_point(self.place(mark.at), self.on_layer(mark.layer))
            case Circle():
                self.model.add_circle(self.place(mark.at), mark.radius * self.per_metre, self.on_layer(mark.layer))
            case ConstructionLine():
                along = mark.points[1] - mark.points[0]
                direction = (along / np.linalg.norm(along)).tolist()
                self.model.add_xline(self.place(mark.points[0]), direction, self.on_layer("CONSTRUCTION"))
            case Leader():
                style = {"dimasz": mark.height * self.per_metre, "dimscale": 1}
                self.model.add_leader(self.place(mark.points), "Standard", style, self.on_layer("TEXT"))
            case Hatch():
                hatch = self.model.add_hatch(dxfattribs=self.on_layer("HATCH"))
                step = mark.spacing * self.per_metre / np.sqrt(2)
                hatch.set_pattern_fill("ANSI31", definition=[[45, (0, 0), (-step, step), []]])
                hatch.paths.add_polyline_path(self.place(mark.points))
            case Dimension():
                self.add_dimension(mark)

    def add_stroke(self, space, stroke):
        entities = []
        for piece in pieces_of(stroke, self.ship, self.habits, self.random):
            points, layer = self.place(piece.points), self.on_layer(stroke.layer)
            if len(points) == 2:
                entities.append(space.add_line(*points, layer))
            elif piece.is_spline and self.random.integers(2):
                entities.append(space.add_spline(points, dxfattribs=layer))
            elif piece.is_spline:
                spline = spline_through(np.array(points))
                entities.append(space.add_open_spline(spline.c.tolist(), 3, spline.t.tolist(), layer))
            elif self.habits.layers == "freeship":
                entities.append(space.add_polyline2d(points, dxfattribs=layer))
            else:
                entities.append(space.add_lwpolyline(points, dxfattribs=layer))
        return entities

    def add_text(self, space, text):
        height, at, layer = text.height * self.per_metre, self.place(text.at), self.on_layer(text.layer)
        if self.habits.entities in ("splines", "mixed") and self.random.integers(2):
            paragraph = space.add_mtext(rf"{{\fArial|b0|i0;{text.words}}}", layer | {"char_height": height})
            return paragraph.set_location(at, text.angle, ATTACHMENTS[text.align])
        line = space.add_text(text.words, height=height, rotation=text.angle, dxfattribs=layer)
        return line.set_placement(at, align=ALIGNMENTS[text.align])

    def add_dimension(self, mark):
        size = mark.height * self.per_metre
        self.model.add_linear_dim(
            base=self.place(mark.start + mark.offset),
            p1=self.place(mark.start),
            p2=self.place(mark.end),
            text=mark.words,
            angle=90 if mark.offset[0] else 0,
            dimstyle="Standard",
            override={"dimtxt": size, "dimasz": size, "dimexo": size / 3, "dimexe": size / 3, "dimgap": size / 3},
            dxfattribs=self.on_layer("DIMENSIONS"),
        ).render()
