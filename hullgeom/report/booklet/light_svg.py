"""Matplotlib's SVG, made small enough that a page can hold dozens."""

import base64
import io
import re
from urllib.parse import quote

import numpy as np
import shapely
from PIL import Image

# Shaded views have smooth colours, which WebP keeps at this quality in a tenth of a PNG's size.
QUALITY = 88

_UNSEEN = re.compile(r"<!--.*?-->|<metadata>.*?</metadata>|<\?xml.*?\?>|<!DOCTYPE.*?>|(?<=<g) id=\"[^\"]*\"", re.S)
_PLACES = re.compile(r' (?:d|x|y)="[^"]*"|translate\([^)]*\)')
# A coordinate is in points, and a hundredth of one cannot be seen.
_PAST_HUNDREDTHS = re.compile(r"(?<=\.\d\d)\d+(?![\de])")
# A line of many straight pieces. It is thinned to those that keep it within so many points of its course.
_POLYLINE, UNSEEN_BEND = re.compile(r"M [-\d.]+ [-\d.]+\s+(?:L [-\d.]+ [-\d.]+\s+){4,}"), 0.04
_STYLE = re.compile(r' style="([^"]*)"')
_PNG = re.compile(r'data:image/png;base64,([^"]*)')


def lightened(svg: bytes) -> str:
    """The same picture as a data URL, which may stand between single quotes."""
    text = _PNG.sub(_as_webp, _UNSEEN.sub("", svg.decode()))
    text = _POLYLINE.sub(_thinned, text)
    text = _PLACES.sub(lambda found: _PAST_HUNDREDTHS.sub("", found[0]), text)
    text = re.sub(r"\s+", " ", text).replace("> <", "><")
    text = _with_classes(text.replace("xlink:href", "href").replace("DejaVuSans-", "_"))
    return "data:image/svg+xml," + quote(text.strip(), safe=' "=:/,;()+<>{}')


def _with_classes(svg: str) -> str:
    """The picture with each style given once. Matplotlib repeats it for every line."""
    numbers: dict[str, int] = {}
    svg = _STYLE.sub(lambda found: f' class="s{numbers.setdefault(found[1], len(numbers))}"', svg)
    rules = "".join(f".s{number}{{{style}}}" for style, number in numbers.items())
    return svg.replace("</svg>", f"<style>{rules}</style></svg>")


def _thinned(polyline: re.Match[str]) -> str:
    points = np.array(polyline[0][1:].replace("L", "").split(), dtype=float).reshape(-1, 2)
    kept = shapely.get_coordinates(shapely.simplify(shapely.linestrings(points), UNSEEN_BEND, preserve_topology=False))
    return "M" + " ".join(f"{x:.2f} {y:.2f}" for x, y in kept.tolist()) + " " if len(kept) else polyline[0]


def _as_webp(png: re.Match[str]) -> str:
    Image.open(io.BytesIO(base64.b64decode(png[1]))).save(file := io.BytesIO(), "webp", quality=QUALITY)
    webp = f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"
    return min(webp, png[0], key=len)
