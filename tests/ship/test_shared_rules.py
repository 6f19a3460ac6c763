"""Rules and limits in a file that several ships share."""

import pytest
from pytest import approx

import hullgeom
from hullgeom.ship.model import inputs_of
from vessels import by_id, condition, table

OFFICE = """[rules]
intact = ["is2008-fishing"]
wind_pressure = 300

[[limits]]
name = "office heel"
quantity = "heel"
heeling = { lever = 0.1 }
max = 5
"""


@pytest.fixture
def fleet(barge_stl, tmp_path):
    """Writes the shared file, and a ship in a folder of its own that names it."""

    def write(shared=OFFICE, rules="", *pieces):
        (tmp_path / "office.toml").write_text(shared, encoding="utf-8")
        (path := tmp_path / "ships" / "ship.toml").parent.mkdir(exist_ok=True)
        head = f'format = 1\n[hull]\nfile = "../barge.stl"\n[rules]\nfile = "../office.toml"\n{rules}\n'
        path.write_text(head + "\n".join([condition(), *pieces]), encoding="utf-8")
        return path

    return write


def test_the_shared_sets_and_limits_hold_besides_the_ship_s_own(fleet):
    alone = hullgeom.intact_stability(hullgeom.load_ship(fleet()))
    assert (alone.rules, by_id(alone)["office heel"].clause) == (("is2008-fishing",), "office.toml")
    own = table("limits", "own", quantity="gm", min=1)
    both = hullgeom.intact_stability(hullgeom.load_ship(fleet(OFFICE, "intact = ['is2008-weather']", own)))
    assert (both.rules, [*by_id(both)][-2:]) == (("is2008-fishing", "is2008-weather"), ["office heel", "own"])
    assert both.wind_lever == approx([300 * 2500 / 9810 / 10250])


def test_a_passenger_ship_does_not_pass_on_shared_sets_that_have_none_for_passengers(fleet):
    found = hullgeom.intact_stability(hullgeom.load_ship(fleet(OFFICE, "", "[passengers]\ncount = 2000\n")))
    assert (found.status, found.passed) == (("pass",), False)
    assert any("Add is2008-passenger" in finding.message for finding in found.findings)


def test_of_a_figure_in_both_files_the_ship_s_own_holds(fleet):
    ship = hullgeom.load_ship(fleet(OFFICE, "wind_pressure = 600"))
    assert hullgeom.intact_stability(ship, rules="is2008-weather").wind_lever == approx([600 * 2500 / 9810 / 10250])


def test_the_shared_file_stays_with_the_ship_and_is_not_copied_into_it(fleet, tmp_path):
    ship = hullgeom.load_ship(fleet())
    hullgeom.save_ship(ship, saved := tmp_path / "saved.toml")
    text = saved.read_text(encoding="utf-8")
    assert ('file = "office.toml"' in text, "office heel" in text) == (True, False)
    copies = [hullgeom.load_ship(saved), hullgeom.build_ship(ship.to_dict()), ship.with_condition("a", density=1.025)]
    for copy in (*copies, hullgeom.build_ship(ship.to_dict(), hull=ship.hull)):
        assert hullgeom.intact_stability(copy).criteria == hullgeom.intact_stability(ship).criteria
        assert any(name.endswith("office.toml") for name in inputs_of(copy))


def test_a_batch_works_again_when_the_shared_file_changes(fleet, tmp_path):
    def run():
        found = hullgeom.run_batch("stability", str(path), output=tmp_path / "all.csv", workers=1)
        return found.resumed, found.to_records()[0]["status"]

    path = fleet()
    assert [run(), run()] == [(0, "pass"), (1, "pass")]
    (tmp_path / "office.toml").write_text(OFFICE.replace("max = 5", "max = 1.5"), encoding="utf-8")
    assert run() == (0, "fail")


@pytest.mark.parametrize(
    ("shared", "words"),
    [
        (OFFICE.replace("max = 5", "maxx = 5"), r'office.toml, line 9, limits\["office heel"\].maxx: .*"max"'),
        (OFFICE.replace("fishing", "fisching"), r"office.toml, line 2, rules.intact\[1\]: .*is2008-fishing"),
        (OFFICE.replace("0.1", "0,1"), r"office.toml, line 8 is not TOML"),
        (OFFICE + 'conditions = ["tow*"]', r'office.toml, line 10, .*conditions: there is no condition "tow\*"'),
        (OFFICE.replace("office heel", "own"), r'office.toml, line 6, .*"own" is already used in ship.toml'),
        ('[rules]\nballast_tanks = "WB*"', r"office.toml, line 2, rules.ballast_tanks: there is no space"),
        ('[rules]\nfile = "more.toml"', "office.toml, line 2, rules.file: a file of rules cannot name another"),
        ('intact = ["grain"]', "office.toml, line 1, intact: this key is not known"),
        ("# Nothing yet.", "ship.toml, line 5, rules.file: office.toml has no rules"),
        ('[hull]\nfile = "a.stl"', "ship.toml, line 5, rules.file: office.toml is a ship file"),
    ],
)
def test_an_error_names_the_file_that_has_it_with_its_line_and_key(fleet, shared, words):
    with pytest.raises(hullgeom.InputError, match=words):
        hullgeom.load_ship(fleet(shared, "", table("limits", "own", quantity="gm", min=1)))


def test_a_shared_file_that_is_not_there_is_an_error(fleet, tmp_path):
    path = fleet()
    (tmp_path / "office.toml").unlink()
    with pytest.raises(hullgeom.InputError, match=r"ship.toml, line 5, rules.file: there is no file"):
        hullgeom.load_ship(path)
