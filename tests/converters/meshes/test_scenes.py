"""glTF and Collada: their axes, their units and their nodes."""

import json
import struct

import numpy as np
import pytest
import trimesh
from pytest import approx

import hullgeom
from hullgeom.converters.contents import Contents, ModelPart
from hullgeom.converters.meshes.collada_scene import read_collada
from hullgeom.converters.meshes.up_axis import with_y_up
from shapes import box_mesh, codes, message, prism, rectangle, warnings_of

BOX = box_mesh((0, -10, 0), (100, 10, 10))
BOUNDS = [0, -10, 0, 100, 10, 10]


def y_up(points):
    return points[..., [0, 2, 1]] * (1, 1, -1)


def up_of(corners):
    return with_y_up(Contents((ModelPart(corners=corners),))).up or "z"


def test_the_shape_shows_whether_z_is_up_against_the_format(series60, wigley):
    raked = prism([(0, rectangle(10, 10)), (95, rectangle(10, 10)), (100, [(-10, 5), (10, 5), (-10, 10), (10, 10)])])
    ship, barge = (hull.vertices[hull.faces] for hull in (series60, raked))
    fitted = np.concatenate([ship, box_mesh((60, 5, 20), (62, 7, 23)).triangles])
    half = ship[(ship[..., 1] >= 0).all(axis=1)]
    for corners in (
        ship,
        ship - (0, -30, 7),
        wigley.vertices[wigley.faces],
        barge - (0, 0, 5),
        fitted,
        half,
        BOX.triangles,
    ):
        assert (up_of(corners), up_of(y_up(corners))) == ("z", "y")
    assert up_of(BOX.triangles - (0, 0, 5)) == "y"


def glb(points):
    return trimesh.Trimesh(points, BOX.faces).export(file_type="glb")


@pytest.mark.parametrize(
    ("points", "options", "said"),
    [
        (y_up(BOX.vertices), {}, "turned upright"),
        pytest.param(y_up(BOX.vertices), {"up": "y"}, "", marks=pytest.mark.long),
        (BOX.vertices, {}, "z was taken as up"),
        pytest.param(BOX.vertices, {"up": "z"}, "give --up", marks=pytest.mark.long),
    ],
)
def test_a_glb_is_turned_upright_unless_it_is_so_already(table, points, options, said):
    hull = hullgeom.load(table(glb(points), "a.glb"), **options)
    assert (hull.bounds.ravel(), warnings_of(hull)) == (approx(BOUNDS), [])
    assert said.replace("--up", "`up`") in message(hull, "axes")


@pytest.mark.long
def test_an_explicit_up_overrules_the_shape(table):
    assert hullgeom.load(table(glb(BOX.vertices), "a.glb"), up="y").bounds[:, 2] == approx([-10, 10])


def gltf():
    files = trimesh.exchange.gltf.export_gltf(
        trimesh.Trimesh(y_up(BOX.vertices), BOX.faces).scene(), embed_buffers=True
    )
    return json.loads(files["model.gltf"])


def test_a_gltf_with_embedded_buffers_is_read(table):
    assert hullgeom.load(table(json.dumps(gltf()), "a.gltf")).bounds.ravel() == approx(BOUNDS)


@pytest.mark.long
@pytest.mark.parametrize("suffix", ["glb", "gltf"])
@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda file: file["buffers"][0].update(uri="hull.bin"), 'another file, "hull.bin"'),
        (lambda file: file.update(extensionsUsed=["KHR_draco_mesh_compression"]), "compressed with KHR_draco"),
        (lambda file: file["meshes"][0]["primitives"][0].update(mode=6), "fans of triangles"),
        (lambda file: file["meshes"][0].update(weights=[0.5]), "morph targets"),
    ],
)
def test_what_gltf_s_reader_would_pass_over_is_refused(table, suffix, change, said):
    change(file := gltf())
    content = json.dumps(file).encode()
    if suffix == "glb":
        content = struct.pack("<4sIII4s", b"glTF", 2, 20 + len(content), len(content), b"JSON") + content
    with pytest.raises(hullgeom.InputError, match=f"a.{suffix}.*{said}"):
        hullgeom.load(table(content, f"a.{suffix}"))


