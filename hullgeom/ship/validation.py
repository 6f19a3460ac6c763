"""From what a ship file holds to its checked tables, or to an error that names the key, the line and the remedy."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeAlias, TypeVar, get_args

from pydantic import ValidationError

from hullgeom.core.errors import InputError
from hullgeom.core.findings import fold
from hullgeom.ship.frames import Frames
from hullgeom.ship.schema.conditions import Condition, OwnLimit, Rules
from hullgeom.ship.schema.file import FORMAT, ShipFile
from hullgeom.ship.schema.shapes import Box, FramesTable, Piece, Shape
from hullgeom.ship.schema.values import Table
from hullgeom.ship.source import KeyPath, Source, nearest

Checked = TypeVar("Checked", bound=Table)
# A use of a name: where it is, the name, what it must be, and the names of that kind.
Reference: TypeAlias = tuple[KeyPath, str, str, Collection[str]]

MOST_ERRORS_LISTED = 5
MOST_ITEMS = 10_000
# A space may be made of one that is made of another, and so on, this many times.
DEEPEST = 100
SHAPES = ("superstructures", "appendages", "recesses", "spaces")
NAMED = (
    "surfaces",
    *SHAPES,
    "plates",
    "openings",
    "windage",
    "draft_marks",
    "conditions",
    "waves",
    "damages",
    "limits",
)

_EXPECTED = {
    "float_type": "a number, without quotes and with a point for decimals",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "tuple_type": "a list in square brackets, or tables headed [[like this]]",
    "dict_type": "a table",
    "model_type": "a table",
}


def validated(source: Source) -> tuple[ShipFile, Frames]:
    """The file's tables, with every frame turned into metres and every name known."""
    number = source.data.get("format")
    if isinstance(number, str) or (isinstance(number, int) and number < 1):
        raise source.error(
            ("format",), f"the format must be a whole number from 1, without quotes. Write format = {FORMAT}."
        )
    if isinstance(number, int) and number > FORMAT:
        raise source.error(
            ("format",), f"this hullgeom reads format {FORMAT}, and the file has {number}. Upgrade hullgeom."
        )
    for key in NAMED:
        if isinstance(items := source.data.get(key), list) and len(items) > MOST_ITEMS:
            raise source.error(
                (key,), f"there are {len(items)} entries, and at most {MOST_ITEMS} are allowed. Combine or delete some."
            )
    frames = Frames()
    if "frames" in source.data:
        table = checked(FramesTable, source, ("frames",), frames)
        frames = Frames(table.origin, tuple(sorted(table.spacing.items())))
    file = checked(ShipFile, source, (), frames)
    _require_distinct_names(file, source)
    require_known(source, _references(file))
    made_of = {s.name: [n for n in (s.mirror, *(p.space for p in (*s.add, *s.subtract))) if n] for s in file.spaces}
    _require_no_cycle(source, "spaces", made_of)
    _require_no_cycle(source, "surfaces", {s.name: [s.mirror] if s.mirror else [] for s in file.surfaces})
    return file, frames


def with_no_hull_file(source: Source) -> Source:
    """The tables of a ship whose hull is in memory, fit for the schema, in which [hull] must name a file."""
    return replace(source, data=source.data | {"hull": source.data["hull"] | {"file": ""}})


def require_known(source: Source, references: Iterable[Reference]) -> None:
    """Refuse a name that stands for nothing."""
    for path, name, kind, known in references:
        if name not in known:
            raise source.error(path, f'there is no {kind} "{name}". {nearest(name, known)}')


def fill_references(number: int, condition: Condition, spaces: Collection[str]) -> Iterator[Reference]:
    """The names and the patterns in a condition's fill and grain that fit no space."""
    for key, names in (("fill", condition.fill), ("grain", condition.grain)):
        for name in names:
            if not matching(name, spaces):
                yield ("conditions", number, key, name), name, "space", spaces


def rule_references(rules: Rules, limits: Iterable[OwnLimit], file: ShipFile) -> Iterator[Reference]:
    """The names and the patterns in some rules and limits that fit nothing in a ship file."""
    uses: list[tuple[KeyPath, Iterable[str], str, Collection[str]]] = [
        (("rules", "fish_hatches"), rules.fish_hatches, "opening", [opening.name for opening in file.openings]),
        (("rules", "ballast_tanks"), rules.ballast_tanks or (), "space", [space.name for space in file.spaces]),
    ]
    conditions = dict.fromkeys(condition.name for condition in file.conditions)
    for k, limit in enumerate(limits):
        uses.append((("limits", k, "conditions"), limit.conditions or (), "condition", conditions))
    for path, names, kind, known in uses:
        yield from ((path, name, kind, known) for name in names if not matching(name, known))


def matching(pattern: str, names: Collection[str]) -> list[str]:
    """The name itself if it is known, or else those that fit its * and ?."""
    return [pattern] if pattern in names else [n for n in names if fnmatchcase(n, pattern.replace("[", "[[]"))]


def pieces_of(file: ShipFile) -> Iterator[tuple[KeyPath, Piece]]:
    """Every shape and every part of one."""
    for key in SHAPES:
        shapes: tuple[Shape, ...] = getattr(file, key)
        for number, shape in enumerate(shapes):
            yield (key, number), shape
            for verb in ("add", "subtract"):
                yield from (((key, number, verb, k), part) for k, part in enumerate(getattr(shape, verb)))


