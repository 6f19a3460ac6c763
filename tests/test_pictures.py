"""The manual's pictures, and the script that redraws them."""

import importlib
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import hullgeom
from shapes import ROOT

TOOLS, FOLDER = ROOT / "docs" / "tools", ROOT / "docs" / "pictures"
QUICK = [
    *("axes", "righting-lever", "free-surface", "cut", "table-layouts", "table-loft", "wells", "panel-mesh"),
    *("weather-criterion", "transformation", "drawing-sheet", "drawing-traced", "gz-criteria", "strength", "inclining"),
]


@pytest.fixture
def tool(monkeypatch):
    """Imports a module of the script."""
    monkeypatch.syspath_prepend(TOOLS)
    return lambda name: importlib.import_module(f"pictures.{name}")


def test_the_script_draws_every_picture_of_the_manual_and_no_other(tool):
    assert {file.name for file in FOLDER.iterdir()} == {f"{name}.png" for name in tool("catalogue").PICTURES}


def test_the_pictures_are_small():
    assert sum(file.stat().st_size for file in FOLDER.iterdir()) < 3.5e6


def test_a_small_red_dot_stays_red_beside_many_shades_of_blue(tool, tmp_path):
    shades = np.stack(np.meshgrid(np.arange(60, 160), np.arange(100, 200), 230), axis=-1)[:, :, 0].astype(np.uint8)
    shades[0, 0], shades[0, 1] = (224, 16, 16), (255, 255, 255)
    tool("images").save_with_a_palette(Image.fromarray(shades), tmp_path / "dot.png")
    with Image.open(tmp_path / "dot.png") as image:
        assert image.mode == "P"
        saved = np.asarray(image.convert("RGB"), dtype=int)
    assert np.abs(saved - shades).max() <= 8
    assert saved[0, 1].tolist() == [255, 255, 255]


def test_the_buoyancy_in_the_heeled_sections_acts_through_the_metacentre_that_is_drawn(tool):
    sections = tool("heeled_sections")
    hull = sections.midship_prism()
    metacentre = sections.from_aft((0, hullgeom.hydrostatics(hull, sections.DRAFT).kmt), sections.HEEL)
    # The dot of M is about 0.1 m across.
    assert sections.immersion(hull, sections.DRAFT, sections.HEEL).centre[0] == approx(metacentre[0], abs=0.02)


def test_each_table_layout_is_read_as_it_is_annotated(tool, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = tool("table_layouts")
    for layout in tables.LAYOUTS:
        greatest = [max(layout.values(meaning)) for meaning in "xyz"]
        assert tables.hull_of(layout).bounds[1] == approx(greatest, rel=0.02), layout.title


@pytest.mark.long
def test_the_quick_pictures_are_redrawn_on_white_and_are_not_blank(tmp_path):
    subprocess.run([sys.executable, TOOLS / "draw_pictures.py", *QUICK, "--into", tmp_path], check=True)
    assert {file.stem for file in tmp_path.iterdir()} == set(QUICK)
    for file in tmp_path.iterdir():
        with Image.open(file) as image:
            shades = np.asarray(image.convert("L"))
        assert shades[0, 0] == 255 and shades.shape[1] > 1000, file.name
        assert 0.01 < (shades < 200).mean() < 0.5, file.name
