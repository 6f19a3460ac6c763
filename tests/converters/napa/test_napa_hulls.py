"""Hulls from nets of curves, against closed forms and against NAPA's own figures."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom import InputError
from hullgeom.converters.napa.read_napa import read_napa
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.mesh.topology import enclosed_volume
from hullgeom.geometry.wireframe.departure import distances_from_mesh
from hullgeom.io.lofts import Lofter
from shapes import ROOT, message, published, warnings_of

SQUARE = "YZ (0,0), -/, (10,0), /-, (10,10)"
TANKER = ROOT / "samples" / "tanker37000" / "hull.def"
# Each net has flat faces, so its volume is that of a prism or of two.
FLAT_SIDED = {
    "taper": (
        f"CUR A; X 0; {SQUARE}\nCUR B; X 100; YZ (0,0), -/, (4,0), /-, (4,10)\n"
        "CUR C; Y 0; XZ A, B\nCUR D; Z 10; XY A, B",
        14000,
    ),
    "wedge bow": (
        f"CUR A; X 0; {SQUARE}\nCUR B; Y 0; XZ * A, -/, (100,0), /-, (100,10)\n"
        "CUR C; Z 0; XY A, -/, (60,10), /-, B\nCUR D; Z 10; XY A, -/, (60,10), /-, B",
        16000,
    ),
    "raked transom": (
        f"CUR A; XZ (5,0), (0,10); {SQUARE}; SC , -//-\nCUR B; X 100; {SQUARE}\n"
        "CUR C; Y 0; XZ * B, -/, (5,0), /-, (0,10)\nCUR D; Z 10; XY C, A, B",
        19500,
    ),
    "sheer with a knuckle": (
        f"CUR A; X 0; {SQUARE}\nCUR B; X 100; {SQUARE}\nCUR C; Y 0; XZ A, B\n"
        "CUR D; XZ A/Z=10, -/, (30,8), /-, B/Z=10; XY A, B\nCUR E; Z 0; XY A, B",
        18000,
    ),
}


def volume_of(hull):
    return enclosed_volume(hull.vertices, hull.faces)


def lines_of(text):
    return read_napa("hull.def", text, FileAxes.of(LoadOptions()))


def with_a_surface(text):
    return text + "\nSUR HULL; THR " + " ".join(line.split(";")[0][4:] for line in text.splitlines())


def row(first, second):
    return " ".join(f"({a:.5f},{b:.5f})" for a, b in zip(first, second, strict=True))


def wigley_net(bays, waterlines):
    """Wigley's hull up to its waterline, in frames and waterlines that do not name each other."""

    def breadth(x, z):
        return 5 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - z / 6.25) ** 2)

    x, z = np.linspace(0, 100, 21), np.linspace(0, 6.25, 21)
    curves = ["CUR P; Y 0; XZ * (0,6.25), -/, (0,0), /-, -/, (100,0), /-, (100,6.25)"]
    curves += [f"CUR F{k}; X {100 * k / bays}; ZY {row(breadth(100 * k / bays, z), z)}" for k in range(1, bays)]
    for k in range(1, waterlines + 1):
        curves.append(f"CUR W{k}; Z {6.25 * k / waterlines}; XY {row(x, breadth(x, 6.25 * k / waterlines))}")
    return with_a_surface("\n".join(curves))


def test_a_box_is_exact(load_net, box_text):
    hull = load_net(box_text)
    assert volume_of(hull) == approx(20000, rel=1e-12) and not warnings_of(hull)
    assert "within 0.0 mm" in message(hull, "curve-missed")


@pytest.mark.parametrize("name", FLAT_SIDED)
def test_flat_sided_bodies_have_their_volumes(load_net, name):
    text, volume = FLAT_SIDED[name]
    hull = load_net(with_a_surface(text))
    assert volume_of(hull) == approx(volume, rel=1e-5) and not warnings_of(hull)


def test_a_chine_without_a_curve_gets_a_warning_where_its_neighbours_bend():
    text = with_a_surface(FLAT_SIDED["sheer with a knuckle"][0].rpartition("\n")[0])
    assert "has no curve of its own between" in message(lines_of(text), "coarse-net")


