from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from hullgeom.cli.delivery import MODEL, READING
from hullgeom.cli.failures import failing_with_2
from hullgeom.cli.main import app
from hullgeom.cli.parsing import subcommand


def typed(words):
    seen = {}
    command = subcommand("try", reading=READING, model=MODEL)(lambda **given: seen.update(given))
    command.main(words.split(), standalone_mode=False)
    return seen


@pytest.mark.parametrize(
    ("words", "reading"),
    [
        ("", {}),
        ("--bulwarks", {"bulwarks": True}),
        ("--no-bulwarks", {"bulwarks": False}),
        ("--ap 0 --yaw -10 --forward -x", {"ap": 0.0, "yaw": -10.0, "forward": "-x"}),
        ("--layer a --layer b --stem s.csv", {"layers": ["a", "b"], "stem": Path("s.csv")}),
    ],
)
def test_a_group_holds_what_was_typed_and_nothing_else(words, reading):
    assert typed(f"a.stl {words}") == {"model": Path("a.stl"), "reading": reading}


@pytest.mark.parametrize("name", app.commands)
def test_a_command_s_help_lists_each_flag_and_argument(name):
    words = CliRunner().invoke(app, [name, "--help"]).stdout.replace(",", " ").split()
    for parameter in app.commands[name].params:
        shown = [parameter.metavar] if isinstance(parameter, click.Argument) else parameter.opts
        assert set(shown) <= set(words)


@pytest.mark.parametrize(("error", "status", "said"), [(KeyboardInterrupt, 130, ""), (EOFError, 2, "EOFError")])
def test_ctrl_c_and_a_short_file_never_end_as_a_failed_criterion_does(error, status, said, capsys):
    def fail():
        raise error

    with pytest.raises(SystemExit) as end, failing_with_2():
        subcommand("try")(fail).main([], standalone_mode=False)
    assert end.value.code == status
    assert said in capsys.readouterr().err
