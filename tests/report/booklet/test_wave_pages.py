import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.report.booklet.document import Picture, Subheading
from hullgeom.report.booklet.wave_pages import wave_pages
from hullgeom.report.formatting import Grid
from shapes import codes
from vessels import condition, space, table

SWELL = table("waves", "swell", kind="hogging", height=4, shape="sine")
QUARTER = table("waves", "quarter", crest=75, length=120)


def rows_of(grid):
    return {name: cells for name, *cells in zip(*(column.cells for column in grid.columns), strict=True)}


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_each_condition_has_its_levers_on_each_wave_and_a_listing_one_to_both_sides(ship):
    vent = table("openings", "vent", at=[50, -10, 10])
    loaded = ship(SWELL, QUARTER, vent, condition("level"), condition("listing", cog=(50, 0.5, 6)))
    pages = wave_pages(loaded, loaded.conditions)
    assert [part.text for part in pages.parts if isinstance(part, Subheading)] == ["level", "listing"]
    waves, level, starboard, port = (rows_of(part) for part in pages.parts if isinstance(part, Grid))
    assert waves["quarter"] == ["trochoid", "120.00", "6.000", "75.000"]
    heel = np.radians(10)
    still = np.sin(heel) * (2.5 + 20**2 / 60 * (1 + np.tan(heel) ** 2 / 2) - 6)
    on_the_swell, listing = still + np.sin(heel) * 2**2 / (20 * np.cos(heel) ** 2), 0.5 * np.cos(heel)
    printed = [level["In still water"][2], level["swell"][2], starboard["swell"][2], port["swell"][2]]
    assert [*map(float, printed)] == approx([still, *(on_the_swell + np.array([0, listing, -listing]))], abs=5e-4)
    figures = [part.figure for part in pages.parts if isinstance(part, Picture)]
    assert [len(figure.axes) for figure in figures] == [1, 2]
    assert legend_of(figures[0].axes[0]) == ["In still water", "swell", "quarter"]
    assert "wave-opening" in codes(pages)


def test_a_condition_that_does_not_float_is_left_out_with_a_warning(ship):
    pages = wave_pages(ship(SWELL, condition(mass=30000)), ["a"])
    assert codes(pages) == ["left-out"]
    assert "cannot float" in pages.parts[-1]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({}, "no position along the ship"),
        ({"kind": "hogging", "crest": 5}, "both a kind and a crest"),
        ({"kind": "hoging"}, "hogging"),
        ({"kind": "sagging", "height": 20}, "breaks"),
        ({"crest": 50_000}, "in metres"),
    ],
)
def test_a_wave_that_makes_no_sense_is_refused_at_its_line(ship, keys, said):
    with pytest.raises(hullgeom.InputError, match=rf"line \d+.*{said}"):
        wave_pages(ship(table("waves", "storm", **keys), condition()), ["a"])


def test_the_booklet_has_the_chapter(ship, tmp_path):
    assert "GZ on a wave" in hullgeom.save_report(ship(SWELL, condition()), tmp_path / "booklet.html").chapters


def test_the_picture_has_both_curves_and_nothing_of_the_criteria(ship, barge):
    options = {"heels": [0, -10, -20], "wave": "sagging"}
    for curve in (
        hullgeom.gz_curve(ship(table("openings", "vent", at=[50, 10, 6]), condition()), **options),
        hullgeom.gz_curve(barge, draft=5, kg=6, **options),
    ):
        profile, levers = hullgeom.plot(curve).axes
        _, still, on_the_wave = levers.lines
        assert [*still.get_ydata(), *on_the_wave.get_ydata()] == approx([*-curve.still_gz, *-curve.gz])
        wave = "On a sagging trochoid wave, 100 m long and 5 m high, with a crest at x = 0 m"
        assert legend_of(levers) == ["In still water", wave]
        assert profile.lines[0].get_ydata().max() == approx(curve.draft[0] + 2.5)


def test_the_picture_of_a_ship_that_sinks_says_so(ship):
    curve = hullgeom.gz_curve(ship(space("hold", x=[10, 90]), condition()), damage="hold", wave="hogging")
    [levers] = hullgeom.plot(curve).axes
    assert [text.get_text() for text in levers.texts] == ["No floating position on the wave"]
