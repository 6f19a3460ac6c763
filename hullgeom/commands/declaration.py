"""What a command is, and the options that several share."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from hullgeom.core.options import KEYS, NAMES, NUMBER, SWITCH, TEXT, Option

if TYPE_CHECKING:
    from hullgeom.core.results import Result


@dataclass(frozen=True)
class Digest:
    """What a batch keeps of a result whose own rows a study does not want: by default, one row of the particulars.

    Attributes:
        rows: The particular, a list of tables, that gives the rows.
        items: The column that gives a value for each of the result's rows, under a key such as `items.fuel`.
    """

    rows: str = ""
    items: str = ""


@dataclass(frozen=True)
class Command:
    """A calculation on one hull or ship. It exits with 1 if its result has a `passed` that is false.

    Its description and its examples are in `help_texts.py`.

    Attributes:
        function: Its function, as "package.module.function". That takes the hull or the ship, and keywords.
        arguments: What follows the file on the command line, without a flag.
        is_for_ships: It needs a ship file, and so takes no option of `load`.
        is_in_a_batch: `batch` runs it too.
        batch_rows: What stands for its rows in a batch. By default they stand for themselves.
        swept: The options that take a list in a batch, with a job for each value.
        progress: What its progress bar counts, if its function takes `progress`.
        has_a_picture: `--plot` can draw its result.
    """

    name: str
    function: str
    options: tuple[Option, ...] = ()
    arguments: tuple[Option, ...] = ()
    is_for_ships: bool = False
    is_in_a_batch: bool = False
    batch_rows: Digest | None = None
    swept: tuple[str, ...] = ()
    progress: str = ""
    has_a_picture: bool = True

    def run(self, model: object, values: Mapping[str, Any], **more: Any) -> "Result":
        """The result for some checked values, which go by the names of their options."""
        keywords = {option.name: option.in_python for option in (*self.arguments, *self.options)}
        module, _, function = self.function.rpartition(".")
        calculate = getattr(import_module(f"hullgeom.{module}"), function)
        result: Result = calculate(model, **{keywords[name]: value for name, value in values.items()}, **more)
        return result


CONDITION = Option(
    "condition", TEXT, "A loading condition of the ship file. It need not be named if it is the only one.", "NAME"
)
CONDITIONS = Option(
    "condition", NAMES, "Use only this loading condition. Repeat the option for more. Default: all conditions.", "NAME"
)
DENSITY = Option("density", NUMBER, "The density of the water. Default: as in the ship file, or else 1.025.", "T/M3")
EXACT = Option("exact", SWITCH, "Integrate on the NURBS surfaces themselves instead of on their mesh.")
GIVEN = Option(
    "given",
    KEYS,
    "Give one input by its key, in place of the measured value or that in the ship file. Repeat the option for more.",
    "KEY=VALUE",
    flag="--set",
)
HEEL = Option("heel", NUMBER, "The angle of heel, positive to starboard.", "DEG", default=0.0)
TRIM = Option("trim", NUMBER, "The trim: draft aft minus draft forward.", "M", default=0.0)
WAVES = "On a wave"
WAVE = (
    Option(
        "wave",
        TEXT,
        "Balance the ship on a wave, with a crest (hogging) or a trough (sagging) amidships.",
        "hogging|sagging",
        panel=WAVES,
    ),
    Option("wave_height", NUMBER, "The wave height. Default: 1/20 of the wave length.", "M", panel=WAVES),
    Option("wave_length", NUMBER, "The wave length. Default: the length between perpendiculars.", "M", panel=WAVES),
    Option("wave_shape", TEXT, "The wave profile.", "trochoid|sine", default="trochoid", panel=WAVES),
)
