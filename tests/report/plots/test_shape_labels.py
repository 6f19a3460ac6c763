"""Names in shapes, and the layout that leaves out what takes no room."""

import io

import numpy as np
import pytest
import shapely
from pytest import approx

from hullgeom.report.plots.rendering import PlainFigure, picture_bytes
from hullgeom.report.plots.shape_labels import ShapeLabels


def written(inches, *named):
    axes = PlainFigure(figsize=(inches, inches)).add_axes((0, 0, 1, 1), xlim=(0, 72), ylim=(0, 72))
    return list(axes.add_artist(ShapeLabels(named)).texts())


@pytest.mark.parametrize(
    ("inches", "name", "size", "turn"), [(10, "ballast", 7, 0), (1, "ballast", 7, 90), (0.3, "12", 5, 0)]
)
def test_a_name_turns_and_then_gives_way_to_its_number_as_the_panel_shrinks(inches, name, size, turn):
    [text] = written(inches, (shapely.box(0, 0, 8, 60), ("ballast", "12")))
    assert (text.get_text(), text.get_size(), text.get_rotation()) == (name, size, turn)


def test_a_name_stands_in_the_part_that_later_shapes_leave():
    boxes = shapely.box(0, 0, 60, 20), shapely.box(20, 0, 60, 20), shapely.box(19, -1, 61, 21)
    texts = written(10, *zip(boxes, (["a"], ["b"], ["c"]), strict=True))
    assert {text.get_text(): text.get_position() for text in texts} == {"a": approx((9.5, 10)), "c": approx((40, 10))}


@pytest.mark.parametrize("has_far_ticks", [False, True])
def test_panels_lie_where_matplotlib_s_own_layout_puts_them(has_far_ticks):
    def made():
        figure = PlainFigure(figsize=(5, 4), layout="constrained")
        for axes in figure.subplots(2, 2, sharex=True).flat:
            axes.plot([0, 1e3], [0, 1e7])
            axes.tick_params(top=has_far_ticks, right=has_far_ticks)
        axes.set(xlabel="x (m)", ylabel="Moment (t·m)")
        return figure

    picture_bytes(ours := made(), "png", 100)
    (plain := made()).savefig(io.BytesIO(), format="png", dpi=100)
    places = [np.array([axes.get_position().bounds for axes in figure.axes]) for figure in (ours, plain)]
    assert places[0] == approx(places[1], abs=1e-9)
