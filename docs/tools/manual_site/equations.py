"""Turns the equations into MathML while the site is built, so that a browser needs no script to show them."""

import re

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata
from sphinx.writers.html5 import HTML5Translator

ENVIRONMENT = re.compile(r"\\begin\{(\w+)\}.*?\\end\{\1\}", re.DOTALL)
# docutils passes over a bracket that has no partner, and then shows another equation than the one that was meant.
PAIRS = {"braces": (r"(?<!\\)\{", r"(?<!\\)\}"), r"\left and \right": (r"\\left\b", r"\\right\b")}
FUNCTION = re.compile(r"<mi>(\w+)</mi>(?=\s*<mo>&ApplyFunction;)")


def mathml(latex: str) -> str:
    """An equation as MathML. MathError is raised if the site or a git host could not show it."""
    for name, (opening, closing) in PAIRS.items():
        if len(re.findall(opening, latex)) != len(re.findall(closing, latex)):
            raise MathError(f"The {name} do not come in pairs.")
    if re.search(r"(?<!\\)&", ENVIRONMENT.sub("", latex)):
        raise MathError(r"A git host shows & only between \begin{aligned} and \end{aligned}.")
    # Browsers leave no space round the name of a function, such as sin, so the style sheet adds it.
    return FUNCTION.sub(r'<mi class="function">\1</mi>', tex2mathml(latex, as_block=True))


def _write(translator: HTML5Translator, node: nodes.Element) -> None:
    try:
        translator.body.append(f'<div class="equation">{mathml(node.astext())}</div>\n')
    except MathError as error:
        logging.getLogger(__name__).warning(f"An equation cannot be shown. {error}", location=node)
    raise nodes.SkipNode


def setup(app: Sphinx) -> ExtensionMetadata:
    """Called by Sphinx."""
    app.add_html_math_renderer("mathml", inline_renderers=(_write, None), block_renderers=(_write, None))
    return {"parallel_read_safe": True}
