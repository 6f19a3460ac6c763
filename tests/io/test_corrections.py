import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.load_options import LoadOptions
from hullgeom.io.corrections import Marking
from hullgeom.io.tracing import traced
from shapes import message
from sketches import quarter, saved


@pytest.fixture(scope="module")
def marking(tmp_path_factory):
    """One section, drawn segment by segment, which is too little for a body plan."""
    section = quarter(4.0)
    drawing = saved(tmp_path_factory.mktemp("sheet") / "a.dxf", [section[k : k + 2] for k in range(len(section) - 1)])
    return Marking.of(traced(drawing, LoadOptions()))


@pytest.mark.parametrize("stations", [[0, 10, 20], [0, 20]])
def test_one_section_may_stand_for_stations_that_look_like_station_numbers(marking, tmp_path, stations):
    assert [curve.role for curve in marking.curves] == [Role.UNUSED]
    marked = marking.with_role([0], Role.STATION, stations)
    marked.with_axis(Role.CENTRELINE, (0, 0), [0]).with_axis(Role.BASELINE, (0, 0), [0]).save(tmp_path / "b.dxf")
    hull = hullgeom.load(tmp_path / "b.dxf")
    assert "taken from the name of its layer" in message(hull, "views")
    assert hull.volume == approx(20 * np.pi / 2 * 4 * 4, rel=2e-3)


def test_a_cut_needs_one_position_and_only_a_section_may_have_more(marking):
    with pytest.raises(hullgeom.InputError, match=r"A waterline needs a position\. Give its z"):
        marking.with_role([0], Role.WATERLINE)
    with pytest.raises(hullgeom.InputError, match="decimals with a point"):
        marking.with_role([0], Role.BUTTOCK, [1, 5])
    assert marking.with_role([0], Role.DECK, [3]).curves[0].layers == ["DECK"]
