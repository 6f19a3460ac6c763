"""The manual's examples run, and it leaves out no name, no finding and no page that it links to."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from shapes import ROOT, shared_ship

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", ROOT / "samples/README.md", *sorted(ROOT.glob("docs/**/*.md")))
}


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", PAGES[page], re.S)


@pytest.mark.long
@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if re.search("```(sh\nhullgeom|python)", text)])
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(hullgeom, "load_ship", shared_ship)
    if page.startswith("samples"):
        hullgeom.copy_samples(tmp_path)
    for language, text in blocks(page):
        if language == "python":
            exec(re.sub(r"STEPS = \d+", "STEPS = 2", text), {})
        elif language == "toml" and page == "docs/tutorial/first-booklet.md":
            Path("ship.toml").write_text(text, encoding="utf-8")
        for line in re.findall("^hullgeom (.*)", text, re.M) if language == "sh" else ():
            assert CliRunner().invoke(app, shlex.split(line), catch_exceptions=False).exit_code == 0, line


def test_the_tables_loft(table):
    assert [hullgeom.load(table(text)).lpp for _, text in blocks("docs/reference/tables.md")] == [
        30,
        approx(12 * 0.3048),
        30,
    ]


def test_every_public_name_is_described():
    for name in hullgeom.__all__:
        assert getattr(hullgeom, name).__doc__
        assert re.search(rf"`{name}[`(]", PAGES["docs/reference/python.md"]), name


def test_every_finding_is_described():
    sources = (
        path.read_text(encoding="utf-8") for each in ("hullgeom", "converters") for path in (ROOT / each).rglob("*.py")
    )
    pattern = r'"([a-z-]+)",\s+"(?:note|warning)",(?! "notes")|\.warn\(\s*"([a-z-]+)"'
    codes = {"".join(found) for text in sources for found in re.findall(pattern, text)}
    assert len(codes) > 50
    assert {code for code in codes if f"`{code}`" not in PAGES["docs/reference/findings.md"]} == set()


def test_every_link_leads_to_a_page_and_a_heading():
    for page, text in PAGES.items():
        for file, heading in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            target = (ROOT / page).parent / file if file else ROOT / page
            assert target.exists(), (page, file)
            titles = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.M) if heading else [""]
            assert heading in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in titles], (
                page,
                heading,
            )
