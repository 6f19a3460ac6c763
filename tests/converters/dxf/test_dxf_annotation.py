import io

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.math import Vec2, fit_points_to_cad_cv
from ezdxf.render.mleader import ConnectionSide

from hullgeom import InputError
from hullgeom.converters.dxf import opening
from hullgeom.converters.packing import pack, unpack
from hullgeom.converters.registry import READERS


def written(document):
    document.write(stream := io.StringIO())
    return stream.getvalue()


def read(document, sheet=None):
    return READERS[".dxf"].read("a.dxf", written(document).encode(), sheet)


def every(contents, kind):
    return [each for part in contents.parts for each in getattr(part, kind)]


@pytest.fixture
def document():
    return ezdxf.new()


def test_a_linear_dimension_is_projected_on_its_direction_and_is_no_curve(document):
    style = {"dimlfac": 100, "dimdec": 0}
    document.modelspace().add_linear_dim((0, -2), (1, 0), (13, 5), text="Lpp <>", override=style).render()
    contents = unpack(pack(read(document)))
    [dimension] = every(contents, "dimensions")
    assert np.allclose([dimension.start, dimension.end], [(1, -2, 0), (13, -2, 0)])
    assert dimension.words == "Lpp 1200"
    assert not every(contents, "curves")


def test_a_dimension_without_a_picture_shows_what_its_style_gives(document):
    points = {"defpoint": (3, 4), "defpoint2": (0, 0), "defpoint3": (3, 4), "dimtype": 1, "dimstyle": "Standard"}
    dimension = document.modelspace().new_entity("DIMENSION", points)
    style = dimension.override()
    style.update({"dimlfac": 2.5, "dimdec": 2, "dimpost": "<> m"})
    style.commit()
    document.blocks.new("*D7")
    dimension.dxf.geometry = "*D7"
    assert [each.words for each in every(read(document), "dimensions")] == ["12.5 m"]


def test_a_dimension_moves_with_its_block(document):
    document.blocks.new("view").add_linear_dim((0, 0), (0, 1), (4, 1), text="4 m").render()
    document.modelspace().add_blockref("view", (10, 0), {"xscale": 2, "yscale": 2, "rotation": 90})
    [dimension] = every(read(document), "dimensions")
    assert np.allclose([dimension.start, dimension.end], [(10, 0, 0), (10, 8, 0)])


@pytest.mark.parametrize("second", [(12, 0), (12, 3)])
def test_the_inserted_picture_of_a_dimension_is_a_dimension(document, second):
    space = document.modelspace()
    drawn = space.add_linear_dim((0, -20), (0, 0), second, text="12000")
    drawn.render()
    space.add_blockref(drawn.dimension.dxf.geometry, (0, 0))
    space.unlink_entity(drawn.dimension)
    contents = read(document)
    [dimension] = every(contents, "dimensions")
    assert (dimension.words, np.linalg.norm(dimension.end - dimension.start)) == ("12000", pytest.approx(12))
    assert not every(contents, "curves")


def test_annotation_gives_no_curves(document):
    space = document.modelspace()
    space.add_arc_dim_3p((0, 5), (0, 0), (3, 0), (-3, 1)).render()
    space.add_radius_dim((0, 0), radius=2, angle=30).render()
    space.add_leader([(0, 0), (1, 1), (2, 1)])
    space.add_hatch().paths.add_polyline_path([(0, 0), (1, 0), (1, 1)])
    space.add_solid([(0, 0), (1, 0), (1, 1)])
    space.add_point((0, 0))
    space.add_xline((0, 0), (1, 0))
    space.add_ray((0, 0), (1, 0))
    space.add_wipeout([(0, 0), (1, 1)])
    assert read(document).parts == ()


def test_a_multileader_names_what_its_arrow_points_at(document):
    builder = document.modelspace().add_multileader_mtext("Standard")
    builder.set_content(r"{\fArial|b0;WL} 4")
    builder.add_leader_line(ConnectionSide.left, [Vec2(3, 4)])
    builder.build(Vec2(30, 40))
    contents = read(document)
    [text] = every(contents, "texts")
    assert (text.words, text.anchor.tolist(), text.middle.tolist()) == ("WL 4", [3, 4, 0], [3, 4, 0])
    assert not every(contents, "curves")


def test_a_table_gives_its_words_but_not_its_rules(document):
    block = document.blocks.new("*T1")
    block.add_mtext("Lpp 64.5", {"insert": (1, -2)})
    block.add_line((0, 0), (9, 0))
    table = (
        f"0\nACAD_TABLE\n5\nFFF\n330\n{document.modelspace().layout_key}\n100\nAcDbEntity\n8\nnotes\n"
        "100\nAcDbBlockReference\n2\n*T1\n10\n100\n20\n50\n30\n0\n"
        "100\nAcDbTable\n11\n1\n21\n0\n31\n0\n"
    )
    content = written(document).replace("ENTITIES\n", f"ENTITIES\n{table}")
    [part] = READERS[".dxf"].read("a.dxf", content.encode()).parts
    assert [(text.words, text.anchor.tolist()) for text in part.texts] == [("Lpp 64.5", [101, 48, 0])]
    assert (part.names[0], part.curves) == ("notes", ())


