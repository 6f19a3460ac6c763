"""Runs the examples on a page of the manual, from top to bottom, and puts their real output into the page.

| Fence | What is done with it |
|---|---|
| `sh` | Each `hullgeom` command is run, and must exit with 0. Other lines are left alone |
| `console` | Each `$ hullgeom ...` or `$ cat FILE` is run, and its output is shown. The status may be 0, 1 or 2 |
| `python` | The code is run. All the Python of a page shares its variables |
| `pycon` | Each `>>> ` statement is run, and its output is shown |
| Any, after `<!-- save as NAME -->` | The text is saved as that file, and is not run |

If the last line of a shown output is `…`, only as many lines are shown as stand above that line.
"""

import io
import os
import re
import shlex
import textwrap
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from itertools import zip_longest
from pathlib import Path
from typing import Any
from unittest.mock import patch

import click

import hullgeom
from hullgeom.cli.failures import failing_with_2
from hullgeom.cli.main import app

ROOT = Path(__file__).resolve().parents[2]
SAMPLES_PAGE = ROOT / "samples" / "README.md"

TERMINAL_WIDTH = 100
CUT_SHORT = "…"
# A study sweeps STEPS values of each variable, and takes minutes. Two values try the same code.
STEPS_IN_A_TRIAL = 2
# Machines round differently, which moves a solver's answer by far less than this share.
RELATIVE_ROUNDING = 1e-6
# A whole number with fewer digits than this is taken for a count or a clause, and must be exact.
DIGITS_OF_A_ROUNDED_INTEGER = 3

FENCE = re.compile(
    r"(?:<!-- save as (?P<file>\S+) -->\s*\n)?"
    r"^(?P<indent> *)```(?P<language>\w*)\n(?P<body>.*?)^(?P=indent)```$",
    re.MULTILINE | re.DOTALL,
)
COMMAND = re.compile(r"^(\$ (?:.*\\\n)*.*\n)", re.MULTILINE)
STATEMENT = re.compile(r"^(>>> .*\n(?:\.\.\.(?: .*)?\n)*)", re.MULTILINE)
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


class ExampleError(Exception):
    """An example does not do what its page says."""


def pages() -> list[Path]:
    """Every Markdown page of the project."""
    return [ROOT / "README.md", SAMPLES_PAGE, *sorted(ROOT.glob("docs/**/*.md"))]


def has_examples(text: str) -> bool:
    """Whether a page has anything to run."""
    return any(
        fence["language"] in ("console", "python", "pycon") or (fence["language"] == "sh" and _commands(fence["body"]))
        for fence in FENCE.finditer(text)
    )


def with_real_output(page: Path, folder: Path) -> str:
    """The text of a page with the output that its examples give, when they are run in an empty folder."""
    if page == SAMPLES_PAGE:  # That page is copied with the samples, and is read among them.
        hullgeom.copy_samples(folder)
    variables: dict[str, Any] = {"__name__": "__main__"}

    def filled(fence: re.Match[str]) -> str:
        body = textwrap.dedent(fence["body"])
        try:
            shown = _run_fence(fence["language"], body, fence["file"], variables)
        except Exception as error:
            line = fence.string.count("\n", 0, fence.start("body"))
            error.add_note(f"The example starts on line {line} of {page.name}.")
            raise
        if shown == body:
            return fence[0]
        before, after = fence.string[fence.start() : fence.start("body")], fence.string[fence.end("body") : fence.end()]
        return before + textwrap.indent(shown, fence["indent"]) + after

    text = page.read_text(encoding="utf-8")
    with chdir(folder), patch.dict(os.environ, COLUMNS=str(TERMINAL_WIDTH)):
        return FENCE.sub(filled, text)


def outdated_lines(shown: str, real: str) -> list[tuple[str, str]]:
    """The pairs of lines that differ by more than rounding."""
    pairs = zip_longest(shown.splitlines(), real.splitlines(), fillvalue="(no line)")
    return [(old, new) for old, new in pairs if not _lines_agree(old, new)]


def _lines_agree(shown: str, real: str) -> bool:
    old, new = NUMBER.split(shown), NUMBER.split(real)
    # The spaces between columns follow the widths of the numbers, so they do not count.
    if [words.split() for words in old[::2]] != [words.split() for words in new[::2]]:
        return False
    return all(map(_numbers_agree, old[1::2], new[1::2]))


