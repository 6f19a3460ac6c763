"""The curves of GZ and of bending, as NiceGUI's ECharts draws them."""

import math
from typing import Any

import numpy as np
from nicegui import ui

from hullgeom.core.arrays import Floats
from hullgeom.geometry.spacing import round_step
from hullgeom.stability.levers import GzCurve
from hullgeom.stability.strength import StrengthCurves

BLUE, ORANGE, GREY = "#1668b3", "#e8590c", "#667788"
# The curves to the two sides are drawn as one if they differ by less than this share of the greatest lever.
ALIKE = 2e-3
DRAWN_FIGURES = 5


def _axis(name: str, **more: Any) -> dict[str, Any]:
    style = {"color": GREY, "fontSize": 11}
    line = {"lineStyle": {"color": "#e7ecf1"}}
    return {"type": "value", "name": name, "axisLabel": style, "nameTextStyle": style, "splitLine": line, **more}


def _chart(name: str, across: dict[str, Any], up: list[dict[str, Any]]) -> ui.echart:
    options = {
        "animation": False,
        "textStyle": {"fontFamily": "Roboto, sans-serif"},
        "grid": {"left": 46, "right": 14 if len(up) == 1 else 46, "top": 28, "bottom": 36},
        "legend": {"top": 0, "itemWidth": 14, "itemHeight": 2, "icon": "rect", "selectedMode": False},
        "tooltip": {"trigger": "axis", "renderMode": "richText"},
        "xAxis": across | {"nameLocation": "middle", "nameGap": 22},
        "yAxis": up,
        "series": [],
    }
    chart = ui.echart(options, renderer="svg").classes("chart")
    chart.props["aria-label"] = name
    return chart


def _series(name: str, x: Floats, y: Floats, colour: str, **more: Any) -> dict[str, Any]:
    points = [[_drawn(a), _drawn(b)] for a, b in zip(x.tolist(), y.tolist(), strict=True)]
    return {"type": "line", "name": name, "data": points, "color": colour, "showSymbol": False, **more}


def _drawn(value: float) -> float | None:
    return None if math.isnan(value) else float(f"{value:.{DRAWN_FIGURES}g}")


def lever_chart() -> ui.echart:
    """An empty chart for GZ."""
    return _chart("GZ curve", _axis("Heel, °", min=0, max=90, interval=10), [_axis("GZ, m")])


def draw_levers(
    chart: ui.echart, curve: GzCurve | None, at: tuple[float, float] | None = None, flooding: float | None = None
) -> None:
    """Draw the righting levers to both sides, with a dot `at` a heel and its lever, and the downflooding angle."""
    series = []
    if curve is not None:
        heels, starboard, port = (
            curve.heel[curve.heel >= 0],
            curve.gz[curve.heel >= 0],
            -curve.gz[curve.heel <= 0][::-1],
        )
        is_one = np.allclose(
            starboard, port, rtol=0, atol=ALIKE * np.abs(np.nan_to_num(curve.gz)).max(), equal_nan=True
        )
        series.append(_series("To either side" if is_one else "To starboard", heels, starboard, BLUE))
        if not is_one:
            series.append(_series("To port", heels, port, ORANGE))
        dots = [] if at is None else [{"coord": [abs(at[0]), -at[1] if at[0] < 0 else at[1]]}]
        lines = [] if flooding is None else [{"xAxis": flooding}]
        series[0]["markPoint"] = {"symbol": "circle", "symbolSize": 9, "itemStyle": {"color": "#10263b"}, "data": dots}
        label = {"formatter": "Downflooding", "position": "insideEndTop", "color": "#b42318", "fontSize": 10}
        series[0]["markLine"] = {"symbol": "none", "label": label, "lineStyle": {"color": "#b42318"}, "data": lines}
    chart.options["series"] = series


def bending_chart() -> ui.echart:
    """An empty chart for the bending moment and the shear force."""
    up = [_axis(""), _axis("", splitLine={"show": False})]
    return _chart("Bending", _axis("x, m", min="dataMin", max="dataMax"), up)


def draw_bending(chart: ui.echart, curves: StrengthCurves) -> None:
    """Draw both curves, with zero at the same height for the two."""
    for axis, values in zip(chart.options["yAxis"], (curves.max_moment, curves.max_shear), strict=True):
        step = round_step(abs(values) or 1.0, 2)
        axis.update(min=-2 * step, max=2 * step, interval=step)
    chart.options["xAxis"]["axisLabel"] |= {"showMinLabel": False, "showMaxLabel": False}
    chart.options["series"] = [
        _series("Hogging moment, t·m", curves.x, curves.moment, BLUE),
        _series("Shear, t", curves.x, curves.shear, ORANGE, yAxisIndex=1),
    ]
