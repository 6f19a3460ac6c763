"""Adds to each page of reference/api/ the entry of every name in its tables, with its signature and its docstring.

The entry of a result also gets a table of its fields, from the units and the labels that the class declares.
"""

import dataclasses
import inspect
import re
import typing
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config
from sphinx.ext.napoleon.docstring import GoogleDocstring
from sphinx.util.typing import ExtensionMetadata

import hullgeom
from hullgeom.core.results import Result
from hullgeom.geometry.nurbs.patch import Patch, Trim

API_PAGES = "reference/api/"
EXPORTED: list[str] = vars(hullgeom)["__all__"]  # The package's stub does not declare this list.
# A program meets these classes but never imports them. Only the members that are listed are promised.
UNEXPORTED = {
    "Result": (Result, ("units", "labels", "particulars", "to_records", "to_frame", "to_dict")),
    "Patch": (Patch, ("evaluate",)),
    "Trim": (Trim, ("evaluate",)),
}
# Members of the exported classes that only hullgeom's own packages use.
INTERNAL = ("chart", "with_findings")
SECTIONS = Config(napoleon_custom_sections=[("Attributes", "params_style")])

# A name that is a link already has its entry on another page.
NAME = re.compile(r"(?<!\[)`(\w+)`")
# How the types are written for a reader, in this order.
PLAIN_TYPES = (
    (r"numpy\.ndarray\[tuple\[[\w.]+, \.\.\.\], numpy\.dtype\[[\w.]+\]\]|\b(Floats|Ints)\b", "ndarray"),
    (r"\b(?:[a-zA-Z_]\w*\.)+(?=[A-Z])", ""),
    (r"ForwardRef\('([^']*)'[^)]*\)", r"\1"),
    (r"PathLike\[str\]", "PathLike"),
    (r"\bVessel\b", "Ship"),
    (r"Optional\[(.*)\]", r"\1 | None"),
)


def names_on(page: str) -> list[str]:
    """The names whose entries a page holds: those in its tables, in their order."""
    names = (name for line in page.splitlines() if line.startswith("|") for name in NAME.findall(line))
    return [name for name in dict.fromkeys(names) if name in EXPORTED or name in UNEXPORTED]


def _directive(name: str) -> str:
    if name in UNEXPORTED:
        kind, members = UNEXPORTED[name]
        return f".. autoclass:: {kind.__module__}.{name}\n   :members: {', '.join(members)}"
    member = getattr(hullgeom, name)
    if not isinstance(member, type):
        return f".. autofunction:: hullgeom.{name}"
    if issubclass(member, Exception):
        return f".. autoexception:: hullgeom.{name}"
    inherited = "" if issubclass(member, Result) else "\n   :inherited-members:"
    return f".. autoclass:: hullgeom.{name}\n   :members:\n   :exclude-members: {', '.join(INTERNAL)}{inherited}"


def _add_entries(app: Sphinx, page: str, source: list[str]) -> None:
    if not page.startswith(API_PAGES):
        return
    names = names_on(source[0])

    def linked(found: re.Match[str]) -> str:
        return f"{{py:obj}}`~{_target(found[1])}`" if found[1] in names else found[0]

    entries = "\n\n".join(map(_directive, names))
    source[0] = f"{NAME.sub(linked, source[0])}\n\n## In detail\n\n```{{eval-rst}}\n{entries}\n```\n"


def _target(name: str) -> str:
    return f"{UNEXPORTED[name][0].__module__}.{name}" if name in UNEXPORTED else f"hullgeom.{name}"


def _plain_type(annotation: Any) -> str:
    if isinstance(annotation, type):
        return annotation.__name__
    text = str(annotation)
    if "_SupportsArray" in text:  # numpy spells ArrayLike out as a long union.
        return "ArrayLike | None" if type(None) in typing.get_args(annotation) else "ArrayLike"
    for pattern, plain in PLAIN_TYPES:
        text = re.sub(pattern, plain, text)
    return re.sub(rf"\b({'|'.join(UNEXPORTED)})\b", lambda found: f"~{_target(found[1])}", text)


