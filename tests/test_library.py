"""What holds for every public function: how it refuses a path, words its messages and draws."""

import ast
import inspect
import io
import re
from dataclasses import dataclass

import pytest
from click.testing import CliRunner

import hullgeom
from hullgeom import InputError
from hullgeom.batch.batch_options import COMMANDS, options_of
from hullgeom.cli.main import app
from hullgeom.commands.for_design import DESIGN_COMMANDS, FIT, TRANSFORM
from hullgeom.commands.for_hulls import CHECK, CONVERT, HULL_COMMANDS
from hullgeom.commands.for_ships import MEASURE_COMMANDS, SHIP_COMMANDS
from hullgeom.core.load_options import LOAD_OPTIONS
from hullgeom.core.results import Chart, Result, column
from hullgeom.core.wording import worded
from hullgeom.ship.schema.shapes import HullTable
from shapes import ROOT

FUNCTIONS = {name: member for name in hullgeom.__all__ if inspect.isfunction(member := getattr(hullgeom, name))}
FIRST = {name: next(iter(inspect.signature(function).parameters)) for name, function in FUNCTIONS.items()}


def called_on(name, first):
    parameters = list(inspect.signature(FUNCTIONS[name]).parameters.values())[1:]
    needed = {p.name: "out.png" if p.name == "path" else 1 for p in parameters if p.default is p.empty}
    return FUNCTIONS[name](first, **needed)


@pytest.mark.parametrize("name", [name for name, first in FIRST.items() if first in ("hull", "ship", "subject")])
def test_a_path_in_place_of_a_hull_is_refused_with_the_remedy(name, barge):
    with pytest.raises(InputError, match=r'"a.toml" is a path.*load_ship\("a.toml"\)'):
        called_on(name, "a.toml")
    if FIRST[name] == "ship":
        with pytest.raises(InputError, match=r"bare hull.*build_ship"):
            called_on(name, barge)


@pytest.mark.parametrize(
    ("message", "in_python"),
    [
        ("Give the deck edge (--deck-edge).", "Give the deck edge (`deck_edge`)."),
        ("Give --up y or --up=-y; --forward=-x.", 'Give `up="y"` or `up="-y"`; `forward="-x"`.'),
        ("--origin 0,-1.5,0 moves it, or --mirror 0.", "`origin=(0, -1.5, 0)` moves it, or `mirror=0`."),
        ("--layer names it; --no-bulwarks keeps it.", "`layers` names it; `bulwarks=False` keeps it."),
        ('a--units.stl, --b.stl and "see --units" stay.', 'a--units.stl, --b.stl and "see --units" stay.'),
    ],
)
def test_a_flag_becomes_its_argument(message, in_python):
    assert str(InputError(message)) == hullgeom.Finding("code", "note", message).message == in_python


def test_every_flag_in_a_message_of_the_library_is_an_argument():
    arguments = {name for function in FUNCTIONS.values() for name in inspect.signature(function).parameters}
    arguments |= {name for command in COMMANDS for name in options_of(command)}
    paths = [path for folder in ("hullgeom", "converters") for path in (ROOT / folder).rglob("*.py")]
    of_commands = {"cli", "commands", "workbench", "wording.py"}
    for path in (path for path in paths if not of_commands & set(path.relative_to(ROOT).parts)):
        tree = ast.parse(path.read_bytes())
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if (
                isinstance(node, ast.Constant)
                and re.search(r"(^|[ (])--[a-z]", str(node.value))
                and id(node) not in docstrings
            ):
                added = set(re.findall(r"`(\w+)[=`]", worded(node.value))) - set(re.findall(r"`(\w+)", node.value))
                assert added <= arguments | set(FUNCTIONS), (path, node.value)
                assert not re.search(r"(^|[ (])--[a-z]", worded(node.value)), (path, node.value)


@pytest.mark.long
def test_each_reader_gets_its_own_wording_from_one_cache(barge, tmp_path):
    hullgeom.save(barge, path := tmp_path / "barge.json")
    words = ["check", str(path), "--scale", "100"]
    assert "give `units`" in hullgeom.load(path, scale=100).findings[-1].message
    assert "--units" in CliRunner().invoke(app, words).stdout
    (row,) = hullgeom.run_batch("hydrostatics", path, units="furlong", workers=1).to_records()
    assert "Give `units` one of" in row["error"]
    assert "Give --units one of" in CliRunner().invoke(app, ["batch", *words[:2], "--units", "x", "--json"]).stdout


def test_an_option_of_load_is_a_keyword_a_flag_a_column_and_a_key():
    names = [option.name for option in LOAD_OPTIONS]
    assert list(inspect.signature(hullgeom.load).parameters) == ["path", *names]
    assert set(names) <= set(options_of("check")) & set(HullTable.model_fields)
    assert all(f"{name}: " in hullgeom.load.__doc__ for name in names)
    with pytest.raises(TypeError, match="unit"):
        hullgeom.load("hull.stl", unit="mm")


def test_each_declared_option_is_a_keyword_of_its_function():
    for command in (
        CHECK,
        CONVERT,
        FIT,
        TRANSFORM,
        *HULL_COMMANDS,
        *SHIP_COMMANDS,
        *MEASURE_COMMANDS,
        *DESIGN_COMMANDS,
    ):
        keywords = inspect.signature(FUNCTIONS[command.function.rpartition(".")[2]]).parameters
        assert {option.in_python for option in (*command.arguments, *command.options)} <= set(keywords), command.name
        assert {option.name for option in command.options} <= {flag.name for flag in app.commands[command.name].params}


def test_a_result_that_declares_a_chart_is_drawn_with_no_more_ado():
    @dataclass(frozen=True, kw_only=True, eq=False)
    class Sinkage(Result):
        speed: tuple = column("kn", "Speed")
        squat: tuple = column("m", "Squat")

        def chart(self):
            return Chart("squat", "speed", (("squat",),))

    (axes,) = hullgeom.plot(Sinkage(name="a", findings=(), speed=(8, 4), squat=(0.4, 0.1))).axes
    assert axes.lines[0].get_xydata().tolist() == [[4, 0.1], [8, 0.4]] and axes.get_ylabel() == "Squat (m)"


def test_a_figure_keeps_a_name_as_text_when_its_user_saves_it(barge):
    ship = hullgeom.build_ship({"name": r"$\frac$ barge"}, hull=barge)
    figure = hullgeom.plot(hullgeom.gz_curve(ship, draft=5, kg=6))
    figure.savefig(file := io.BytesIO(), format="png")
    assert figure.get_suptitle().startswith(r"$\frac$ barge") and file.getvalue()[:4] == b"\x89PNG"