def _numbers_agree(shown: str, real: str) -> bool:
    if shown.lstrip("-").isdigit() and len(shown.lstrip("-")) < DIGITS_OF_A_ROUNDED_INTEGER:
        return float(shown) == float(real)
    digits, _, exponent = real.partition("e")
    last_digit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    difference = abs(float(shown) - float(real))
    return round(difference / last_digit, 3) <= 1 or difference <= RELATIVE_ROUNDING * abs(float(real))


def _run_fence(language: str, body: str, file: str | None, variables: dict[str, Any]) -> str:
    """Run one fence, and return the text that it should hold."""
    if file:
        Path(file).parent.mkdir(parents=True, exist_ok=True)
        Path(file).write_text(body, encoding="utf-8")
    elif language == "sh":
        for words in _commands(body):
            status, output = _run_hullgeom(words[1:])
            if status != 0:
                raise ExampleError(f"`{shlex.join(words)}` exits with {status}:\n{output}")
    elif language == "python":
        with _captured():
            exec(re.sub(r"STEPS = \d+", f"STEPS = {STEPS_IN_A_TRIAL}", body), variables)
    elif language == "console":
        return "".join(typed + _as_shown(_run_command(typed), old) for typed, old in _exchanges(COMMAND, body))
    elif language == "pycon":
        return "".join(
            typed + _as_shown(_run_statement(typed, variables), old) for typed, old in _exchanges(STATEMENT, body)
        )
    return body


def _commands(script: str) -> list[list[str]]:
    """The words of each hullgeom command, except `open`, which serves the workbench until it is stopped."""
    lines = re.findall(r"^ *hullgeom (?!open\b)(?:.*\\\n)*.*", script, re.MULTILINE)
    return [_words(line) for line in lines]


def _words(command: str) -> list[str]:
    return shlex.split(command.replace("\\\n", " "), comments=True)


def _exchanges(prompt: re.Pattern[str], body: str) -> Iterator[tuple[str, str]]:
    """Each thing that is typed, with the output that the page shows for it."""
    before, *parts = prompt.split(body)
    if before or not parts:
        raise ExampleError("A console fence must start with `$ `, and a pycon fence with `>>> `.")
    return zip(parts[::2], parts[1::2], strict=True)


def _run_command(typed: str) -> str:
    match _words(typed.removeprefix("$ ")):
        case ["hullgeom", *arguments]:
            return _run_hullgeom(arguments)[1]
        case ["cat", file]:
            return Path(file).read_text(encoding="utf-8-sig")
    raise ExampleError(f"A console fence can run only `hullgeom ...` and `cat FILE`, and this is `{typed.strip()}`.")


def _run_hullgeom(arguments: list[str]) -> tuple[int, str]:
    """The exit status of a command, and all that it prints."""
    with _captured() as output:
        try:
            with failing_with_2():
                status = app.main(arguments, prog_name="hullgeom", standalone_mode=False)
        except SystemExit as end:
            # A page may show how wrong input is refused, but never a fault of the program.
            if not isinstance(end.__context__, hullgeom.HullgeomError | click.ClickException | None):
                raise ExampleError(f"`hullgeom {shlex.join(arguments)}` breaks down.") from end.__context__
            status = end.code
    return int(status or 0), output.getvalue()


def _run_statement(typed: str, variables: dict[str, Any]) -> str:
    source = "".join(line[len(">>> ") :] + "\n" for line in typed.splitlines())
    with _captured() as output:
        try:
            exec(compile(source, "<example>", "single"), variables)
        except hullgeom.HullgeomError as error:
            print(f"Traceback (most recent call last):\n  ...\n{type(error).__name__}: {error}")
    return output.getvalue()


@contextmanager
def _captured() -> Iterator[io.StringIO]:
    """The standard output and the standard error, in the order in which a terminal shows them."""
    output = io.StringIO()
    with redirect_stdout(output), redirect_stderr(output):
        yield output


def _as_shown(output: str, old: str) -> str:
    """An output without what belongs to this machine, and cut short where the page cuts it."""
    for folder in (Path.cwd(), ROOT):
        output = output.replace(f"{folder}{os.sep}", "").replace(str(folder), ".")
    lines = [line.rstrip() for line in output.rstrip().splitlines() if not line.startswith("Compiling ")]
    old_lines = old.rstrip().splitlines()
    if old_lines[-1:] == [CUT_SHORT] and len(lines) >= len(old_lines):
        lines = [*lines[: len(old_lines) - 1], CUT_SHORT]
    if old.endswith("\n\n") or old == "\n":  # The page leaves a line free before the next prompt.
        lines.append("")
    return "".join(f"{line}\n" for line in lines)
