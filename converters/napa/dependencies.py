"""Which curves make the hull, and the order in which they can be worked out."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from hullgeom.converters.napa.definitions import Definitions
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold

# In a ship's hull, the longest chain of curves that each need the one before has about ten.
MOST_DEPTH = 200
# If a file has a surface of this name, that is the hull.
HULL = "HULL"


def curves_of_the_hull(found: Definitions) -> tuple[list[str], list[str]]:
    """The curves of the hull's net, and those with all that they need, each after the curves that it names."""
    if not found.curves:
        raise InputError(f"{found.file} defines no curve. Begin each with CUR and its name.")
    needs = {}
    for name, curve in found.curves.items():
        named = {other: item.line for item in curve.references() for other in item.curves}
        _require_defined(found, "curve", named, found.curves)
        needs[name] = sorted(named)
    order = _in_order(found, "curve", needs, {name: curve.line for name, curve in found.curves.items()})
    net = _net(found)
    needed = _reached(net, needs)
    if unused := [f"{name} (line {curve.line})" for name, curve in found.curves.items() if name not in needed]:
        message = (
            f"These curves belong to no surface of the hull, and were left out: {fold(unused)}. "
            "If the hull passes through them, name them after THR, and check that the file is not cut off."
        )
        found.findings.append(Finding("unused-curve", "warning", message))
    if aids := [f"{name} (line {found.curves[name].line})" for name in sorted(needed - set(net))]:
        message = (
            "These curves were used only to give points to other curves, because no THR statement names them: "
            f"{fold(aids)}."
        )
        found.findings.append(Finding("unused-curve", "note", message))
    return net, [name for name in order if name in needed]


def _net(found: Definitions) -> list[str]:
    if not found.surfaces:
        message = (
            f"{found.file} defines no surface, so the hull was made from all its curves. The file may be cut off. "
            "If it is complete, end it with SUR HULL, and THR followed by the curves' names."
        )
        found.findings.append(Finding("no-surface", "warning", message))
        return sorted(found.curves)
    for name, surface in found.surfaces.items():
        if not surface.curves and not surface.parts:
            raise found.error(surface.line, f"the surface {name} is empty. Add THR or COM; the file may be cut off.")
        _require_defined(found, "curve", surface.curves, found.curves)
        _require_defined(found, "surface", surface.parts, found.surfaces)
    parts = {name: sorted(surface.parts) for name, surface in found.surfaces.items()}
    _in_order(found, "surface", parts, {name: surface.line for name, surface in found.surfaces.items()})
    chosen = _reached([HULL], parts) if HULL in parts else set(parts)
    return sorted({curve for name in chosen for curve in found.surfaces[name].curves})


def _require_defined(found: Definitions, kind: str, named: Mapping[str, int], defined: Mapping[str, object]) -> None:
    for name, line in named.items():
        if name not in defined:
            similar = get_close_matches(name, defined, 1)
            remedy = f"Define it, or correct the name{f' (to {similar[0]}?)' if similar else ''}"
            raise found.error(line, f'no {kind} "{name[:40]}" is defined. {remedy}; the file may be cut off.')


def _in_order(found: Definitions, kind: str, needs: Mapping[str, list[str]], lines: Mapping[str, int]) -> list[str]:
    try:
        order = list(TopologicalSorter(dict(sorted(needs.items()))).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        chain = fold((f"{name} (line {lines[name]})" for name in circle), separator=" needs ")
        raise found.error(
            lines[circle[0]],
            f"the {kind} {circle[0]} depends on itself: {chain}, which needs {circle[0]}. "
            "Remove one of these references, or write the point in numbers.",
        ) from None
    depths: dict[str, int] = {}
    for name in order:
        depths[name] = 1 + max((depths[other] for other in needs[name]), default=0)
        if depths[name] > MOST_DEPTH:
            raise found.error(
                lines[name],
                f"{name} ends a chain of more than {MOST_DEPTH} {kind}s in which each refers to the one before. "
                "That is the limit: shorten the chain.",
            )
    return order


def _reached(starts: Iterable[str], needs: Mapping[str, list[str]]) -> set[str]:
    reached, waiting = set(), list(starts)
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            waiting += needs[name]
    return reached
