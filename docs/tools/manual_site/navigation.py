"""Gives the site its contents and its links, so that the pages can stay in the plain Markdown that a git host shows.

`<!-- contents: CAPTION -->` puts the pages of the list or the table below it into the site's sidebar.
`<!-- same as PATH -->` makes the site show that file, which lies outside docs/, in the place of the page.
"""

import os
import re
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

CONTENTS = re.compile(r"^<!-- contents(?:: (?P<caption>.+))? -->\n+(?P<rows>(?:.+\n)+)", re.MULTILINE)
FIRST_LINK_OF_A_ROW = re.compile(r"^[-|] \[([^]]+)\]\(([\w/-]+)\.(?:md|ipynb)\)", re.MULTILINE)
SAME_AS = re.compile(r"^<!-- same as (\S+) -->$", re.MULTILINE)
LINK = re.compile(r"\[(?P<text>[^][]*)\]\((?P<path>[\w./-]+)(?P<heading>#[\w-]+)?\)")


def _originals(docs: Path) -> dict[Path, Path]:
    """For each page that stands for a file outside the manual, that file."""
    marks = {page: SAME_AS.search(page.read_text(encoding="utf-8")) for page in docs.rglob("*.md")}
    return {page: (page.parent / mark[1]).resolve() for page, mark in marks.items() if mark}


def _with_site_links(text: str, written_in: Path, page: Path, docs: Path) -> str:
    """A text whose links lead from the site's page to what the site has for their targets."""
    stand_ins = {original: stand_in for stand_in, original in _originals(docs).items()}

    def moved(link: re.Match[str]) -> str:
        target = (written_in.parent / link["path"]).resolve()
        target = stand_ins.get(target) or stand_ins.get(target / "README.md") or target
        if target.is_dir():  # A site has no listings of folders.
            return link["text"]
        path = Path(os.path.relpath(target, page.parent)).as_posix()
        if target.is_file() and target.suffix == ".md" and not target.is_relative_to(docs):
            return f"[{link['text']}](path:{path})"  # It is offered for download, like any other file.
        return f"[{link['text']}]({path}{link['heading'] or ''})"

    return LINK.sub(moved, text)


def _sidebars(text: str) -> str:
    trees = []
    for contents in CONTENTS.finditer(text):
        caption = [f":caption: {contents['caption']}"] if contents["caption"] else []
        entries = [f"{title} <{page}>" for title, page in FIRST_LINK_OF_A_ROW.findall(contents["rows"])]
        trees += ["", "```{toctree}", ":hidden:", *caption, "", *entries, "```"]
    return "\n".join(trees)


def _prepare(app: Sphinx, name: str, source: list[str]) -> None:
    page, docs = Path(app.env.doc2path(name)), Path(app.srcdir)
    if page.suffix == ".md":
        original = _originals(docs).get(page, page)
        app.env.note_dependency(original)
        text = original.read_text(encoding="utf-8")
        source[0] = _with_site_links(text, original, page, docs) + _sidebars(text)


def setup(app: Sphinx) -> ExtensionMetadata:
    """Called by Sphinx."""
    app.connect("source-read", _prepare, priority=100)  # Before any other extension adds to the page.
    app.add_lexer("csv", TextLexer)
    return {"parallel_read_safe": True}