def test_surfaces_of_two_heights_give_a_step_in_the_deck(load_net, box_text):
    forecastle = (
        "CUR STEP; X 100; YZ (0,0), -/, (10,0), /-, (10,13)\nCUR BOW; X 120; YZ (0,0), -/, (10,0), /-, (10,13)\n"
        "CUR KF; Y 0; XZ STEP, BOW\nCUR DF; Z 13; XY STEP, BOW\n"
        "SUR F; THR STEP BOW KF DF\nSUR HULL; COM BODY F"
    )
    hull = load_net(box_text.replace("HULL", "BODY") + forecastle)
    assert volume_of(hull) == approx(20000 + 20 * 20 * 13, rel=1e-5) and not warnings_of(hull)
    assert hullgeom.hydrostatics(hull, 9).volume == approx(120 * 20 * 9)


@pytest.mark.parametrize(("bays", "waterlines"), [(4, 2), (7, 3)])
def test_the_surface_through_a_coarse_net_has_wigleys_volume(bays, waterlines):
    # Coons patches alone lack 0.5 % on the first of these nets.
    assert lines_of(wigley_net(bays, waterlines)).check.volume == approx(4 / 9 * 6250, rel=5e-4)


def test_a_net_too_coarse_to_settle_the_volume_gets_a_warning():
    assert warnings_of(lines_of(wigley_net(2, 1))) == ["coarse-net"]


@pytest.mark.long
def test_wigleys_hull_follows_the_closed_form(load_net):
    hull = load_net(wigley_net(10, 4))
    for draft in (2, 4, 6):
        share = draft / 6.25
        found = hullgeom.hydrostatics(hull, draft)
        assert found.volume == approx(2 / 3 * 6250 * (share**2 - share**3 / 3), rel=1e-3)
        assert found.lcb == approx(50, abs=0.005)
    assert not warnings_of(hull)


@pytest.mark.long
def test_a_body_that_is_closed_on_top_has_the_volume_of_its_spheroid(load_net):
    turn = np.linspace(0, math.pi, 25)
    x, r = 50 - 50 * np.cos(turn), 10 * np.sin(turn)
    curves = [f"CUR KEEL; Y 0; XZ {row(x, 10 - r)}", f"CUR TOP; Y 0; XZ {row(x, 10 + r)}"]
    curves.append(f"CUR SIDE; Z 10; XY {row(x, r)}")
    curves += [
        f"CUR F{k}; X {x[k]:.5f}; ZY {row(r[k] * np.sin(turn), 10 - r[k] * np.cos(turn))}" for k in range(4, 24, 4)
    ]
    assert volume_of(load_net(with_a_surface("\n".join(curves)))) == approx(4 / 3 * math.pi * 5000, rel=1e-3)


@pytest.mark.long
def test_a_bow_alone_passes_its_points_and_is_said_to_be_a_part(load_net, bow_text):
    hull = load_net(bow_text)
    points = np.array([(36, 3.8, 4), (36, -3.2, 2), (38, 0, 0), (40, 0, 2), (30, 5, 1)])
    assert distances_from_mesh(points, hull.vertices, hull.faces).max() < 0.002
    assert warnings_of(hull) == ["part-of-hull"]


@pytest.mark.long
@pytest.mark.parametrize("start", ["XY MID, /0", "XY * MID, /180"])
def test_a_bow_with_its_mirror_image_as_the_afterbody_has_twice_its_volume(load_net, bow_text, start):
    aft = bow_text[bow_text.index("CUR STEM") :].replace("XY MID, /0", start)
    for old, new in (("F36", "FA"), ("36", "24"), ("38", "22"), ("40", "20")):
        aft = aft.replace(old, new)
    for name in ("STEM", "DECK", "WL2", "BOW"):
        aft = aft.replace(name, f"{name}A")
    hull = load_net(bow_text + aft + "SUR HULL; COM BOW BOWA")
    assert volume_of(hull) == approx(2 * lines_of(bow_text).check.volume, rel=2e-4) and not warnings_of(hull)
    assert hullgeom.hydrostatics(hull, 2).lcb == approx(30, abs=0.001)


