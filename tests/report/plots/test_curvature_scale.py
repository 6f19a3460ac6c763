import matplotlib
import pytest

import hullgeom
from shapes import box


@pytest.mark.parametrize(
    ("size", "labels"),
    [
        ((100, 18, 10), ["−0.1", "−10⁻²", "−10⁻³", "0", "10⁻³", "10⁻²", "0.1"]),
        ((2, 0.5, 0.3), ["−10²", "−10", "−1", "0", "1", "10", "10²"]),
    ],
)
def test_the_scale_of_curvature_is_labelled_in_plain_powers_of_ten(size, labels):
    scale = hullgeom.plot(box((0, 0, 0), size), curvature=True).axes[-1]
    assert [text.get_text() for text in scale.get_yticklabels()] == labels


def test_no_axis_shows_the_source_of_a_formula_if_the_user_s_settings_ask_for_formulas(barge, tmp_path):
    with matplotlib.rc_context({"axes.formatter.use_mathtext": True}):
        hullgeom.save_plot(hullgeom.hydrostatic_table(barge, [1, 5]), tmp_path / "a.svg")
    assert "mathdefault" not in (tmp_path / "a.svg").read_text(encoding="utf-8")