POINTS = np.array([(x, y, z) for x in (0, 100) for y in (-10, 10) for z in (0, 10)], dtype=float)
QUADS = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])
TRIANGLES = QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
INPUTS = '<input semantic="NORMAL" source="#n" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>'
HULL = '<instance_geometry url="#hull"/>'


def listed(indices, tag="p"):
    return f"<{tag}>{' '.join(f'0 {k}' for k in np.ravel(indices))}</{tag}>"


def faces(kind, count, body):
    return f'<{kind} count="{count}">{INPUTS}{body}</{kind}>'


PRIMITIVES = {
    "triangles": faces("triangles", 12, listed(TRIANGLES)),
    "polylist": faces("polylist", 7, f"<vcount>3 3 4 4 4 4 4</vcount>{listed([*TRIANGLES[:2].flat, *QUADS[1:].flat])}"),
    "polygons": faces("polygons", 6, "".join(map(listed, QUADS))),
    "trifans": faces("trifans", 6, "".join(map(listed, QUADS))),
    "tristrips": faces("tristrips", 6, "".join(map(listed, QUADS[:, [0, 1, 3, 2]]))),
    "two-sided": faces("triangles", 12, listed(TRIANGLES)) + faces("triangles", 12, listed(TRIANGLES[:, ::-1])),
}


def dae(points=POINTS, primitive=PRIMITIVES["triangles"], nodes=None, asset="<up_axis>Z_UP</up_axis>", library=""):
    return f"""<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1"><asset>{asset}</asset>
<library_geometries><geometry id="hull" name="Shell"><mesh>
<source id="p"><float_array id="a">{" ".join(map(str, points.ravel()))}</float_array><technique_common>
<accessor source="#a" count="{len(points)}" stride="3"><param name="X"/><param name="Y"/><param name="Z"/></accessor>
</technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
{primitive}</mesh></geometry></library_geometries><library_nodes>{library}</library_nodes>
<library_visual_scenes><visual_scene id="s">{nodes or f"<node>{HULL}</node>"}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>"""


@pytest.mark.parametrize("kind", PRIMITIVES)
def test_each_kind_of_collada_face_is_read(table, kind):
    hull = hullgeom.load(table(dae(primitive=PRIMITIVES[kind]), "a.dae"))
    assert (hull.volume, hull.bounds.ravel(), codes(hull)) == (approx(2e4), approx(BOUNDS), [])


def test_a_polygon_keeps_its_hole(table):
    points = np.vstack([POINTS, POINTS * (0.1, 0.2, 1) + (40, 0, 0)])
    walls = "".join(map(listed, [*QUADS[:4], *QUADS[:4, ::-1] + 8]))
    decks = "".join(f"<ph>{listed(quad)}{listed(quad + 8, 'h')}</ph>" for quad in QUADS[4:])
    hull = hullgeom.load(table(dae(points, faces("polygons", 10, walls + decks)), "a.dae"))
    assert hull.volume == approx(2e4 - 400)


def test_a_warped_collada_face_is_bilinear(table):
    points = POINTS + np.outer(np.arange(8) == 7, (0, 0, 4))
    assert hullgeom.load(table(dae(points, PRIMITIVES["polygons"]), "a.dae")).volume == approx(2e4 + 2000)


@pytest.mark.parametrize(
    ("points", "asset", "options"),
    [
        (POINTS / 0.0254, '<unit meter="0.0254" name="inch"/><up_axis>Z_UP</up_axis>', {}),
        (y_up(POINTS), "<up_axis>Y_UP</up_axis>", {}),
        (y_up(POINTS) * 100, '<unit meter="0,01"/>', {}),
        (y_up(POINTS), "<up_axis>Z_UP</up_axis>", {"up": "y"}),
        (POINTS, "<up_axis>Y_UP</up_axis>", {}),
        (POINTS[:, [2, 0, 1]], "<up_axis>X_UP</up_axis>", {"forward": "y"}),
    ],
)
def test_collada_s_unit_and_up_axis_are_applied(table, points, asset, options):
    assert hullgeom.load(table(dae(points, asset=asset), "a.dae"), **options).bounds.ravel() == approx(BOUNDS)


