"""How Sphinx builds the manual as a site. Neither the build nor the site needs a network.

sphinx-build -W --keep-going docs build/manual
"""

import sys
from pathlib import Path

from hullgeom import __version__

sys.path.insert(0, str(Path(__file__).parent / "tools"))

project = "hullgeom"
version = release = __version__
language = "en"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "manual_site.navigation",
    "manual_site.api_entries",
    "manual_site.equations",
]
exclude_patterns = ["tools", "**/.ipynb_checkpoints"]

# A reference that leads nowhere is a warning. Only the types of Python and of other libraries may have no entry.
nitpicky = True
nitpick_ignore_regex = [
    ("py:.*", "Any|Callable|Iterable|Literal|Mapping|Path|PathLike|Self|Sequence"),
    ("py:.*", "ArrayLike|DataFrame|Figure|Mesh|SurfaceContainer|Trimesh|ndarray"),
]

myst_heading_anchors = 6
myst_fence_as_directive = ["math"]
smartquotes = False  # It would turn the two hyphens of a flag into a dash.

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 600  # Seconds for one cell, which may have to compile the kernels on a busy machine.

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
autodoc_typehints = "none"  # api_entries.py writes the types, more plainly.
maximum_signature_line_length = 100
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"hullgeom {version}"
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
