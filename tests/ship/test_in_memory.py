"""Ships that a program builds, changes and saves."""

import shutil
import tomllib

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom import InputError, OutputError, build_ship, intact_stability, load_ship, save_ship
from shapes import ROOT

TABLES = {
    "spaces": [{"name": "tank", "x": [40, 60], "z": [0, 4], "density": 1.0}, {"name": "peak", "x": [90, np.inf]}],
    "lightship": {"weights": [{"name": "steel", "mass": 8000, "cog": [50, 0, 6]}]},
}


@pytest.fixture(scope="module")
def built(barge):
    return build_ship(TABLES, hull=barge)


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(ROOT / "tests" / "promises" / "format1", tmp_path / "old") / "ship.toml"


def figures(ship):
    table = intact_stability(ship)
    return [ship.envelope.volume, *hullgeom.tank_table(ship).volume, *table.displacement, *table.gm, *table.trim]


def test_a_condition_is_added_to_a_copy_that_shares_the_spaces(built):
    half = built.with_condition("half", fill={"tank": np.float32(50)})
    assert intact_stability(half).displacement == approx([8800]) and built.conditions == ()
    assert half.spaces["tank"] is built.spaces["tank"] and built.spaces["peak"] is half.spaces["peak"]


def test_a_changed_condition_replaces_the_given_keys_and_leaves_nothing_stale(built):
    cargo = [{"name": "cargo", "mass": 500, "cog": np.array([50, 0, 9])}]
    first = built.with_condition("a", fill={"tank": 50}, weights=cargo)
    second = first.with_condition("a", fill={"tank": 25})
    third = second.with_condition("a", weights=None)
    masses = [intact_stability(ship).displacement[0] for ship in (first, second, third, first)]
    assert masses == approx([9300, 8900, 8400, 9300]) and third.conditions == ("a",)


@pytest.mark.long
def test_a_changed_ship_gives_what_a_fresh_one_does(ships):
    ferry = ships["ferry60"]
    name = ferry.conditions[0]
    before = hullgeom.damage_stability(ferry, condition=name, damage="engine room")
    changed = ferry.with_condition(name, windage=[{"name": "sail", "profile": [[5, 5], [50, 5], [50, 30], [5, 30]]}])
    fresh = build_ship(changed.to_dict(), hull=ferry.hull)
    after, expected = (
        hullgeom.damage_stability(ship, condition=name, damage="engine room") for ship in (changed, fresh)
    )
    assert after.to_records() == expected.to_records() != before.to_records()


def test_the_weights_of_a_list_stay_aboard_once(barge, tmp_path):
    (tmp_path / "cargo.csv").write_text("name,mass,lcg,vcg\ncoal,700,50,5\n")
    condition = {"name": "a", "weights_file": "cargo.csv", "weights": [{"name": "crew", "mass": 1, "cog": [50, 0, 9]}]}
    ship = build_ship(TABLES | {"conditions": [condition]}, hull=barge, folder=tmp_path)
    changed = ship.with_condition("a", weights=[]).with_condition("a", fill={"tank": 50})
    for same in (changed, build_ship(changed.to_dict(), hull=barge)):
        assert intact_stability(same).displacement == approx([9500])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"fill": {"tnak": 50}}, r'conditions\["a"\].fill.tnak.*Did you mean "tank"'),
        ({"fill": {"tank": 150}}, "less than or equal to 100"),
        ({"fill": {"tank": np.nan}}, "fill.tank"),
        ({"fil": {"tank": 50}}, 'Did you mean "fill"'),
        ({"weights": [object()]}, r"weights\[1\].*is not allowed here"),
        ({"weights_file": "a.csv"}, "cannot read a weights_file"),
    ],
)
def test_a_bad_condition_is_refused_at_its_key(built, keys, words):
    with pytest.raises(InputError, match=words):
        built.with_condition("a", **keys)


def test_an_error_in_a_changed_condition_names_no_line_of_the_file(stored):
    ship = load_ship(stored)
    with pytest.raises(InputError, match=r"^ship.toml, conditions"):
        ship.with_condition(ship.conditions[0], fill={"nothing": 50})


def test_bad_tables_are_refused(barge):
    endless = {}
    endless["hull"] = endless
    for tables, hull, words in (
        (TABLES, None, "has no hull"),
        (TABLES, "barge.stl", "is a path"),
        (barge, None, "as hull="),
        (TABLES | {"hull": {"scale": 2}}, barge, "Pass this option to load"),
        (TABLES | {"space": []}, barge, 'Did you mean "spaces"'),
        (endless, barge, "contains itself"),
    ):
        with pytest.raises(InputError, match=words):
            build_ship(tables, hull=hull)


def test_the_tables_are_copies_and_work_from_any_folder(stored, monkeypatch):
    monkeypatch.chdir(stored.parent)
    ship = load_ship("ship.toml")
    monkeypatch.chdir(stored.parent.parent)
    ship.to_dict()["spaces"].clear()
    assert figures(build_ship(ship.to_dict())) == figures(ship) == figures(build_ship(ship.to_dict(), hull=ship.hull))


def test_a_saved_ship_names_its_files_from_its_new_folder(stored, tmp_path):
    ship = load_ship(stored).with_condition('ballast "2" ü', fill={"port": 30})
    assert save_ship(ship, path := tmp_path / "new" / "ship.toml") == ()
    assert tomllib.loads(path.read_text(encoding="utf-8"))["hull"]["file"].startswith("../old/")
    assert load_ship(path).to_dict()["conditions"][-1] == ship.to_dict()["conditions"][-1]
    assert figures(load_ship(path)) == figures(ship)


@pytest.mark.long
def test_a_hull_that_was_given_is_saved_beside_each_ship(built, series60, tmp_path):
    ships = {"a": built.with_condition("half", fill={"tank": 50})}
    ships["b"] = build_ship(ships["a"].to_dict() | {"hull": {"shell_thickness": 10}}, hull=series60)
    findings = {name: save_ship(ship, tmp_path / f"{name}.toml") for name, ship in ships.items()}
    assert figures(load_ship(tmp_path / "a.toml")) == approx(figures(ships["a"]), abs=1e-9)
    again = load_ship(tmp_path / "b.toml")
    assert again.envelope.volume == approx(ships["b"].envelope.volume, rel=2e-4) and again.hull.lpp == 130
    assert findings["a"] == () and [finding.code for finding in findings["b"]] == ["left-out"]


def test_saving_never_writes_over_the_hull_that_was_read(barge_stl, tmp_path):
    ship = build_ship(TABLES, hull=hullgeom.load(barge_stl, scale=1.1))
    with pytest.raises(OutputError, match="would be lost"):
        save_ship(ship, tmp_path / "ship.toml", hull_file="barge.stl")
    assert not (tmp_path / "ship.toml").exists()


@pytest.mark.long
def test_a_booklet_says_that_no_file_holds_a_changed_ship(built, tmp_path):
    hullgeom.save_report(build_ship({}, hull=built.hull), tmp_path / "b.html")
    assert "no ship file holds all of it" in (tmp_path / "b.html").read_text(encoding="utf-8")
