import dataclasses

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from hullgeom.geometry.curvature import curvature_of
from hullgeom.report.plots.camera import Camera, Raster
from hullgeom.report.plots.control_net import ControlNet
from hullgeom.report.plots.fit_plot import FitDistances, draw_surface_fit
from hullgeom.report.plots.rendering import picture_bytes
from surfaces import load_patches, wigley_side


@pytest.fixture(scope="module")
def wigley(tmp_path_factory):
    return load_patches(tmp_path_factory.mktemp("fit"), [wigley_side(), wigley_side().mirrored()], tolerance=1e-2)


@pytest.fixture(scope="module")
def page(wigley):
    """The hull beside its own mesh, with a dent of 42 mm on the port bow."""
    dent = np.argmin(np.linalg.norm(wigley.vertices - wigley.bounds[1] + (6, 4, 2), axis=1))
    distances = np.where(np.arange(len(wigley.vertices)) == dent, -0.042, 0.001)
    figure = Figure(layout="constrained")
    measured = FitDistances(distances, 0.005, 0.042, wigley.vertices[dent])
    figure.suptitle(draw_surface_fit(figure, dataclasses.replace(wigley, patches=()), wigley, measured))
    picture_bytes(figure, "png", 30)
    return figure.axes[0], wigley.vertices[dent]


def test_the_worst_place_is_stated_and_ringed_on_its_own_side(page):
    axes, (x, y, z) = page
    note = f"Greatest (ringed) 42 mm at x = {x:.2f}, y = {y:.2f}, z = {z:.2f} m.".replace("-", "−")
    assert any(text.get_text().endswith(note) for text in axes.texts)
    (profile,) = (panel for panel in axes.child_axes if panel.get_label() == "Profile, from port")
    (ring,), picture = profile.lines, profile.images[0].get_array()
    red, _, blue, _ = picture[round(ring.get_ydata()[0]), round(ring.get_xdata()[0])].astype(int)
    assert blue > red + 30
    assert ring.get_alpha() == 1


def test_the_scales_are_labelled_in_plain_numbers(page):
    distance, curvature = (
        [text.get_text() for text in panel.get_xticklabels()] for panel in page[0].child_axes if panel.axison
    )
    assert distance == ["−20", "−10", "−5", "0", "5", "10", "20"]
    assert curvature == ["−0.1", "−10⁻²", "−10⁻³", "0", "10⁻³", "10⁻²", "0.1"]


def test_before_and_after_stand_side_by_side_with_the_same_view_and_stripes(page):
    before, after = (
        [p for p in page[0].child_axes if p.get_label().startswith(word)] for word in ("Before:", "After:")
    )
    assert len(before) == 8
    for left, right in zip(before, after, strict=True):
        assert left.get_label().removeprefix("Before") == right.get_label().removeprefix("After")
        assert left.get_position().bounds[1:] == approx(right.get_position().bounds[1:])
        assert left.get_position().x1 < right.get_position().x0
        one, other = (np.array(panel.images[0].get_array(), int) for panel in (left, right))
        assert np.median(np.abs(one - other)[one < 255]) < 20


@pytest.mark.parametrize(("side", "is_in_sight"), [((-np.inf, -1), True), ((1, np.inf), False)])
def test_the_net_of_the_far_side_is_hidden_by_the_hull(wigley, side, is_in_sight):
    net, axes = ControlNet.of(wigley.patches, 100), Figure().add_subplot()
    net.draw(axes, Raster(Camera.framing(wigley.vertices, 90, 0, (800, 200)), curvature_of(wigley).corners), side)
    # The sheer is the hull's outline from either side, so only what lies well below it counts.
    assert (axes.lines[0].get_ydata() > 100).any() == is_in_sight
