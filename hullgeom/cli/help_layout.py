"""How the help is set out on the terminal."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence

from hullgeom.commands.help_texts import PROGRAM, Help
from hullgeom.core.load_options import Scope
from hullgeom.core.options import Option

INDENT = "  "
OUTPUT_PANEL = "Output"
# A flag that is longer than this has its description on the next line, so that the other descriptions stay wide.
WIDEST_TERM = 24

LISTS = (
    "A LIST is numbers with commas between them (1,2,5), a range FIRST:LAST:STEP that includes both ends (0:90:5), "
    "or a mixture (0:30:5,45,60)."
)
UNITS = "Lengths are in metres (M), masses in tonnes (T) and angles in degrees (DEG)."
AXES = "x runs forward, y to port and z up."
STATUS = "Exit status: 0 when done, 1 when a check does not pass, and 2 after an error."

Rows = Sequence[tuple[str, str]]


def term_of(option: Option) -> str:
    """An option as it is typed, such as `-o, --output FILE`."""
    flags = ", ".join(sorted(re.split("[ /]", option.on_the_command_line), key=len))
    return f"{flags} {option.metavar}".rstrip()


def meaning_of(option: Option) -> str:
    """An option's description, with its default."""
    if option.is_needed:
        return f"{option.help} Required."
    if option.default is None or "Default:" in option.help:
        return option.help
    default = f"{option.default:g}" if isinstance(option.default, float) else option.default
    return f"{option.help} Default: {default}."


def program_help(groups: Mapping[str, Rows], width: int) -> str:
    """The first example, and the commands with their summaries."""
    closing = (
        'Run "hullgeom COMMAND --help" for the options of a command and an example, and "hullgeom --version" for the '
        "version."
    )
    blocks = [
        "Usage: hullgeom COMMAND [ARGUMENTS] [OPTIONS]",
        *_paragraphs(PROGRAM.description, width),
        _examples("Try it on the sample ships:", PROGRAM.examples),
        *_panels(groups, width),
        _filled(closing, width),
        _filled(f"{UNITS} {AXES} {STATUS}", width),
    ]
    return "\n\n".join(blocks)


def command_help(
    usage: str, text: Help, arguments: Rows, options: Sequence[Option], width: int, *, in_full: bool
) -> str:
    """The help of a command. Unless it is asked for `in_full`, the rare options are only named."""
    described = [option for option in options if in_full or not option.is_rare]
    panels = {"Arguments": list(arguments), "Options": []}
    for option in sorted(described, key=_rank):
        panels.setdefault(option.panel or "Options", []).append((term_of(option), meaning_of(option)))
    blocks = [f"Usage: {usage}", *_paragraphs(text.description, width)]
    if text.fails:
        blocks.append(_filled(f"The exit status is 1 if {text.fails}.", width))
    heading = "Example" if len(text.examples) == 1 else "Examples"
    needs_samples = any("ships/" in example for example in text.examples)
    blocks.append(
        _examples(f'{heading}, after "hullgeom samples ships":' if needs_samples else f"{heading}:", text.examples)
    )
    blocks += _panels(panels, width)
    if rare := [
        flag for option in options if option not in described for flag in option.on_the_command_line.split("/")
    ]:
        blocks.append(f"More options, which --help-all describes:\n{_filled(' '.join(rare), width, INDENT, INDENT)}")
    metavars = {option.metavar for option in described}
    if notes := [note for note, explained in ((UNITS, {"M", "T", "DEG"}), (LISTS, {"LIST"})) if metavars & explained]:
        blocks.append(_filled(" ".join(notes), width))
    return "\n\n".join(blocks)


def _rank(option: Option) -> tuple[bool, bool]:
    """The command's own options come first, then those of its output, and last those for reading a hull."""
    return isinstance(option.panel, Scope), option.panel == OUTPUT_PANEL


def _examples(heading: str, examples: Iterable[str]) -> str:
    """An example is never folded, so that it can be copied."""
    return "\n".join([heading, *(f"{INDENT}hullgeom {example}" for example in examples)])


def _paragraphs(text: str, width: int) -> list[str]:
    blocks = []
    for paragraph in text.split("\n\n"):
        if paragraph.lstrip().startswith("- "):
            blocks.append("\n".join(_filled(item, width, INDENT, 2 * INDENT) for item in paragraph.splitlines()))
        else:
            blocks.append(_filled(paragraph, width))
    return blocks


def _panels(panels: Mapping[str, Rows], width: int) -> list[str]:
    """Each heading with its terms. The descriptions of all panels start in one column."""
    lengths = [len(term) for rows in panels.values() for term, _ in rows]
    margin = " " * (max((length for length in lengths if length <= WIDEST_TERM), default=0) + 2 * len(INDENT))
    blocks = []
    for heading, rows in panels.items():
        lines = [f"{heading}:"]
        for term, meaning in rows:
            if len(term) <= WIDEST_TERM:
                lines.append(_filled(meaning, width, (INDENT + term).ljust(len(margin)), margin))
            else:
                lines += [INDENT + term, _filled(meaning, width, margin, margin)]
        if rows:
            blocks.append("\n".join(lines))
    return blocks


def _filled(text: str, width: int, first: str = "", rest: str = "") -> str:
    """A folded paragraph. A flag is never split at a hyphen."""
    return textwrap.fill(
        " ".join(text.split()),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )
