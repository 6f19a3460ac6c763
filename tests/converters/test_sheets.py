"""Whole sheets and body plans of the samples, drawn with many habits."""

import os
from dataclasses import replace

import ezdxf
import pytest
from pytest import approx
from sheets import Habits, write_sheet

import hullgeom
from hullgeom.geometry.slicing import Slicer
from shapes import chine_boat_rows, codes, load_sample, message, warnings_of

SHEETS = int(os.environ.get("HULLGEOM_SHEETS", 15))
PLAIN = {"stations": "21", "body_at": "left", "body_scale": 1, "is_one_sided": False, "bow": 1, "entities": "polyline"}
PLAIN |= {"has_flats": True, "waterline_label": "WL {m:g} m", "has_deck_lines": True, "noise": 0}


@pytest.fixture(scope="module")
def ships(series60, wigley, tmp_path_factory):
    boat = tmp_path_factory.mktemp("boat") / "boat.csv"
    boat.write_text("\n".join(["x,y,z,knuckle", *(",".join(map(str, row)) for row in chine_boat_rows())]))
    tankers = (load_sample(name, guides=True, lpp=lpp) for name, lpp in (("tanker1450", 64), ("tanker37000", 168)))
    return [series60, wigley, hullgeom.load(boat, lpp=11.2), *tankers]


@pytest.fixture
def draw(tmp_path):
    return lambda hull, **habits: write_sheet(hull, tmp_path / "a.dxf", Habits.drawn(0, **PLAIN | habits))


def read(path, **options):
    return hullgeom.load(path, tolerance=5e-4, **options)


def figures(hull, like):
    afloat = hullgeom.hydrostatics(hull, 0.45 * like.bounds[1, 2])
    return hull.volume, afloat.volume, afloat.lcb, afloat.kmt


@pytest.mark.parametrize("seed", range(SHEETS))
def test_an_untidy_sheet_gives_its_hull(ships, tmp_path, seed):
    hull = ships[seed % len(ships)]
    found = read(write_sheet(hull, tmp_path / "a.dxf", Habits.drawn(seed), seed), lpp=hull.lpp)
    assert figures(found, hull) == approx(figures(hull, hull), rel=3e-3)


def test_labels_give_the_scale_and_the_perpendiculars_and_the_title_block_does_not(series60, draw):
    found = read(draw(series60, unit=0.05))
    assert (found.ap, found.fp, found.has_perpendiculars, warnings_of(found)) == (0, approx(130), True, [])
    assert found.volume == approx(series60.volume, rel=2e-3)


def test_a_length_that_contradicts_the_labels_gets_a_warning(series60, draw):
    assert "scale" in warnings_of(read(draw(series60), lpp=120))


def test_a_sheet_without_a_scale_is_refused_and_the_option_settles_it(series60, draw):
    path = draw(series60, unit=0.05, waterline_label="")
    document = ezdxf.readfile(path)
    document.units = 0
    document.save()
    with pytest.raises(hullgeom.InputError, match=r"gives no scale.*--units and --scale"):
        read(path)
    assert read(path, units="mm", scale=50).volume == approx(series60.volume, rel=2e-3)


def test_the_breaks_of_a_poop_and_a_forecastle_are_found_between_the_stations(ships, draw):
    slicers = [Slicer(hull.vertices, hull.faces, 0) for hull in (read(draw(ships[3])), ships[3])]
    tops = [[slicer.outline(x)[..., 2].max() for x in (1, 2, 58.2, 58.6, 59.6)] for slicer in slicers]
    assert tops[0] == approx(tops[1], abs=0.03)


def test_a_bulwark_gets_a_warning_and_is_cut_off_on_request(ships, draw):
    hull = ships[4]
    path = draw(hull, bulwark=1.1)
    assert "--bulwarks" in message(whole := read(path), "bulwark")
    assert whole.bounds[1, 2] == approx(18.1, abs=0.01)
    assert read(path, bulwarks=True).volume == approx(hull.volume, rel=3e-3)
    assert "bulwark" not in codes(read(path, bulwarks=False))


def test_views_that_disagree_are_reported_with_the_distance(series60, draw):
    found = read(draw(series60, noise=4e-3))
    assert "views-differ" in warnings_of(found)
    assert " mm at most, near (" in message(found, "views-differ")
    assert found.volume == approx(series60.volume, rel=3e-3)


@pytest.mark.parametrize(
    "habits",
    [
        {"has_section_labels": True, "stations": "25"},
        {"has_section_labels": True, "stations": "ten", "is_one_sided": True, "entities": "pieces"},
        {"has_section_labels": False, "stations": "25", "entities": "lines"},
        {"has_section_labels": False, "is_one_sided": True},
    ],
)
def test_a_body_plan_alone_gets_its_stations_from_labels_or_from_nesting(ships, draw, habits):
    hull = replace(ships[2], ap=0, fp=11.8)
    found = read(path := draw(hull, is_alone=True, **habits), lpp=11.8)
    assert figures(found, hull)[1:] == approx(figures(hull, hull)[1:], rel=4e-3)
    assert ("stations" in warnings_of(found)) != habits["has_section_labels"]
    with pytest.raises(hullgeom.InputError, match=r"no length\. Give --lpp"):
        read(path)


def test_the_roles_of_the_curves_are_drawn(wigley, draw, tmp_path):
    hullgeom.save_plot(read(draw(wigley)), tmp_path / "a.svg")
    assert all(role in (tmp_path / "a.svg").read_text() for role in ("Waterlines", "Buttocks", "Sections", "Not used"))


def test_our_own_sheet_is_read_like_any_other_once_a_curve_is_changed(series60, tmp_path):
    hullgeom.save(series60, path := tmp_path / "a.dxf")
    document = ezdxf.readfile(path)
    for entity in document.modelspace():
        entity.translate(3, 4, 0)
    document.save()
    found = read(path)
    assert "by the half-breadth plan" in message(found, "views")
    assert figures(found, series60) == approx(figures(series60, series60), rel=3e-3)
