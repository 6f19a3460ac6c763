"""Matplotlib's SVG, made small enough that a page can hold dozens."""

import base64
import io
import re
from urllib.parse import quote

from PIL import Image

# Shaded views have smooth colours, which WebP keeps at this quality in a tenth of a PNG's size.
QUALITY = 88

_UNSEEN = re.compile(r"<!--.*?-->|<metadata>.*?</metadata>|<\?xml.*?\?>|<!DOCTYPE.*?>|(?<=<g) id=\"[^\"]*\"", re.S)
_PLACES = re.compile(r' (?:d|x|y)="[^"]*"|translate\([^)]*\)')
# A coordinate is in points, and a hundredth of one cannot be seen.
_PAST_HUNDREDTHS = re.compile(r"(?<=\.\d\d)\d+(?![\de])")
_PNG = re.compile(r'data:image/png;base64,([^"]*)')


def lightened(svg: bytes) -> str:
    """The same picture as a data URL, which may stand between single quotes."""
    text = _PNG.sub(_as_webp, _UNSEEN.sub("", svg.decode()))
    text = _PLACES.sub(lambda found: _PAST_HUNDREDTHS.sub("", found[0]), text)
    text = re.sub(r"\s+", " ", text).replace("> <", "><")
    return "data:image/svg+xml," + quote(text.strip(), safe=' "=:/,;()+')


def _as_webp(png: re.Match[str]) -> str:
    Image.open(io.BytesIO(base64.b64decode(png[1]))).save(file := io.BytesIO(), "webp", quality=QUALITY)
    webp = f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"
    return min(webp, png[0], key=len)
