import pytest

import hullgeom
from shapes import box


@pytest.fixture
def boxes(tmp_path, monkeypatch):
    """box2.stl, box3.stl and box10.stl in the current folder, each ten times its number long."""
    monkeypatch.chdir(tmp_path)
    for number in (2, 3, 10):
        hullgeom.save(box((0, -2, 0), (10 * number, 2, 3)), f"box{number}.stl")
    return tmp_path