def _signature(app: Sphinx, what: str, name: str, member: Any, *_: Any) -> tuple[str, str] | None:
    """A signature with plain types. A class shows none, since a function makes its instances."""
    if isinstance(member, type):
        return "", ""
    if not inspect.isfunction(member):
        return None
    signature, words = inspect.signature(member), []
    for each in signature.parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if each.name != "self":
            stars = "**" if each.kind is each.VAR_KEYWORD else ""
            default = "" if each.default is each.empty else f" = {each.default!r}"
            words.append(f"{stars}{each.name}: {_plain_type(each.annotation)}{default}")
    return f"({', '.join(words)})", _plain_type(signature.return_annotation)


def _entry_kind(annotation: Any) -> Any:
    """The dataclass whose instances a field lists, at any depth, or None."""
    if dataclasses.is_dataclass(annotation):
        return annotation
    return next(filter(None, map(_entry_kind, typing.get_args(annotation))), None)


def _meaning(field: dataclasses.Field[Any]) -> str:
    sentences = [re.sub(r"([*|_`])", r"\\\1", field.metadata["label"])]
    if field.metadata.get("key"):
        sentences.append(f"Its key in a row is `{field.metadata['key']}`")
    if kind := _entry_kind(field.type):
        keys = ", ".join(f"`{each.name}`" for each in dataclasses.fields(kind))
        is_exported = kind.__name__ in EXPORTED
        sentences.append(f"Each entry is a `{kind.__name__}`" if is_exported else f"Each entry has {keys}")
    return ". ".join(sentences)


def _field_tables(result: type[Result]) -> list[str]:
    """The fields of a result as two tables in reStructuredText: those of the whole result, and those of its rows."""
    lines = []
    for is_column, heading in ((False, "Field of the whole result"), (True, "Field of each row")):
        fields = [each for each in dataclasses.fields(result) if each.metadata.get("column") is is_column]
        rows = [(f"`{each.name}`", each.metadata["unit"], _meaning(each)) for each in fields]
        if rows:
            lines += ["", ".. list-table::", "   :header-rows: 1", "   :widths: 30 12 58", "   :class: fields", ""]
            for name, unit, meaning in [(heading, "Unit", "Meaning"), *rows]:
                lines += [f"   * - {name}", f"     - {unit}", f"     - {meaning}"]
    return [*lines, ""]


def _complete_docstring(app: Sphinx, what: str, name: str, member: Any, options: Any, lines: list[str]) -> None:
    def linked(found: re.Match[str]) -> str:
        # A plain word in lower case, such as `size` or `cost`, may as well be an argument or a key.
        is_plainly_a_name = found[1] in EXPORTED and not (found[1].isalpha() and found[1].islower())
        return f":py:obj:`~hullgeom.{found[1]}`" if is_plainly_a_name else found[0]

    # napoleon is not told the member's kind, since in a property it would take all before a colon for a type.
    lines[:] = GoogleDocstring(lines, SECTIONS, what="function").lines()  # type: ignore[arg-type]
    if isinstance(member, type) and issubclass(member, Result):
        lines += _field_tables(member)
    lines[:] = [NAME.sub(linked, line) for line in lines]


def _set_dashes(app: Sphinx, document: nodes.document) -> None:
    """Sphinx puts two hyphens after an argument's name, and leaves the dash to the smart quotes, which are off."""
    for text in list(document.findall(nodes.Text)):
        if text == " -- ":
            text.parent.replace(text, nodes.Text(" – "))


def setup(app: Sphinx) -> ExtensionMetadata:
    """Called by Sphinx."""
    app.connect("source-read", _add_entries)
    app.connect("autodoc-process-signature", _signature)
    app.connect("autodoc-process-docstring", _complete_docstring)
    app.connect("doctree-read", _set_dashes)
    return {"parallel_read_safe": True}
