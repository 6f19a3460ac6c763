"""The settings under which a user's text is drawn as it is."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from matplotlib import rc_context
from matplotlib.font_manager import fontManager

# These have Chinese, Japanese or Korean letters, which matplotlib's own font lacks.
OTHER_FONTS = (
    "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "PingFang SC", "Hiragino Sans", "Arial Unicode MS",
    "Noto Sans CJK SC", "Noto Sans CJK JP", "WenQuanYi Zen Hei", "Droid Sans Fallback",
)  # fmt: skip


@cache
def _families() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in OTHER_FONTS if name in installed), "sans-serif"]


@contextmanager
def plain_text() -> Iterator[None]:
    """Draw text as it is written, within this context.

    Dollar signs make no formula, and a letter is taken from any font that has it. An SVG keeps it as text.
    """
    with (
        # A user's own settings may ask for an axis's numbers as formulas, which would then show as their source.
        rc_context({"text.parse_math": False, "axes.formatter.use_mathtext": False}),
        rc_context({"svg.fonttype": "none", "font.family": _families()}),
        warnings.catch_warnings(),
    ):
        # matplotlib gives these warnings no class of their own, so only their words tell them from others.
        warnings.filterwarnings("ignore", "Glyph")  # A letter that no font has is drawn as a box.
        warnings.filterwarnings("ignore", "constrained_layout")  # Of a trial layout; the last one is made anew.
        yield