def checked(kind: type[Checked], source: Source, at: KeyPath, frames: Frames) -> Checked:
    """One table of a source, checked against its kind; with an empty path, the whole file."""
    table: Any = source.data
    for step in at:
        table = table[step]
    try:
        return kind.model_validate(table, context=frames)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    # A misspelt key also makes the right one missing, and a bad item makes its list too short.
    parents = {fault["loc"][:length] for fault in faults for length in range(len(fault["loc"]))}
    misspelt = {fault["loc"][:-1] for fault in faults if fault["type"] == "extra_forbidden"}
    messages = (
        _described(source, at, kind, dict(fault))
        for fault in faults[: 20 * MOST_ERRORS_LISTED]
        if fault["loc"] not in parents and not (fault["type"] == "missing" and fault["loc"][:-1] in misspelt)
    )
    raise InputError(fold(messages, MOST_ERRORS_LISTED, " "))


def _described(source: Source, at: KeyPath, table: type[Table], fault: dict[str, Any]) -> str:
    path, kind, value, context = fault["loc"], fault["type"], fault["input"], fault.get("ctx", {})
    shown = f'"{value[:60]}"' if isinstance(value, str) else str(value)[:60]
    if kind == "extra_forbidden":
        message = f"this key is not known. {nearest(str(path[-1]), _keys_at(table, path[:-1]))}"
    elif kind == "missing" and isinstance(path[-1], int):
        path, message = path[:-1], f"{shown} has too few values. Give one for each coordinate or limit."
    elif kind == "missing":
        message = "this key is needed. " + (
            f"Begin the file with format = {FORMAT}." if path == ("format",) else "Add it."
        )
    elif kind == "literal_error":
        options = [option.strip("'") for option in re.split(r", | or ", context["expected"])]
        message = f"{shown} is not known. {nearest(str(value), options)}"
    elif kind == "value_error":
        message = f"{context['error']}."
    elif kind == "too_long":
        message = (
            f"{shown} has {len(value)} values, and at most {context['max_length']} are allowed. Check that decimals "
            "have a point, not a comma."
        )
    elif kind == "too_short":
        message = f"{shown} needs at least {context['min_length']} items. Add the missing ones."
    else:
        expected = _EXPECTED.get(kind) or re.sub(r"^\w+ should (be|have) ", "", fault["msg"])
        if kind.startswith(("greater", "less")):
            expected = f"a value {expected}"
        message = f"{shown} is not valid. Give {expected}."
    return f"{source.place((*at, *path))}: {message}"


def tables_in(annotation: Any) -> Iterator[type[Table]]:
    """The kinds of table that a key of some type holds."""
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for argument in get_args(annotation):
        yield from tables_in(argument)


def _keys_at(table: type[Table], path: KeyPath) -> list[str]:
    """The keys of the table that a path leads to."""
    for step in path:
        if step in table.model_fields:
            table = next(tables_in(table.model_fields[str(step)].annotation), table)
    return list(table.model_fields)


def _require_distinct_names(file: ShipFile, source: Source) -> None:
    outside = {"hull"}
    for key in NAMED:
        seen = outside if key in SHAPES[:2] else set()
        for number, item in enumerate(getattr(file, key)):
            if item.name in seen:
                raise source.error(
                    (key, number, "name"), f'the name "{item.name}" is already used. Choose another name.'
                )
            seen.add(item.name)


def _references(file: ShipFile) -> Iterator[Reference]:
    """Each use of a name in the tables."""
    surfaces, spaces = (dict.fromkeys(item.name for item in items) for items in (file.surfaces, file.spaces))
    bodies = ["hull", *(item.name for item in (*file.superstructures, *file.appendages))]
    boxes: list[tuple[KeyPath, Box]] = [*pieces_of(file), *((("plates", k), p) for k, p in enumerate(file.plates))]
    for path, box in boxes:
        for axis in "xyz":
            yield from (((*path, axis), n, "surface", surfaces) for n in getattr(box, axis) if isinstance(n, str))
        for key in ("space", "mirror"):
            if name := getattr(box, key, None):
                yield (*path, key), name, "space", spaces
        yield from (((*path, "within"), n, "superstructure or appendage", bodies) for n in getattr(box, "within", ()))
        if isinstance(on := getattr(box, "on", None), str):
            yield (*path, "on"), on, "surface", ["hull", *surfaces]
    yield from (
        (("surfaces", k, "mirror"), s.mirror, "surface", surfaces) for k, s in enumerate(file.surfaces) if s.mirror
    )
    yield from ((("openings", k, "space"), o.space, "space", spaces) for k, o in enumerate(file.openings) if o.space)
    for k, opening in enumerate(file.openings):
        yield from ((("openings", k, "joins"), name, "space", spaces) for name in opening.joins or ())
    if file.deck.surface:
        yield ("deck", "surface"), file.deck.surface, "surface", surfaces
    for k, condition in enumerate(file.conditions):
        yield from fill_references(k, condition, spaces)
    for k, damage in enumerate(file.damages):
        yield from ((("damages", k, "spaces"), n, "space", spaces) for n in damage.spaces if not matching(n, spaces))
    yield from rule_references(file.rules, file.limits, file)


def _require_no_cycle(source: Source, key: str, made_of: dict[str, list[str]]) -> None:
    depths: dict[str, int] = {}
    try:
        for name in TopologicalSorter(made_of).static_order():
            depths[name] = 1 + max((depths[part] for part in made_of[name]), default=0)
            if depths[name] > DEEPEST:
                message = f"it is defined through a chain of more than {DEEPEST} others. Define it by its own limits."
                raise source.error((key, list(made_of).index(name)), message)
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = (
            f"it is defined by itself, through {fold(cycle[:-1], 12, ' → ')} → {cycle[0]}. Remove one of these "
            "references."
        )
        raise source.error((key, list(made_of).index(cycle[0])), message) from None
