"""Drawings whose layers name the roles: those of `trace`, and those of `lines`."""

import shutil

import ezdxf
import numpy as np
import pytest
from pytest import approx

import hullgeom
from drawing_office import SHIPS, Habits, write_sheet
from hullgeom.converters.lines_plan.read.role_layers import counts_stations
from shapes import box, message, warnings_of
from sketches import STATIONS, VOLUME, body_grid, plan, profile, saved, sections, station_numbers, three_views

FROM_THE_LAYERS = "taken from the name of its layer"


def edited(path, change):
    document = ezdxf.readfile(path)
    for entity in list(document.modelspace()):
        change(entity)
    document.save()
    return path


def to_layers(names):
    def change(entity):
        entity.dxf.layer = names.get(entity.dxf.layer, entity.dxf.layer)

    return change


@pytest.fixture(scope="module")
def traced_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("traced")
    hullgeom.trace(saved(folder / "a.dxf", three_views(), station_numbers()), folder / "marked.dxf")
    return folder


@pytest.fixture
def traced(traced_once, tmp_path):
    """A copy of the marked sheet, which the test may change."""
    return shutil.copytree(traced_once, tmp_path, dirs_exist_ok=True) / "marked.dxf"


def test_each_curve_is_on_the_layer_of_its_role_and_the_sheet_reads_back_with_no_guess(traced):
    layers = {entity.dxf.layer for entity in ezdxf.readfile(traced).modelspace()}
    assert {f"STATION {x:g}" for x in STATIONS} | {"WATERLINE 2", "BUTTOCK 3", "DECK", "BASELINE", "UNUSED"} <= layers
    hull = hullgeom.load(traced)
    assert (hull.volume, hull.ap, hull.fp, warnings_of(hull)) == (approx(VOLUME, rel=1e-3), 0, approx(40), [])
    assert FROM_THE_LAYERS in message(hull, "views")


def test_the_result_lists_the_layers_and_the_two_shares(tmp_path):
    found = hullgeom.trace(saved(tmp_path / "a.dxf", three_views()), tmp_path / "b.dxf")
    assert found.position[np.array(found.role) == "STATION"] == approx(STATIONS)
    assert (found.explained, found.invented) == approx((1, 0), abs=0.005)


def test_a_marked_sheet_may_be_moved_scaled_and_saved_with_the_layer_names_of_dxf_r12(traced):
    def change(entity):
        entity.scale_uniform(50).translate(300, -700, 0)
        entity.dxf.layer = entity.dxf.layer.replace(" ", "_").replace(".", "_")

    assert hullgeom.load(edited(traced, change)).volume == approx(VOLUME, rel=1e-3)


@pytest.mark.long
def test_the_layers_are_obeyed_and_a_wrong_one_is_caught(traced):
    hull = hullgeom.load(edited(traced, to_layers({"STATION 28": "STATION 32", "STATION 32": "STATION 28"})))
    assert {"sheet-differs", "stations"} <= set(warnings_of(hull))


@pytest.mark.long
def test_a_refused_sheet_is_marked_too_and_reads_once_its_stations_are_given(tmp_path):
    x = np.linspace(0, 40, 37)
    drawing, marked = saved(tmp_path / "a.dxf", [*sections(x), *body_grid()]), tmp_path / "marked.dxf"
    found = hullgeom.trace(drawing, marked, lpp=40)
    assert np.isnan(found.explained)
    assert "`stations_at`" in message(found, "unread")
    with pytest.raises(hullgeom.InputError, match=r"the layer STATION gives no position.*STATION 12\.5"):
        hullgeom.load(marked)
    tops = np.array([curve[-1, 0] for curve in sections(x)])

    def change(entity):
        if entity.dxf.layer == "STATION":
            entity.dxf.layer = f"STATION {x[np.abs(tops - entity.get_points()[-1][0]).argmin()]:.4f}"

    assert hullgeom.load(edited(marked, change), units="m").volume == approx(VOLUME, rel=1e-3)


def test_a_sheet_without_a_body_plan_is_written_with_all_its_curves_unused(tmp_path):
    found = hullgeom.trace(saved(tmp_path / "a.dxf", [*plan(), *profile()]), tmp_path / "b.dxf")
    assert (found.role, found.curves) == (("UNUSED",), (len(plan()) + len(profile()),))
    assert "no body plan was found" in message(found, "unread")


def test_a_marked_sheet_that_has_lost_an_axis_says_what_to_draw(traced):
    with pytest.raises(hullgeom.InputError, match="a horizontal line on the layer BASELINE"):
        hullgeom.load(edited(traced, to_layers({"BASELINE": "UNUSED"})))


def test_a_marked_sheet_says_that_it_is_not_turned_round(traced):
    assert "`forward` was not used" in message(hullgeom.load(traced, forward="-x"), "stations")


def test_layers_from_0_to_10_count_stations_unless_the_boat_is_that_long():
    assert [counts_stations(np.arange(11.0), lpp) for lpp in (None, 40, 10)] == [True, True, False]
    assert not counts_stations(np.arange(11.0) * 1.07, None)


def test_only_a_flat_drawing_is_traced_and_never_onto_itself(tmp_path, traced):
    hullgeom.save(box((0, -2, 0), (10, 2, 3)), tmp_path / "a.stl")
    with pytest.raises(hullgeom.InputError, match="not a flat drawing"):
        hullgeom.trace(tmp_path / "a.stl", tmp_path / "b.dxf")
    before = traced.read_bytes()
    with pytest.raises(hullgeom.HullgeomError, match=r"marked\.dxf"):
        hullgeom.trace(traced, traced)
    assert traced.read_bytes() == before


@pytest.mark.long
@pytest.mark.parametrize(
    ("ship", "habits"),
    [("tanker", Habits(erections=True, bulwark=True, camber=True)), ("launch", Habits.freeship())],
    ids=["poop and bulwark", "two body plans"],
)
def test_an_office_s_sheet_gives_the_same_hull_after_tracing(tmp_path, ship, habits):
    truth = write_sheet(SHIPS[ship], tmp_path / "a.dxf", habits)
    hullgeom.trace(tmp_path / "a.dxf", tmp_path / "b.dxf", **truth.options)
    assert hullgeom.load(tmp_path / "b.dxf").volume == approx(truth.total_volume, rel=3e-3)


def test_our_own_lines_plan_of_a_demihull_is_not_mirrored(tmp_path):
    hullgeom.save(box((0, 3, 0), (20, 5, 2)), tmp_path / "a.dxf")
    assert hullgeom.load(tmp_path / "a.dxf").bounds.ravel() == approx([0, 3, 0, 20, 5, 2], abs=1e-3)


@pytest.mark.long
@pytest.mark.parametrize("sample", ["series60", "tanker1450", "barge"])
def test_our_own_lines_plan_is_read_by_its_layers_once_its_xdata_is_dropped(request, tmp_path, sample):
    hull = request.getfixturevalue(sample)
    hullgeom.save(hull, tmp_path / "a.dxf")
    found = hullgeom.load(edited(tmp_path / "a.dxf", lambda entity: setattr(entity, "xdata", None)))
    assert FROM_THE_LAYERS in message(found, "views")
    assert (found.volume, found.lpp) == approx((hull.volume, hull.lpp), rel=3e-3)
    assert found.bounds == approx(hull.bounds, abs=2e-3 * hull.lpp)
