"""The options that commands share."""

import functools
import inspect
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import hullgeom
from hullgeom.core.errors import InputError
from hullgeom.core.number_lists import flag_of, parse_list, parse_point
from hullgeom.core.output import require_apart

if TYPE_CHECKING:
    from hullgeom.geometry.hull import Hull
    from hullgeom.ship.model import Ship


def _frame(text: str, metavar: str) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Frame", show_default=False)


def _loft(text: str, metavar: str) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Tables of offsets and curves", show_default=False)


def _model(text: str, metavar: str) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Surfaces and meshes", show_default=False)


def _drawing(text: str, metavar: str) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Drawings", show_default=False)


def values(text: str) -> Any:
    """An option that takes a LIST."""
    return Option(help=text, metavar="LIST", show_default=False)


ShipFile = Annotated[Path, Argument(help="A ship file, as `new` writes it.", metavar="SHIP", show_default=False)]
Conditions = Annotated[
    list[str] | None, Option(help="Only this one; repeat it for more. Default: all.", metavar="NAME")
]
Condition = Annotated[str | None, Option(help="A loading condition of the ship file.", metavar="NAME")]
Density = Annotated[float | None, Option(help="Water density. Default: the ship file's, or 1.025.", metavar="T/M3")]
Trim = Annotated[float, Option(help="Draft aft minus draft forward.", metavar="M")]
Exact = Annotated[bool, Option("--exact", help="Integrate on the NURBS surfaces, not on their mesh.")]
FixedTrim = Annotated[float | None, Option(help="Hold the trim at this, by the stern. Default: free.", metavar="M")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.", rich_help_panel="Output")]


Given = Annotated[
    list[str] | None,
    Option(
        "--set", help="Give an input by its key, in place of measuring it; repeat it for more.", metavar="KEY=VALUE"
    ),
]


@dataclass(frozen=True, kw_only=True)
class LoadFlags:
    """How to read a hull's file."""

    units: Annotated[str | None, _frame("The file's unit: m, cm, mm, ft or in. Default: as it says, or m.", "UNIT")] = (
        None
    )
    scale: Annotated[float, _frame("A factor on all lengths.", "FACTOR")] = 1.0
    forward: Annotated[str, _frame("The file's axis that points to the bow, such as -x. Default: x.", "AXIS")] = "x"
    up: Annotated[str, _frame("The file's axis that points up. Default: z.", "AXIS")] = "z"
    origin: Annotated[str | None, _frame("The point that becomes the origin, applied last.", "X,Y,Z")] = None
    ap: Annotated[float | None, _frame("x of the aft perpendicular. Default: the hull's end.", "M")] = None
    fp: Annotated[float | None, _frame("x of the fore perpendicular. Default: the hull's end.", "M")] = None
    lpp: Annotated[float | None, _frame("Length between perpendiculars, from x = 0. Station numbers need it.", "M")] = (
        None
    )
    stem: Annotated[Path | None, _loft("The bow's profile, with the columns x and z.", "FILE")] = None
    stern: Annotated[Path | None, _loft("The stern's profile, with the columns x and z.", "FILE")] = None
    deck_edge: Annotated[Path | None, _loft("The deck edge, with the columns x, z and optionally y.", "FILE")] = None
    camber: Annotated[float, _loft("The deck's rise at the greatest breadth. Default: 0.", "M")] = 0.0
    tolerance: Annotated[
        float, _model("Share by which the mesh may miss a surface's volume. Default: 0.0001.", "SHARE")
    ] = 1e-4
    layer: Annotated[
        list[str] | None, _model("Take only this layer or named part. Repeat it, or use * and ?.", "NAME")
    ] = None
    skip_layer: Annotated[list[str] | None, _model("Leave out this layer or named part.", "NAME")] = None
    mirror: Annotated[
        str, _model("auto mirrors a half hull, no never does, and a y mirrors there. Default: auto.", "auto|no|Y")
    ] = "auto"
    fair: Annotated[float | None, _loft("Smooth within this, and leave out mistyped offsets.", "M")] = None
    window: Annotated[str | None, _drawing("Read only this box, in the drawing's coordinates.", "X1,Y1,X2,Y2")] = None
    centreline: Annotated[float | None, _drawing("The drawing's x of the body plan's centreline.", "X")] = None
    baseline: Annotated[float | None, _drawing("The drawing's y of the body plan's baseline.", "Y")] = None
    stations_at: Annotated[str | None, _drawing("The x of each section of a body plan, in m.", "LIST")] = None
    bulwarks: Annotated[bool | None, _drawing("Whether to cut the sections at the deck line below their tops.", "")] = (
        None
    )
    sheet: Annotated[str | None, _drawing("The layout of a drawing, or the page of a PDF.", "NAME")] = None

    def options(self) -> dict[str, Any]:
        """Those that were given, as `load` takes them."""
        given = {
            f.name: getattr(self, f.name) for f in fields(LoadFlags) if getattr(self, f.name) not in (f.default, [])
        }
        parsers = {"origin": parse_point, "window": parse_list, "stations_at": parse_list}
        return {
            key + "s" * key.endswith("layer"): parsers[key](flag_of(key), value) if key in parsers else value
            for key, value in given.items()
        }


@dataclass(frozen=True)
class Model(LoadFlags):
    """The file, and how to read it."""

    model: Annotated[
        Path,
        Argument(
            help="A surface model, a mesh, offsets, a ship file, or a drawing as DXF, DWG, PDF or SVG.",
            metavar="MODEL",
            show_default=False,
        ),
    ]

    def load(self, *outputs: Path) -> "Hull | Ship":
        """The hull or the ship. None of the files to be written may be an input."""
        if self.model.suffix.lower() != ".toml":
            require_apart(filter(None, (self.model, self.stem, self.stern, self.deck_edge)), outputs)
            return hullgeom.load(self.model, **self.options())
        for key in self.options():
            raise InputError(
                f"{self.model.name} says how to read its hull. Put {flag_of(key)} there, as a key under [hull]."
            )
        ship = hullgeom.load_ship(self.model)
        require_apart(map(Path, ship._inputs), outputs)
        return ship


@dataclass(frozen=True)
class Drawing(LoadFlags):
    """A lines plan, and how to read it."""

    drawing: Annotated[
        Path, Argument(help="A lines plan as DXF, DWG, PDF or SVG.", metavar="DRAWING", show_default=False)
    ]


def in_metres(text: str | None, model: "Hull | Ship") -> str | None:
    """With the x of each of a ship's frames, such as `#44+1`, in its place."""
    if text is None or not hasattr(model, "x"):
        return text
    return re.sub(r"#[^,:]*", lambda frame: repr(float(model.x(frame[0])[0])), text)


def keys_of(settings: list[str] | None) -> dict[str, Any]:
    """What --set gives. A value is read as in a ship file, and a word needs no quotes."""
    keys = {}
    for setting in settings or ():
        key, equals, text = (each.strip() for each in setting.partition("="))
        if not equals:
            raise InputError(f'--set "{setting}" has no value. Write such as --set draft=5.2.')
        try:
            keys[key] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            keys[key] = text
    return keys


@dataclass(frozen=True)
class Output:
    """Where a result goes."""

    json: Json = False
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", help="Write the table: .csv, .xlsx or .json.", metavar="FILE", rich_help_panel="Output"
        ),
    ] = None
    plot: Annotated[
        Path | None, Option(help="Draw a picture: .png, .svg or .pdf.", metavar="FILE", rich_help_panel="Output")
    ] = None


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer each field of a command's groups, such as `Model`, as an option, and hand the command the groups."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: item.annotation for name, item in own.items() if is_dataclass(item.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [
        member.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, item in own.items()
        for member in (members[name].values() if name in groups else [item])
    ]

    @functools.wraps(command)
    def spread(**given: Any) -> None:
        made = {name: group(**{key: given.pop(key) for key in members[name]}) for name, group in groups.items()}
        command(**made, **given)

    spread.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    spread.__annotations__ = {item.name: item.annotation for item in flat}
    return spread
