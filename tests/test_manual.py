"""The manual's examples run and show their real output, and it leaves out no name, finding, picture or page."""

import re

import pytest
from pytest import approx

import hullgeom
from hullgeom.io.ship_file import load_ship
from page_examples import ExampleError, has_examples, outdated_lines, pages, with_real_output
from shapes import ROOT, shared_ship

PAGES = {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in pages()}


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