def test_units_origin_and_direction_are_applied(load_net):
    hull = load_net(with_a_surface(FLAT_SIDED["taper"][0]), units="ft", forward="-x", origin=(-30.48, 0, 0))
    assert volume_of(hull) == approx(14000 * 0.3048**3, rel=1e-5) and not warnings_of(hull)
    assert hull.vertices[hull.vertices[:, 1].argmax(), :2] == approx([30.48, 3.048], abs=1e-4)


def test_another_axis_up_is_refused(load_net, box_text):
    with pytest.raises(InputError, match="x along the ship and z up"):
        load_net(box_text, up="y")


def test_a_frame_above_the_deck_edge_is_left_out_with_a_warning(load_net, box_text):
    hull = load_net(box_text.replace("(10,10)", "(10,12)", 1))
    assert volume_of(hull) == approx(20000) and "AFT (line 1) above z = 10 m" in message(hull, "left-out")


def test_bodies_that_do_not_touch_are_refused(load_net, box_text):
    other = box_text.replace("X 0", "X 120").replace("X 100", "X 150").replace("HULL", "MORE")
    for name in ("AFT", "FORE", "KEEL", "DECK"):
        other = other.replace(name, f"{name}2")
    with pytest.raises(InputError, match="separate groups"):
        load_net(box_text.replace("HULL", "BODY") + other)


def test_a_point_beyond_the_flat_of_side_gets_a_warning(box_text):
    text = box_text.replace("(10,10)\nCUR KEEL", "(10,5), /-, (13,10)\nCUR KEEL")
    given = lines_of(text + " FS\nCUR FS; Y 10; XZ AFT/Z=0, FORE/Z=0; SC , P")
    assert "FORE (line 3) at (100, 13, 10)" in message(given, "curve-overshoot")


def test_a_loft_that_leaves_its_curves_is_found_out(box_text):
    given = lines_of(box_text)
    narrowed = [replace(section, points=section.points * (0.98, 1)) for section in given.sections]
    made = Lofter("hull.def", LoadOptions()).of_lines(replace(given, sections=narrowed))
    assert warnings_of(made) == ["curve-missed"] * 2
    assert "DECK (line 7) by 200 mm" in message(made, "curve-missed")
    assert "encloses 19600 m³, but the surface through its curves encloses 20000 m³" in message(made, "curve-missed")


def test_distances_from_a_mesh_are_those_to_a_face_an_edge_or_a_corner(barge):
    points = np.array([(50, 9, 5), (50, 13, 14), (102, 13, 16), (30, 10, 3)], dtype=float)
    assert distances_from_mesh(points, barge.vertices, barge.faces) == approx([1, 5, 7, 0])


@pytest.mark.long
def test_the_tanker_has_napas_hydrostatics():
    """S. Bafaloukos, diploma thesis, NTUA, 2007."""
    hull = hullgeom.load(TANKER, lpp=168)
    assert (warnings_of(hull), 0.001 < hullgeom.check(hull).deviation < 0.03) == ([], True)
    assert np.array([hull.vertices.min(axis=0), hull.vertices.max(axis=0)]) == approx(
        np.array([(-3.236, -15.5, 0), (171.51, 15.5, 22)]), abs=1e-5
    )
    for figures in published("tanker37000", "hydrostatics"):
        found = hullgeom.hydrostatics(hull, figures["draft"])
        assert found.volume == approx(figures["volume"], rel=1e-3)
        assert found.lcb == approx(figures["lcb"], abs=0.05)


@pytest.mark.long
def test_the_order_of_the_tankers_curves_does_not_matter():
    text = TANKER.read_text(encoding="utf-8")
    backward = "\n".join(f"CUR {part}" for part in text.split("CUR ")[:0:-1])
    assert lines_of(backward.lower()).check.volume == lines_of(text).check.volume
