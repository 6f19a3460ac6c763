"""The manual's examples run and show their real output, and it leaves out no name, finding, picture or page."""

import json
import re

import pytest
from pytest import approx

import hullgeom
from hullgeom.io.ship_file import load_ship
from page_examples import ExampleError, has_examples, outdated_lines, pages, with_real_output
from shapes import ROOT, shared_ship

PAGES = {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in pages()}
NOTEBOOK = ROOT / "docs/tutorial/notebook.ipynb"


def shared_if_a_sample(path):
    """The samples' spaces are built once for all pages. A page's own ship file may be wrong on purpose."""
    return shared_ship(path) if re.fullmatch(r"ships/\w+/ship.toml", str(path)) else load_ship(path)


@pytest.mark.long
@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if has_examples(text)])
def test_the_examples_run_and_show_their_real_output(page, tmp_path, monkeypatch):
    monkeypatch.setattr(hullgeom, "load_ship", shared_if_a_sample)
    real = with_real_output(ROOT / page, tmp_path)
    assert outdated_lines(PAGES[page], real) == [], f"Run: python docs/tools/fill_examples.py {page}"


@pytest.fixture
def filled(tmp_path):
    def fill(text):
        (tmp_path / "page.md").write_text(text, encoding="utf-8")
        return with_real_output(tmp_path / "page.md", tmp_path)

    return fill


def test_a_page_gets_the_output_of_its_commands_and_statements(filled):
    saved = "<!-- save as a.csv -->\n```csv\n1\n2\n3\n```\n"
    page = saved + "```console\n$ cat a.csv\n{}…\n$ hullgeom --version\n{}```\n```pycon\n>>> 6 * 7\n{}```\n"
    real = page.format("1\n2\n", f"hullgeom {hullgeom.__version__}\n", "42\n")
    assert filled(page.format("?\n?\n", "", "41\n")) == real == filled(real)


def test_only_a_command_whose_output_is_shown_may_fail(filled):
    assert "\nerror: missing.csv" in filled("```console\n$ hullgeom check missing.csv\n```\n")
    with pytest.raises(ExampleError, match="exits with 2"):
        filled("```sh\nhullgeom check missing.csv\n```\n")


@pytest.mark.parametrize(
    ("shown", "real", "is_outdated"),
    [
        ("GM  9.999 m", "GM 10.000 m", False),
        ("TCB -0.000", "TCB  0.000", False),
        ("17080 t", "17081 t", False),
        ("2777.77777777", "2777.77777912", False),
        ("GM 1.234 m", "GM 1.236 m", True),
        ("GM 1.234 m", "GM -1.234 m", True),
        ("3 tanks", "4 tanks", True),
        ("0.15 pass", "0.15 fail", True),
        ("one line", "one line\nand another", True),
    ],
)
def test_shown_output_may_differ_by_rounding_alone(shown, real, is_outdated):
    assert bool(outdated_lines(shown, real)) == is_outdated


def test_the_tables_loft(table):
    tables = re.findall(r"```csv\n(.*?)```", PAGES["docs/reference/tables.md"], re.S)
    assert [hullgeom.load(table(text)).lpp for text in tables] == [30, approx(12 * 0.3048), 30]


@pytest.mark.long
def test_the_notebook_runs_in_a_kernel_and_shows_its_tables_and_pictures(tmp_path):
    from nbclient import NotebookClient
    from nbformat import reads

    notebook = reads(NOTEBOOK.read_text(encoding="utf-8"), as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()
    cells = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    outputs = [output for cell in cells for output in cell]
    assert all(cells)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert {"text/html", "image/png"} <= {kind for output in outputs for kind in output.get("data", ())}
    # The text under one cell says that the ship fails some criteria.
    assert any(", required " in output.get("text", "") for output in outputs)


@pytest.mark.parametrize("latex", [r"\frac{a}{b", r"\left( a", r"a &= b \\ c &= d", r"\unknown x"])
def test_an_equation_that_cannot_be_shown_is_refused(latex):
    equations = pytest.importorskip("manual_site.equations", reason="It needs the extra docs.")
    assert "<mfrac>" in equations.mathml(r"\begin{aligned} a &= \left( \frac{b}{c} \right) \end{aligned}")
    with pytest.raises(equations.MathError):
        equations.mathml(latex)


def test_the_notebook_is_stored_without_its_outputs():
    assert not any(cell.get("outputs") for cell in json.loads(NOTEBOOK.read_bytes())["cells"])


def test_every_public_name_has_a_docstring_and_one_entry():
    tables = ["".join(re.findall(r"^\|.*", text, re.M)) for page, text in PAGES.items() if "/reference/api/" in page]
    for name in hullgeom.__all__:
        assert getattr(hullgeom, name).__doc__
        assert sum(f" `{name}`" in table for table in tables) == 1, name


def test_every_finding_is_described():
    promised = (ROOT / "tests/promises/interface.txt").read_text(encoding="utf-8")
    codes = re.search("^finding codes: (.*)", promised, re.M)[1].split()
    assert len(codes) > 50
    assert {code for code in codes if f"`{code}`" not in PAGES["docs/reference/findings.md"]} == set()


def links(page):
    """The file and the heading that each link or picture of a page leads to."""
    path = ROOT / page
    found = re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", path.read_text(encoding="utf-8"))
    return [((path.parent / file).resolve() if file else path.resolve(), heading) for file, heading in found]


def anchors(path):
    """The names that a git host gives to the headings of a page."""
    text = re.sub(r"```.*?```", "", path.read_text(encoding="utf-8"), flags=re.S)
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall("^#+ (.*)", text, re.M)]


def test_every_link_leads_to_a_page_and_a_heading():
    broken = [
        f"{page}: {target.name}#{heading}"
        for page in (*PAGES, NOTEBOOK)
        for target, heading in links(page)
        if not target.exists() or (heading and heading not in anchors(target))
    ]
    assert broken == []


def test_every_picture_is_shown_on_a_page():
    shown = {target for page in PAGES for target, _ in links(page)}
    assert [path.name for path in (ROOT / "docs/pictures").iterdir() if path.resolve() not in shown] == []


def test_every_page_is_in_the_contents():
    listed = {target for target, _ in links("docs/index.md")}
    listed |= {target for target, _ in links("docs/reference/python.md") if target.parent.name == "api"}
    pages = [NOTEBOOK, *(ROOT / page for page in PAGES if page.startswith("docs/") and page != "docs/index.md")]
    assert [page.name for page in pages if page.resolve() not in listed] == []
