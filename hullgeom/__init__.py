"""Closed hulls from offsets, CAD surfaces and meshes, with hydrostatics, stability and lines plans.

    hull = hullgeom.load("offsets.csv")
    hullgeom.hydrostatics(hull, draft=8).volume
    hullgeom.gz_curve(hull, displacement=17000, cog=(68, 0, 7)).gz
    hullgeom.save(hull, "hull.stl")

Metres, tonnes and degrees; x forward, y to port, z up.
"""

import lazy_loader

from hullgeom.core.notebook import render_with
from hullgeom.core.version import VERSION

__version__ = VERSION

# Each name of __init__.pyi is imported on first use, so that `hullgeom --help` loads no numerical library.
__getattr__, _, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _as_html(subject: object) -> str:
    from hullgeom.report.markup import for_a_notebook

    return for_a_notebook(subject)


render_with(_as_html)
