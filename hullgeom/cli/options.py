"""The options that commands share."""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import hullgeom
from hullgeom.cli.lists import parse_list, parse_point
from hullgeom.errors import InputError, OutputError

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


@dataclass(frozen=True)
class Model:
    """The file, and how to read it."""

    model: Annotated[
        Path,
        Argument(
            help="A surface model, a mesh, a drawing, offsets or a ship file.", metavar="MODEL", show_default=False
        ),
    ]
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

    def load(self, *outputs: Path) -> "tuple[Hull, Ship | None]":
        """The hull, and its ship if this is a ship file. None of the files to be written may be an input."""
        if self.model.suffix.lower() != ".toml":
            require_apart(filter(None, (self.model, self.stem, self.stern, self.deck_edge)), outputs)
            return self._hull(), None
        for name in (item.name for item in fields(self)[1:] if getattr(self, item.name) not in (item.default, [])):
            option = name.replace("_", "-")
            raise InputError(
                f"{self.model.name} says how to read its hull. Put --{option} there, as a key under [hull]."
            )
        ship = hullgeom.load_ship(self.model)
        require_apart(map(Path, ship._inputs), outputs)
        return ship.hull, ship

    def _hull(self) -> "Hull":
        options: dict[str, Any] = dict(vars(self))
        if self.origin is not None:
            options["origin"] = parse_point("--origin", self.origin)
        options["window"] = parse_list("--window", self.window)
        options["stations_at"] = parse_list("--stations-at", self.stations_at)
        options["layers"], options["skip_layers"] = options.pop("layer"), options.pop("skip_layer")
        return hullgeom.load(options.pop("model"), **options)


def require_apart(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Refuse to write over an input."""
    there = [path for path in inputs if path.exists()]
    for output in outputs:
        if output.exists() and any(map(output.samefile, there)):
            raise OutputError(f"{output} is an input of this command, and would be lost. Write to another file.")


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
    """Show typer each field of a command's `Model` and `Output` as an option, and hand the command the groups."""
    own = inspect.signature(command).parameters
    groups = {name: item.annotation for name, item in own.items() if item.annotation in (Model, Output)}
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
