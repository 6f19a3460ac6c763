from pytest import approx

from hullgeom.converters.lines_plan.roles import Role
from hullgeom.workbench.open_file import OpenFile, Whereabouts, read
from hullgeom.workbench.sheet_work import corrected, is_settled, with_a_marking
from sketches import STATIONS, VOLUME, saved, sections


def test_a_correction_keeps_the_hull_and_the_doubts_and_drops_the_options_that_would_undo_it(tmp_path):
    where = Whereabouts(str(saved(tmp_path / "a.dxf", sections())), is_the_users=True)
    first = with_a_marking(read(OpenFile(where=where, options={"stations_at": tuple(STATIONS), "units": "m"})))
    doubts = {finding.code for finding in first.findings if finding.severity == "warning"}
    assert "overhang" in doubts

    second = read(corrected(first, first.marking.with_role([], Role.UNUSED), tmp_path / "work"))
    assert (second.where.name, second.options) == ("a_marked.dxf", {"units": "m"})
    assert second.model.volume == approx(VOLUME, rel=1e-3)
    assert doubts <= {finding.code for finding in second.findings if finding.severity == "warning"}
    assert [is_settled(opened, "stations_at") for opened in (first, second)] == [False, True]
