"""Which of a file's layers and named parts are the hull."""

from collections.abc import Iterable
from fnmatch import fnmatchcase

import numpy as np

from hullgeom.converters.contents import ModelPart
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.core.load_options import LoadOptions

MOST_NAMES_LISTED = 30


def _patterns(names: str | Iterable[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())


def is_drawing(parts: tuple[ModelPart, ...], options: LoadOptions) -> bool:
    """Whether what is chosen is curves. A few stray faces among many curves are no model."""
    wanted, skipped = _patterns(options.layers), _patterns(options.skip_layers)
    taken = [part for part in parts if (not wanted or _matches(part, wanted)) and not _matches(part, skipped)]
    curves, triangles = sum(len(part.curves) for part in taken), sum(len(part.corners) for part in taken)
    if not curves:
        return False
    is_flat = all(not part.has_surfaces and not np.ptp(part.corners[..., 2]) for part in taken if part.has_faces)
    return not any(part.has_faces for part in taken) or (is_flat and curves > triangles)


def chosen(
    name: str, parts: tuple[ModelPart, ...], options: LoadOptions, *, curves: bool = False
) -> tuple[list[ModelPart], list[Finding]]:
    """The parts to make the hull of, with faces or with `curves`, and findings on those that were left out."""
    wanted, skipped = _patterns(options.layers), _patterns(options.skip_layers)
    parts = tuple(
        part
        for part in parts
        if (part.curves or part.texts or part.dimensions if curves else part.has_faces or part.lost)
    )
    if not parts:
        raise InputError(f"{name} holds no surfaces, no faces and no curves. Export the hull again.")
    for pattern in (*wanted, *skipped):
        if not any(_matches(part, [pattern]) for part in parts):
            has = f"Its layers and parts are {names}." if (names := _listed(parts)) else "Its parts have no names."
            raise InputError(
                f'{name} has no {"curves" if curves else "surfaces"} in a layer or part named "{pattern}". {has}'
            )
    taken = [part for part in parts if (not wanted or _matches(part, wanted)) and not _matches(part, skipped)]
    if not taken:
        raise InputError(
            f"{name}: --skip-layer leaves nothing to read. Skip fewer layers. The file has {_listed(parts)}."
        )

    if curves:
        labels = [
            ModelPart(part.names, texts=part.texts, dimensions=part.dimensions)
            for part in parts
            if not (part in taken or part.hidden or _matches(part, skipped))
        ]
        hidden = [part for part in taken if part.hidden and not wanted]
        shown = [part for part in taken if part not in hidden]
        if not any(part.curves for part in shown):
            return taken + labels, []
        message = (
            f"Curves that are hidden in the file were left out: {_listed(hidden)}. "
            "To include them, name the layers to read with --layer."
        )
        return shown + labels, [Finding("left-out", "note", message)] if any(part.curves for part in hidden) else []
    taken += [part for part in parts if part.lost and not part.names and wanted]  # It may be of any layer.
    findings = []
    if (hidden := [part for part in taken if part.hidden]) and len(hidden) < len(taken) and not wanted:
        taken = [part for part in taken if not part.hidden]
        message = (
            f"Parts that are hidden in the file were left out: {_amount(hidden)}. "
            "To include them, name the layers to read with --layer."
        )
        findings.append(Finding("left-out", "warning", message))
    if any(part.has_surfaces for part in taken) and (meshes := [part for part in taken if len(part.corners)]):
        taken = [part for part in taken if not len(part.corners)]
        message = (
            f"The file has both surfaces and meshes, and the meshes were left out: {_amount(meshes)}. "
            "To read the meshes instead, name their layers with --layer."
        )
        findings.append(Finding("left-out", "warning", message))
    if len({part.names for part in taken}) > 1 and (names := _listed(taken)):
        findings.append(
            Finding(
                "layers", "note", f"The hull was made of {names}. To choose other parts, use --layer or --skip-layer."
            )
        )
    return taken, findings


def _matches(part: ModelPart, wanted: Iterable[str]) -> bool:
    names = [name.casefold() for name in part.names]
    return any(name == pattern or fnmatchcase(name, pattern) for pattern in map(str.casefold, wanted) for name in names)


def _listed(parts: Iterable[ModelPart]) -> str:
    return fold((f'"{name}"' for part in parts for name in part.names), MOST_NAMES_LISTED)


def _amount(parts: list[ModelPart]) -> str:
    counts = {"patch": sum(len(part.patches) for part in parts), "triangle": sum(len(part.corners) for part in parts)}
    amount = " and ".join(counted(count, noun) for noun, count in counts.items() if count) or "unreadable faces"
    return f"{amount} in {names}" if (names := _listed(parts)) else amount
