import asyncio
from pathlib import Path

import pytest
from pytest import approx

from hullgeom import InputError
from hullgeom.workbench import uploads
from hullgeom.workbench.open_file import OpenFile, Whereabouts, read
from hullgeom.workbench.uploads import Uploads, confined_to, models_among

DROP = "0123abcd"


def upload(store, name, *chunks, drop=DROP):
    async def stream():
        for chunk in chunks:
            yield chunk

    asyncio.run(store.receive(drop, name, stream()))


@pytest.mark.parametrize("name", ["../a", "/a", "a/../../b", "a\\b", "a\0", "", ".", "a/" * 11 + "b"])
def test_a_name_that_could_leave_the_folder_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot be the name"):
        upload(Uploads(tmp_path / "store"), name, b"a")
    assert list(tmp_path.iterdir()) == []


def test_a_name_as_people_give_it_is_kept(tmp_path):
    upload(store := Uploads(tmp_path), name := "Öl\u202f#2 {new}/油轮 100%.stl", b"a")
    assert list(store.files_of(DROP)) == [name]


def test_a_drop_past_its_limits_leaves_no_part_of_the_file(tmp_path, monkeypatch):
    for name, limit in (("MOST_BYTES_OF_A_DROP", 10), ("MOST_FILES_OF_A_DROP", 3), ("MOST_BYTES_IN_ALL", 15)):
        monkeypatch.setattr(uploads, name, limit)
    upload(store := Uploads(tmp_path), "a", b"12345")
    with pytest.raises(InputError, match="b is too large"):
        upload(store, "b", b"123", b"456")
    upload(store, "c", b"12345")
    with pytest.raises(InputError, match="one file too many"):
        upload(store, "d", b"")
    with pytest.raises(InputError, match="the uploads would exceed"):
        upload(store, "e", b"123456", drop="ffffffff")
    assert sorted(path.name for path in tmp_path.rglob("*") if path.is_file()) == ["a", "c"]


@pytest.mark.parametrize(
    "table",
    [
        '[hull]\nfile = "{}"',
        '[hull]\nfile = "../barge.stl"',
        '[hull]\nfile = "own.stl"\nstem = "{}"',
        '[hull]\nfile = "own.stl"\n[lightship]\nweights_file = "{}"',
        '[hull]\nfile = "own.stl"\n[midship]\nmembers_file = "{}"',
        '[hull]\nfile = "own.stl"\n[[spaces]]\nname = "a"\nfile = "{}"',
        '[hull]\nfile = "own.stl"\n[[spaces]]\nname = "a"\nsubtract = [{{ file = "{}" }}]',
    ],
)
def test_an_uploaded_ship_file_reads_nothing_that_was_not_uploaded(tmp_path, barge_stl, table):
    upload(store := Uploads(tmp_path), "ship.toml", f"format = 1\n{table.format(barge_stl.as_posix())}".encode())
    upload(store, "own.stl", barge_stl.read_bytes())
    opened = read(OpenFile(where=Whereabouts("ship.toml", store.files_of(DROP))))
    assert (opened.model, opened.awaits(["Barge.stl"]), opened.awaits(["yacht.igs"])) == (None, True, False)
    assert 'barge.stl", which was not uploaded' in opened.error


def test_a_ship_finds_its_files_in_a_dropped_folder_or_among_loose_ones(tmp_path, barge_stl):
    for drop, ship, hull in ((DROP, "job/ship/a.toml", "job/hulls/b.stl"), ("ffffffff", "a.toml", "B.STL")):
        upload(store := Uploads(tmp_path), ship, b"format = 1\n[hull]\nfile = '..\\hulls\\b.stl'", drop=drop)
        upload(store, hull, barge_stl.read_bytes(), drop=drop)
        assert models_among(files := store.files_of(drop)) == [ship]
        assert read(OpenFile(where=Whereabouts(ship, files))).model.hull.volume == approx(20_000)


def test_one_upload_never_stands_for_two_files_of_its_name():
    find = confined_to({"tank.stl": Path("upload/tank.stl")})
    assert find(Path("port/tank.stl")) == find(Path("port/./tank.stl")) == Path("upload/tank.stl")
    with pytest.raises(InputError, match="more than one file is called"):
        find(Path("starboard/tank.stl"))


def test_the_stern_s_file_does_not_take_the_place_of_a_stem_s_of_the_same_name():
    opened = OpenFile(where=Whereabouts("offsets.csv")).with_a_file("stem", "end.csv", Path("first/end.csv"))
    assert opened.with_a_file("stem", "end.csv", Path("new/end.csv")).options_on_the_disk() == {
        "stem": Path("new/end.csv")
    }
    with pytest.raises(InputError, match="another file called end"):
        opened.with_a_file("stern", "end.csv", Path("second/end.csv"))


def test_a_ship_awaits_its_file_of_rules_but_no_other_ship_file(tmp_path, barge_stl):
    text = 'format = 1\n[hull]\nfile = "own.stl"\n[rules]\nfile = "office.toml"\n'
    upload(store := Uploads(tmp_path), "ship.toml", text.encode())
    upload(store, "own.stl", barge_stl.read_bytes())
    opened = read(OpenFile(where=Whereabouts("ship.toml", store.files_of(DROP))))
    assert (opened.awaits(["office.toml"]), opened.awaits(["office.toml", "other.toml"])) == (True, False)
