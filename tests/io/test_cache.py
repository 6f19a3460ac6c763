import numpy as np
import pytest

from hullgeom.io import cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HULLGEOM_CACHE", str(tmp_path))
    return tmp_path


def test_a_value_is_made_once_for_each_key(folder):
    assert [cache.remembered((key,), lambda made=made: made) for made, key in enumerate("aab")] == [0, 0, 2]


def test_a_damaged_entry_is_made_again(folder):
    cache.remembered(("a",), lambda: np.zeros(9))
    [entry] = folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:-1] + b"\1")
    assert cache.remembered(("a",), lambda: "anew") == "anew"


def test_a_cache_that_is_off_or_cannot_be_written_does_no_harm(folder, monkeypatch):
    (folder / "file").touch()
    for setting in ("off", str(folder / "file" / "cache")):
        monkeypatch.setenv("HULLGEOM_CACHE", setting)
        assert [cache.remembered(("a",), lambda made=made: made) for made in (1, 2)] == [1, 2]


def test_only_its_own_entries_go_when_it_is_full(folder, monkeypatch):
    (folder / "mine.txt").write_bytes(bytes(9000))
    monkeypatch.setattr(cache, "MOST_BYTES", 2000)
    for key in "abcd":
        cache.remembered((key,), lambda: np.zeros(100))
    assert sorted(path.suffix for path in folder.iterdir()) == [cache.SUFFIX] * 2 + [".txt"]
