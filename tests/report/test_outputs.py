import csv
import dataclasses
import json

import openpyxl
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from pytest import approx

import hullgeom
from hullgeom.core.output import replacing


def test_every_format_holds_the_same_rows(barge, tmp_path):
    found = hullgeom.hydrostatic_table(barge, [0, 5])
    for suffix in ("csv", "json", "xlsx"):
        hullgeom.save_table(found, tmp_path / f"a.{suffix}")
    records = found.to_records()
    assert json.loads((tmp_path / "a.json").read_text())["rows"] == records
    rows = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert [{key: float(text) if text else None for key, text in row.items()} for row in rows] == records
    keys, *cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active.values
    assert [dict(zip(keys, row, strict=True)) for row in cells] == [approx(record) for record in records]
    assert found.to_frame().loc[1].to_dict() == records[1]


def test_a_name_that_looks_like_a_formula_stays_text(barge, tmp_path):
    hullgeom.save_table(hullgeom.check(dataclasses.replace(barge, name="=1+1\x07")), tmp_path / "a.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["Units"]["D2"]
    assert (cell.value, cell.data_type) == ("=1+1 ", "s")


@pytest.mark.parametrize(
    ("compute", "key", "axis"),
    [
        (hullgeom.hydrostatic_table, "volume", 0),
        (lambda hull: hullgeom.section_table(hull, 3), "area", 1),
        (lambda hull: hullgeom.gz_curve(hull, displacement=9000, cog=(50, 0, 6)), "gz", 1),
        (lambda hull: hullgeom.kn_table(hull, heels=30), "kn", 1),
    ],
)
def test_a_plot_draws_the_result_s_values(barge, tmp_path, monkeypatch, compute, key, axis):
    figures, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda self, *a, **k: (figures.append(self), save(self, *a, **k)))
    result = compute(dataclasses.replace(barge, name="$\\frac$ 船"))
    hullgeom.save_plot(result, tmp_path / "a.png")
    assert getattr(result, key).tolist() in [line.get_xydata()[:, axis].tolist() for line in figures[0].axes[0].lines]
    assert imread(tmp_path / "a.png").std() > 0


def test_the_shaded_views_show_the_hull(barge, tmp_path):
    hullgeom.save_plot(barge, tmp_path / "a.png")
    image = imread(tmp_path / "a.png")
    assert 0.2 < (image[..., 2] > image[..., 0] + 0.03).mean() < 0.8


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(hullgeom.OutputError, match="No space left"), replacing(tmp_path / "a.csv") as partial:
        partial.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.csv", "old")]
