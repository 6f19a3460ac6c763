"""The options of `load`. Its signature, the flags, a batch's columns and the keys of [hull] all follow from this."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any

from hullgeom.core.errors import InputError
from hullgeom.core.options import FILE, NAMES, NUMBER, NUMBERS, POINT, POSITIVE, SWITCH, TEXT, XS, Option, ValueKind, X
from hullgeom.core.output import PathLike

FINEST_TOLERANCE, COARSEST_TOLERANCE = 1e-7, 0.05


class Scope(StrEnum):
    """What an option is for. Each is a heading in `--help`."""

    ANY = "Reading a hull: units, axes and perpendiculars"
    LOFTS = "Reading a hull: shaping a table of offsets or curves"
    MODELS = "Reading a hull: CAD models and meshes"
    SHEETS = "Reading a hull: tables and drawings"
    DRAWINGS = "Reading a hull: drawings"


def _camber(flag: str, value: Any) -> float:
    if (camber := float(NUMBER.parse(flag, value))) < 0:
        raise InputError(
            f"{flag} is the height of the deck's crown above its edge, and cannot be {camber:g}. Give 0 or more."
        )
    return camber


def _tolerance(flag: str, value: Any) -> float:
    if not FINEST_TOLERANCE <= (share := float(NUMBER.parse(flag, value))) <= COARSEST_TOLERANCE:
        raise InputError(f"{flag} must be from {FINEST_TOLERANCE:g} to {COARSEST_TOLERANCE:g}, not {share:g}.")
    return share


def _mirror(flag: str, value: Any) -> float | str:
    if (word := str(value).strip().lower()) in ("auto", "no"):
        return word
    try:
        return float(NUMBER.parse(flag, float(word)))
    except ValueError:
        raise InputError(f'{flag} takes auto, no, or the y of the plane in metres, not "{value}".') from None


def _wells(flag: str, value: Any) -> str:
    if (word := str(value).strip().lower()) not in ("dry", "wet"):
        raise InputError(f'{flag} takes dry or wet, not "{value}".')
    return word


def _window(flag: str, value: Any) -> list[float]:
    corners: list[float] = NUMBERS.parse(flag, value)
    if len(corners) != 4 or corners[0] == corners[2] or corners[1] == corners[3]:
        raise InputError(f"{flag} takes two opposite corners, X1,Y1,X2,Y2, in the drawing's own coordinates.")
    return corners


CAMBER = ValueKind(_camber, float)
TOLERANCE = ValueKind(_tolerance, float)
MIRROR = ValueKind(_mirror)
WELLS = ValueKind(_wells)
WINDOW = ValueKind(_window)
UNIT = ValueKind(TEXT.parse)
SHEET = ValueKind(TEXT.parse)


def _option(scope: Scope, kind: ValueKind, metavar: str, text: str, default: Any = None, flag: str = "") -> Any:
    return field(default=default, metadata={"option": Option("", kind, text, metavar, default, flag, panel=scope)})


@dataclass(frozen=True, kw_only=True)
class LoadOptions:
    """How to read a hull. Each value is checked as the object is made, and a list becomes a tuple."""

    units: str | None = _option(
        Scope.ANY,
        UNIT,
        "UNIT",
        "The file's unit of length: m, cm, mm, ft or in. Default: the unit that the file names, or else m.",
    )
    scale: float = _option(
        Scope.ANY,
        POSITIVE,
        "FACTOR",
        "Multiply all lengths by this factor, as from a model to the ship. Default: 1.",
        1.0,
    )
    forward: str = _option(
        Scope.ANY, TEXT, "AXIS", "The file's axis that points to the bow, such as -x. Default: x.", "x"
    )
    up: str | None = _option(
        Scope.ANY, TEXT, "AXIS", "The file's axis that points up. Default: the axis that the file names, or else z."
    )
    origin: Iterable[float] | None = _option(
        Scope.ANY,
        POINT,
        "X,Y,Z",
        "The point that becomes the origin, in metres, after the hull has been scaled and turned.",
    )
    ap: float | None = _option(
        Scope.ANY, X, "M", "The x of the aft perpendicular, in metres. Default: the aft end of the hull."
    )
    fp: float | None = _option(
        Scope.ANY, X, "M", "The x of the forward perpendicular, in metres. Default: the forward end of the hull."
    )
    lpp: float | None = _option(
        Scope.ANY,
        POSITIVE,
        "M",
        "The length between perpendiculars, in metres. A table with numbered stations needs it. "
        "The AP is at x = 0 unless a perpendicular is given.",
    )
    stem: PathLike | None = _option(Scope.LOFTS, FILE, "FILE", "A table of the stem profile, with the columns x and z.")
    stern: PathLike | None = _option(
        Scope.LOFTS, FILE, "FILE", "A table of the stern profile, with the columns x and z."
    )
    deck_edge: PathLike | None = _option(
        Scope.LOFTS, FILE, "FILE", "A table of the deck edge, with the columns x, z and optionally y."
    )
    camber: float = _option(
        Scope.LOFTS, CAMBER, "M", "The camber of the deck at the greatest breadth, in metres. Default: 0.", 0.0
    )
    tolerance: float = _option(
        Scope.MODELS,
        TOLERANCE,
        "FRACTION",
        "The allowed relative error in volume when a surface is meshed. Default: 0.0001.",
        1e-4,
    )
    layers: str | Iterable[str] | None = _option(
        Scope.MODELS,
        NAMES,
        "NAME",
        "Read only this layer or named part. You can give several, and use the wildcards * and ?.",
        flag="--layer",
    )
    skip_layers: str | Iterable[str] | None = _option(
        Scope.MODELS, NAMES, "NAME", "Leave out this layer or named part. You can give several.", flag="--skip-layer"
    )
    mirror: float | str = _option(
        Scope.MODELS,
        MIRROR,
        "auto|no|Y",
        "Whether to mirror the model: auto mirrors a half hull, no never mirrors, and a number mirrors about the plane "
        "at that y, in metres. Default: auto.",
        "auto",
    )
    fair: float | None = _option(
        Scope.LOFTS,
        POSITIVE,
        "M",
        "Fair the sections, moving no point by more than this many metres, and correct mistyped offsets.",
    )
    window: Iterable[float] | None = _option(
        Scope.DRAWINGS,
        WINDOW,
        "X1,Y1,X2,Y2",
        "Read only the rectangle between these two corners, in the drawing's own coordinates.",
    )
    centreline: float | None = _option(
        Scope.DRAWINGS, NUMBER, "X", "The x of the body plan's centreline, in the drawing's own coordinates."
    )
    baseline: float | None = _option(
        Scope.DRAWINGS, NUMBER, "Y", "The y of the body plan's baseline, in the drawing's own coordinates."
    )
    stations_at: Iterable[float] | None = _option(
        Scope.SHEETS, XS, "LIST", "The x of each station of a table or a body plan, from aft, in metres."
    )
    bulwarks: bool | None = _option(
        Scope.DRAWINGS,
        SWITCH,
        "",
        "Whether the sections include bulwarks, which are then cut off at the deck line. "
        "Default: as the drawing shows.",
        flag="--bulwarks/--no-bulwarks",
    )
    sheet: str | int | None = _option(
        Scope.SHEETS, SHEET, "NAME", "The sheet of a workbook, the layout of a drawing, or the page of a PDF."
    )
    waterlines_at: Iterable[float] | None = _option(
        Scope.SHEETS, NUMBERS, "LIST", "The heights of a table's numbered waterlines, lowest first, in metres."
    )
    yaw: float = _option(
        Scope.MODELS,
        NUMBER,
        "DEG",
        "Turn the model by this many degrees, anticlockwise from above, after its axes are set. Default: 0.",
        0.0,
    )
    wells: str | None = _option(
        Scope.MODELS,
        WELLS,
        "dry|wet",
        "Whether wells that open only upward, such as a cockpit, are dry or open to the sea (wet). "
        "Default: deep wells are dry.",
    )

    def __post_init__(self) -> None:
        for option in LOAD_OPTIONS:
            value = getattr(self, option.name)
            if value is option.default:
                continue
            value = option.default if value is None else option.parse(value)
            if isinstance(value, list):
                value = tuple(value) or None
            object.__setattr__(self, option.name, value)

    def given(self, scope: Scope) -> list[str]:
        """The names of the options of one scope that differ from their defaults."""
        return [o.name for o in LOAD_OPTIONS if o.panel == scope and getattr(self, o.name) != o.default]

    @property
    def files(self) -> dict[str, str]:
        """The files that the options name, by the option."""
        return {name: path for name in FILE_OPTIONS if (path := getattr(self, name)) is not None}


LOAD_OPTIONS: tuple[Option, ...] = tuple(replace(f.metadata["option"], name=f.name) for f in fields(LoadOptions))
FILE_OPTIONS = tuple(option.name for option in LOAD_OPTIONS if option.kind is FILE)
