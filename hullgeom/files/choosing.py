"""Which of a file's layers and named parts are the hull."""

from collections.abc import Iterable
from fnmatch import fnmatchcase

from hullgeom.converters.contents import Part
from hullgeom.errors import InputError
from hullgeom.findings import Finding, counted, fold

MOST_NAMES_LISTED = 30


def patterns(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """One name or several, as a caller gives them."""
    return () if names is None else (names,) if isinstance(names, str) else tuple(map(str, names))


def chosen(
    name: str, parts: tuple[Part, ...], wanted: tuple[str, ...], skipped: tuple[str, ...]
) -> tuple[list[Part], list[Finding]]:
    """The parts to make the hull of, and findings on those that were left out or lost."""
    parts = tuple(part for part in parts if len(part.corners) or part.patches or part.lost)
    if not parts:
        raise InputError(f"{name} holds no surfaces and no faces. Curves and points make no hull: export its surfaces.")
    for pattern in (*wanted, *skipped):
        if not any(_matches(part, [pattern]) for part in parts):
            has = f"It has {names}." if (names := _listed(parts)) else "Its parts have no names."
            raise InputError(f'{name} has no surfaces in a layer or part named "{pattern}". {has}')
    taken = [part for part in parts if (not wanted or _matches(part, wanted)) and not _matches(part, skipped)]
    if not taken:
        raise InputError(f"{name}: --skip-layer leaves nothing. The file has {_listed(parts)}.")

    taken += [part for part in parts if part.lost and not part.names and wanted]  # It may be of any layer.
    findings = []
    if (hidden := [part for part in taken if part.hidden]) and len(hidden) < len(taken) and not wanted:
        taken = [part for part in taken if not part.hidden]
        said = f"What is hidden in the file was left out: {_amount(hidden)}. To take it, name the layers (--layer)."
        findings.append(Finding("left-out", "warning", said))
    if any(part.patches for part in taken) and (meshes := [part for part in taken if len(part.corners)]):
        taken = [part for part in taken if not len(part.corners)]
        said = (
            f"The surfaces were read, and the meshes left out: {_amount(meshes)}. To read those, name them (--layer)."
        )
        findings.append(Finding("left-out", "warning", said))
    if len({part.names for part in taken}) > 1 and (names := _listed(taken)):
        findings.append(Finding("layers", "note", f"The hull was made of {names}. --layer and --skip-layer choose."))
    return taken, findings


def _matches(part: Part, wanted: Iterable[str]) -> bool:
    names = [name.casefold() for name in part.names]
    return any(name == each.casefold() or fnmatchcase(name, each.casefold()) for each in wanted for name in names)


def _listed(parts: Iterable[Part]) -> str:
    return fold((f'"{name}"' for part in parts for name in part.names), MOST_NAMES_LISTED)


def _amount(parts: list[Part]) -> str:
    counts = {"patch": sum(len(part.patches) for part in parts), "triangle": sum(len(part.corners) for part in parts)}
    said = " and ".join(counted(count, noun) for noun, count in counts.items() if count) or "unreadable faces"
    return f"{said} in {names}" if (names := _listed(parts)) else said