def test_nested_nodes_and_copies_are_placed_and_named(table):
    steps = "<translate>0 30 0</translate><rotate>0 0 1 90</rotate><scale>0.1 0.5 1</scale>"
    library = f'<node id="float" name="Float">{steps}<node><translate>-50 0 0</translate>{HULL}</node></node>'
    nodes = "".join(
        f'<node name="{name}"><matrix>1 0 0 7 0 {side} 0 0 0 0 1 0 0 0 0 1</matrix><instance_node url="#float"/></node>'
        for name, side in (("Port", 1), ("Starboard", -1))
    )
    path = table(dae(nodes=f'{nodes}<node><lookat/><instance_camera url="#c"/></node>', library=library), "a.dae")
    both = hullgeom.load(path, layers="float")
    assert (both.volume, "flipped" in codes(both)) == (approx(2000), False)
    assert hullgeom.load(path, layers="starboard").bounds.ravel() == approx([2, -35, 0, 12, -25, 10])


def test_trimesh_s_collada_is_read(table):
    pytest.importorskip("collada")
    assert hullgeom.load(table(BOX.export(file_type="dae"), "a.dae")).bounds.ravel() == approx(BOUNDS)


def test_a_mesh_in_another_file_is_reported_and_not_opened(table):
    table(dae(POINTS * 2), "b.dae")
    hull = hullgeom.load(table(dae(nodes=f'<node>{HULL}<instance_geometry url="b.dae#hull"/></node>'), "a.dae"))
    assert (hull.volume, "b.dae#hull" in message(hull, "lost-face")) == (approx(2e4), True)


FIRST = '<node><instance_node url="#n0"/></node>'


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (dae()[:-40], "is truncated"),
        (dae().replace("</mesh>", ""), "line 7: the XML is damaged"),
        (dae().replace("<COLLADA", '<!DOCTYPE a [<!ENTITY e "x">]><COLLADA'), "entities are not supported"),
        (dae(nodes="<node>" * 200 + "</node>" * 200), "more than 100 deep"),
        (dae(nodes=FIRST, library='<node id="n0"><instance_node url="#n0"/></node>'), "contains itself"),
        (dae(nodes=FIRST), 'the node "#n0", which is not in this file'),
        (dae(POINTS[:7]), "refers to point 7, but there are only 7"),
        (dae().replace("100.0", "1OO", 1), "line 4: <float_array> holds a value that is not a number"),
        (dae().replace('count="12"', 'count="13"'), "does not fit the count"),
        (dae(asset='<unit meter="0"/>'), "which is not a positive length"),
        (dae(nodes=f"<node><skew>45 0 1 0 1 0 0</skew>{HULL}</node>"), "<skew> positions a mesh"),
        (dae(nodes=f'<node><asset><unit meter="2"/></asset>{HULL}</node>'), "a unit or an up axis of its own"),
        ("<svg/>", "It looks like an SVG file"),
    ],
    ids=range(13),
)
def test_a_bad_collada_file_is_refused_by_name_and_cause(table, text, said):
    with pytest.raises(hullgeom.InputError, match=f"a.dae.*{said}"):
        hullgeom.load(table(text, "a.dae"))


def test_copies_of_copies_are_limited():
    library = "".join(f'<node id="n{k}">' + f'<instance_node url="#n{k + 1}"/>' * 10 + "</node>" for k in range(9))
    with pytest.raises(hullgeom.InputError, match="the limit is 200000"):
        read_collada("a.dae", dae(nodes=FIRST, library=library + '<node id="n9"/>').encode())