def test_a_frozen_layer_hides_a_whole_block_but_one_that_is_off_hides_only_its_own(document):
    document.layers.add("frozen").freeze()
    document.layers.add("off").off()
    document.blocks.new("a").add_line((0, 0), (1, 0), {"layer": "shown"})
    document.modelspace().add_blockref("a", (0, 1), {"layer": "Frozen"})
    document.modelspace().add_blockref("a", (0, 2), {"layer": "off"})
    assert [(part.curves[0][0, 1], part.hidden) for part in read(document).parts] == [(1, True), (2, False)]


def test_curves_keep_the_order_of_the_file_and_their_own_vertices(document):
    space = document.modelspace()
    space.add_lwpolyline([(0, 0), (1, 0), (2, 0)], dxfattribs={"layer": "b"})
    space.add_line((1, 0), (9, 9), {"layer": "a"})
    space.add_spline([(2, 0), (3, 3), (5, 4)], dxfattribs={"layer": "b"})
    space.add_line((3, 0), (9, 9), {"layer": "b"})
    first, second = read(document).parts
    assert (first.names, second.names) == (("b",), ("a",))
    assert [curve[0, 0] for curve in first.curves] == [0, 2, 3]
    assert len(first.curves[0]) == 3


@pytest.mark.parametrize("points", [[(0, 0), (5, 5)], [(0, 0), (3, 0.5), (5, 2), (6, 7)]])
def test_a_spline_through_fit_points_follows_its_end_tangents(document, points):
    document.modelspace().add_spline(points, dxfattribs={"start_tangent": (1, 0), "end_tangent": (0, 1)})
    [curve] = every(read(document), "curves")
    if len(points) == 2:
        handle = np.hypot(5, 5) / 3
        true = ezdxf.math.BSpline([(0, 0), (handle, 0), (5, 5 - handle), (5, 5)])
    else:
        true = fit_points_to_cad_cv(points, [(1, 0), (0, 1)])
    assert strays(curve, true) < 1e-4


def strays(curve, spline):
    points = shapely.points([(point.x, point.y) for point in spline.approximate(500)])
    return shapely.distance(shapely.LineString(curve[:, :2]), points).max()


def test_splines_of_several_kinds_are_each_followed_closely(document):
    space, points = document.modelspace(), [(0, 0), (3, 0.5), (5, 2), (6, 7), (9, 8), (10, 3)]
    splines = [
        space.add_spline(points),
        space.add_open_spline(points, degree=5),
        space.add_rational_spline(points, [1, 2, 0.5, 1, 3, 1], degree=2),
        space.add_open_spline(points, degree=1),
        space.add_spline(),
    ]
    splines[-1].set_closed([(*point, 0) for point in points])
    curves = every(read(document), "curves")
    for curve, spline in zip(curves[:-1], splines, strict=False):
        assert strays(curve, spline.construction_tool()) < 2e-4
    assert len(curves[3]) == len(points)
    assert np.allclose(curves[-1][0], curves[-1][-1])


def test_a_closed_spline_through_fit_points_has_no_corner(document):
    document.modelspace().add_spline([(1, 0), (0, 1), (-1, 0), (0, -1)]).closed = True
    [curve] = every(read(document), "curves")
    assert np.allclose(curve[0], curve[-1])
    assert np.allclose(curve[1], curve[-2] * (1, -1, 1))
    assert abs(curve[1, 0] - 1) < 0.02 * curve[1, 1]


@pytest.mark.parametrize("large", [0, 10**9])
@pytest.mark.parametrize(
    ("layer", "code_page"),
    [("设计水线", "gbk"), ("設計水線", "cp950"), ("Шпангоуты", "cp1251"), ("Côté", "cp1252"), ("Côté", "utf-8")],
)
def test_a_layer_is_readable_in_a_file_that_names_no_code_page(layer, code_page, large, monkeypatch):
    monkeypatch.setattr(opening, "LARGE", large)
    text = f"0\nSECTION\n2\nENTITIES\n0\nLINE\n8\n{layer}\n10\n0\n20\n0\n11\n1\n21\n1\n0\nENDSEC\n0\nEOF\n"
    assert READERS[".dxf"].read("a.dxf", text.encode(code_page)).parts[0].names == (layer,)


def test_a_layout_is_chosen_by_name(document):
    document.modelspace().add_line((0, 0), (1, 0))
    document.layouts.new("Lines").add_line((0, 0), (7, 0))
    assert every(read(document, "lines"), "curves")[0][1, 0] == 7
    with pytest.raises(InputError, match=r'no layout "Plan".*`sheet`.*"Lines"'):
        read(document, "Plan")
