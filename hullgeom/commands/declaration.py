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

    Attributes:
        function: Its function, as "package.module.function". That takes the hull or the ship, and keywords.
        arguments: What follows the file on the command line, without a flag.
        is_for_ships: It needs a ship file, and so takes no option of `load`.
        is_in_a_batch: `batch` runs it too.
        batch_rows: What stands for its rows in a batch. By default they stand for themselves.
        swept: The options that take a list in a batch, with a job for each value.
        progress: What its progress bar counts, if its function takes `progress`.
    """

    name: str
    function: str
    help: str
    options: tuple[Option, ...] = ()
    arguments: tuple[Option, ...] = ()
    is_for_ships: bool = False
    is_in_a_batch: bool = False
    batch_rows: Digest | None = None
    swept: tuple[str, ...] = ()
    progress: str = ""

    def run(self, model: object, values: Mapping[str, Any], **more: Any) -> "Result":
        """The result for some checked values, which go by the names of their options."""
        keywords = {option.name: option.in_python for option in (*self.arguments, *self.options)}
        module, _, function = self.function.rpartition(".")
        calculate = getattr(import_module(f"hullgeom.{module}"), function)
        result: Result = calculate(model, **{keywords[name]: value for name, value in values.items()}, **more)
        return result


CONDITION = Option("condition", TEXT, "A loading condition of the ship file.", "NAME")
CONDITIONS = Option("condition", NAMES, "Only this condition; repeat it for more. Default: all.", "NAME")
DENSITY = Option("density", NUMBER, "Water density. Default: the ship file's, or 1.025.", "T/M3")
EXACT = Option("exact", SWITCH, "Integrate on the NURBS surfaces, not on their mesh.")
GIVEN = Option(
    "given", KEYS, "Give an input by its key, in place of measuring it; repeat it for more.", "KEY=VALUE", flag="--set"
)
HEEL = Option("heel", NUMBER, "Heel to starboard.", "DEG", default=0.0)
TRIM = Option("trim", NUMBER, "Draft aft minus draft forward.", "M", default=0.0)
WAVE = (
    Option("wave", TEXT, "Poise the ship on a wave.", "hogging|sagging"),
    Option("wave_height", NUMBER, "The wave's height. Default: a twentieth of its length.", "M"),
    Option("wave_length", NUMBER, "The wave's length. Default: the ship's, between perpendiculars.", "M"),
    Option("wave_shape", TEXT, "The wave's profile.", "trochoid|sine", default="trochoid"),
)
