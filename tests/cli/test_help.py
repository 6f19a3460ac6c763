"""The help is complete and readable, its examples run, and the manual's page of commands agrees with it."""

import dataclasses
import re
import shlex
import typing
from importlib import import_module

import pytest
from click.testing import CliRunner

import hullgeom
from hullgeom.batch.batch_options import ALL_COMMANDS
from hullgeom.cli.delivery import READING
from hullgeom.cli.failures import failing_with_2
from hullgeom.cli.help_layout import meaning_of, term_of
from hullgeom.cli.main import GROUPS, app
from hullgeom.commands.help_texts import HELP, PROGRAM
from shapes import ROOT, shared_ship

NAMES = [name for names in GROUPS.values() for name in names]
PAGE = (ROOT / "docs/reference/commands.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^### (\S+)\n(.*?)(?=^#)", PAGE, re.M | re.S))
# The published tankers miss these rules of MARPOL, and one pendulum with four movements is no sound inclining test.
FAILING = ("arrangement", "outflow", "inclining")
INCLINING = {
    "density": 1.018,
    "drafts": {"aft": [2.24, 2.24], "midship": [1.88, 1.88], "fore": [1.52, 1.52]},
    "pendulums": [{"name": "aft", "length": 4.2}],
    "test_weights": [{"name": "A", "mass": 12, "cog": [30, 0, 5.9]}],
    "movements": [{"weights": "A", "y": y, "readings": [-0.0115 * y]} for y in (-5, 0, 5, 0)],
}


def printed(*words):
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    assert done.exit_code == 0
    return done.stdout


def options_of(name):
    return [parameter.option for parameter in app.commands[name].params if hasattr(parameter, "option")]


def test_with_no_command_the_help_lists_every_command_once_with_its_summary_on_one_line():
    assert sorted(NAMES) == sorted(HELP) == sorted(app.commands)
    lines = [line.split(None, 1) for line in printed().splitlines()]
    assert [line[0] for line in lines if line and line[0] in HELP and line[1:] == [HELP[line[0]].summary]] == NAMES
    assert printed() == printed("--help") == printed("-h")


@pytest.mark.parametrize("name", NAMES)
def test_the_short_help_names_the_rare_options_and_the_full_help_describes_them(name):
    short, full = (printed(name, flag) for flag in ("--help", "--help-all"))
    for option in options_of(name):
        described = f"{term_of(option)} {meaning_of(option)}"
        assert described in " ".join(full.split())
        assert (described in " ".join(short.split())) != option.is_rare
    assert not re.search(r"<\w+>|\b(float|bool|str|None|TEXT|FLOAT|PATH)\b|\[default", full)
    assert all(len(line) <= 80 or line.startswith("  hullgeom ") for line in full.splitlines())
    assert all(example.split()[0] == name for example in HELP[name].examples)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("stabilty a.toml", 'no command "stabilty". Did you mean "stability"?'),
        ("hydro a.stl", 'Did you mean "hydrostatics"?'),
        ("booklet a.toml", 'Did you mean "report"?'),
        ("xyzzy", 'no command "xyzzy". "hullgeom --help" lists'),
        ("gz a.stl --drft 4", "no option --drft. Did you mean --draft?"),
        ("check a.csv --deck_edge d.csv", "Did you mean --deck-edge?"),
        ("gz a.stl --draft 4,5", '--draft takes one number, not "4,5".'),
        ("kn a.stl --heel 0 10", 'does not expect "10".'),
        ("convert a.stl", "needs the argument OUT."),
        ("size", "needs the option --dwt T."),
        ("--json check a.stl", "--json must follow a command."),
    ],
)
def test_a_mistyped_command_line_is_exit_2_with_one_line_on_what_to_type(words, said, capsys):
    with pytest.raises(SystemExit, match="2"), failing_with_2():
        app.main(words.split(), standalone_mode=False)
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("error: ") and said in line


@pytest.mark.long
@pytest.mark.parametrize("name", ["", *NAMES])
def test_the_examples_run_on_the_samples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(hullgeom, "load_ship", shared_ship)
    if name not in ("", "samples"):
        printed("samples", "ships")
    if name == "inclining":
        tables = hullgeom.load_ship("ships/tanker1450/ship.toml").to_dict() | {"inclining": INCLINING}
        hullgeom.save_ship(hullgeom.build_ship(tables), "my_ship.toml")
    if name == "open":  # The server would run until it is stopped.
        monkeypatch.setattr("hullgeom.workbench.launch.launch", lambda file, *_, **__: print(file and file.stat()))
    for example in HELP.get(name, PROGRAM).examples:
        done = CliRunner().invoke(app, shlex.split(example), catch_exceptions=False)
        assert done.stdout
        assert done.exit_code == (name in FAILING), example


def test_the_page_has_the_commands_in_the_order_and_under_the_headings_of_the_help():
    headings = re.findall("^###? (.*)", PAGE, re.M)
    wanted = [title for heading, names in GROUPS.items() for title in (heading, *names)]
    assert [title for title in headings if title in wanted] == wanted


@pytest.mark.parametrize("name", NAMES)
def test_the_page_describes_each_option_as_the_help_does(name):
    shared = PAGE.partition("\n## Shared options\n")[2]
    own, shared = (text.replace("`", "").replace("\\|", "|") for text in (SECTIONS[name], shared))
    for option in options_of(name):
        if option in READING or option.name in ("json", "plot") or option.panel == "Output":
            assert term_of(option) in own + shared
            assert option not in READING or f"| {term_of(option)} | {meaning_of(option)} |" in shared
        elif not option.is_rare:
            assert f"| {term_of(option)} | {meaning_of(option)} |" in own
    known = {flag for each in app.commands[name].params for flag in (*each.opts, *each.secondary_opts)}
    assert set(re.findall(r"^\| (--[a-z-]+)", own, re.M)) <= known


@pytest.mark.parametrize("command", [each for each in ALL_COMMANDS if each.name != "convert"], ids=lambda c: c.name)
def test_the_page_lists_every_json_key(command):
    module, _, function = command.function.rpartition(".")
    returned = getattr(import_module(f"hullgeom.{module}"), function).__annotations__["return"]
    result = getattr(hullgeom, returned) if isinstance(returned, str) else (*typing.get_args(returned), returned)[0]
    keys = {field.metadata.get("key") or field.name for field in dataclasses.fields(result) if field.metadata}
    assert keys and keys <= set(re.findall(r"\w+", SECTIONS[command.name].partition("JSON keys")[2]))
