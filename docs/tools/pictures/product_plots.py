"""The pictures that the commands write with --plot, at a size whose lettering can be read on a page of the manual."""

import tomllib
from pathlib import Path

import numpy as np
from PIL import Image

import hullgeom
from hullgeom.core.results import Result
from hullgeom.report.plots.figures import figure_of
from hullgeom.report.plots.page_style import A4_LANDSCAPE
from pictures.images import image_of
from pictures.sample_ships import LOADED, coaster_hull, fitted_coaster, ship

# In inches. The commands draw on A4, whose lettering would be too small here.
SMALL_PAGE = (8.5, 5.2)
INCLINING_TEST = Path(__file__).with_name("inclining_test.toml")


def plotted(
    subject: Result | hullgeom.Hull, size: tuple[float, float] = SMALL_PAGE, is_bare: bool = False
) -> Image.Image:
    """The plot of a result at a size in inches. A bare one is as in the booklet, without the name and the warnings."""
    return image_of(figure_of(subject, size=size, is_bare=is_bare))


def drawing_read() -> Image.Image:
    """`check` of the coaster's lines plan."""
    return plotted(coaster_hull(), A4_LANDSCAPE)


def fitted_net() -> Image.Image:
    """`fit` of the coaster's lines plan."""
    return plotted(fitted_coaster(), A4_LANDSCAPE)


def hydrostatic_curves() -> Image.Image:
    """`hydrostatics` of the coaster."""
    return plotted(hullgeom.hydrostatic_table(ship("coaster"), [0.25 * step for step in range(2, 23)]), (10, 6.6))


def gz_criteria() -> Image.Image:
    """`stability` of the loaded coaster."""
    return plotted(hullgeom.intact_stability(ship("coaster"), condition=LOADED), (7.5, 4.6))


def limiting_kg() -> Image.Image:
    """`limit-kg` of the coaster."""
    return plotted(hullgeom.limit_kg_table(ship("coaster"), np.linspace(3, 5.4, 9)), (8.5, 6), is_bare=True)


def strength() -> Image.Image:
    """`strength` of the loaded coaster."""
    return plotted(hullgeom.strength_curves(ship("coaster"), condition=LOADED), (8.5, 6))


def wave() -> Image.Image:
    """`gz` of the ferry, with a wave's crest amidships."""
    return plotted(hullgeom.gz_curve(ship("ferry60"), condition="departure", wave="hogging"), (8.5, 6))


def capacity_plan() -> Image.Image:
    """`tanks` of the coaster."""
    return plotted(hullgeom.tank_table(ship("coaster")), A4_LANDSCAPE)


def damage() -> Image.Image:
    """`damage` of the ferry, with its engine room flooded."""
    return plotted(hullgeom.damage_stability(ship("ferry60"), condition="departure", damage="engine room"), (9.5, 7))


def floodable_length() -> Image.Image:
    """`floodable` of the ferry."""
    return plotted(hullgeom.floodable_lengths(ship("ferry60"), condition="departure"))


def subdivision_index() -> Image.Image:
    """`subdivision` of the ferry."""
    return plotted(hullgeom.subdivision_index(ship("ferry60")), (9.5, 7.5))


def inclining() -> Image.Image:
    """`inclining` of the 1,450 t tanker, with simulated readings."""
    tables = ship("tanker1450").to_dict() | tomllib.loads(INCLINING_TEST.read_text(encoding="utf-8"))
    return plotted(hullgeom.inclining_test(hullgeom.build_ship(tables)), is_bare=True)


def midship_section() -> Image.Image:
    """`scantlings --propose` of the 37,000 t tanker."""
    return plotted(hullgeom.scantlings(ship("tanker37000"), propose=True), (10, 6.2), is_bare=True)
