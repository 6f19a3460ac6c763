import pytest
from pytest import approx

import hullgeom
from shapes import codes

PRISM = [(x, y, z) for x in (0, 100) for y, z in ((0, 0), (10, 0), (10, 10))]


@pytest.mark.parametrize(
    ("options", "bounds"),
    [
        ({"units": "ft", "scale": 2}, [0, -6.096, 0, 60.96, 6.096, 6.096]),
        ({"forward": "-x"}, [-100, -10, 0, 0, 10, 10]),
        ({"up": "-z"}, [0, -10, -10, 100, 10, 0]),
        ({"scale": 2, "origin": (50, 1, 4)}, [-50, -21, -4, 150, 19, 16]),
    ],
)
def test_the_frame_acts_alike_on_meshes_and_tables(barge_stl, table, options, bounds):
    for path in (barge_stl, table(PRISM)):
        hull = hullgeom.load(path, **options)
        assert hull.bounds.ravel() == approx(bounds)
        assert hull.volume == approx((hull.bounds[1] - hull.bounds[0]).prod())


def test_up_y_maps_x_y_z_to_x_minus_z_y(barge_stl):
    assert hullgeom.load(barge_stl, up="y").bounds.tolist() == [[0, -10, -10], [100, 0, 10]]


@pytest.mark.parametrize(
    ("options", "ends"),
    [({}, (0, 100)), ({"ap": 5}, (5, 100)), ({"lpp": 90}, (0, 90)), ({"lpp": 90, "fp": 95}, (5, 95))],
)
def test_the_perpendiculars_default_to_the_hull_s_ends(barge_stl, options, ends):
    hull = hullgeom.load(barge_stl, **options)
    assert (hull.ap, hull.fp, hull.has_perpendiculars) == (*ends, bool(options))


@pytest.mark.parametrize(("options", "warned"), [({}, 0), ({"scale": 1000}, 1), ({"forward": "y"}, 1)])
def test_an_implausible_size_is_warned_of_in_every_result(barge_stl, options, warned):
    assert codes(hullgeom.section_table(hullgeom.load(barge_stl, **options))) == ["units"] * warned


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"units": "yd"}, "`units`"),
        ({"scale": -1}, "`scale`"),
        ({"forward": "z"}, "same axis"),
        ({"up": "w"}, "not an axis"),
        ({"origin": (1, 2)}, "three numbers"),
        ({"ap": 90, "fp": 10}, "`ap` aft of `fp`"),
        ({"ap": 0, "fp": 90, "lpp": 80}, "two of the three"),
        ({"camber": 0.2}, "is a mesh"),
        ({"mirror": "yes"}, "`mirror` takes"),
        ({"tolerance": 0}, "`tolerance`"),
    ],
)
def test_senseless_options_are_refused(barge_stl, options, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.load(barge_stl, **options)


def test_missing_files_and_unknown_formats_are_refused(barge, tmp_path):
    with pytest.raises(hullgeom.InputError, match=r"gone\.stl cannot be read"):
        hullgeom.load(tmp_path / "gone.stl")
    with pytest.raises(hullgeom.InputError, match=r"reads \.stl"):
        hullgeom.load(tmp_path / "a.fbm")
    with pytest.raises(hullgeom.OutputError, match=r"\.stl, .*\.dxf"):
        hullgeom.save(barge, tmp_path / "a.dwg")


def test_copying_the_samples_never_overwrites_a_changed_one(tmp_path):
    files = hullgeom.copy_samples(tmp_path)
    assert hullgeom.copy_samples(tmp_path) == files
    files[-1].write_text("mine")
    with pytest.raises(hullgeom.OutputError, match="differs"):
        hullgeom.copy_samples(tmp_path)
    assert files[-1].read_text() == "mine"
