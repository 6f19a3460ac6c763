"""The hull below a waterline as the mesh of a panel code, checked against the hull."""

import numpy as np

from hullgeom.converters.registry import Writer
from hullgeom.core.arguments import finite
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import printable
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.export_cuts import wetted_at
from hullgeom.geometry.panelling.panel_mesh import PanelMesh, WettedFigures, wetted_figures
from hullgeom.geometry.panelling.paneller import (
    MOST_OVERTURNED,
    MOST_SLENDER,
    SAME_AREA,
    SAME_VOLUME,
    SLENDER,
    panels_on,
)

# A ship's motions have converged with about this many panels, and a panel code solves them in seconds.
USUAL_PANELS = 2000
FEWEST_PANELS, MOST_PANELS = 20, 20_000
# The two sides are alike if their figures agree within this share. Their triangles need not be mirror images.
ALIKE = 1e-3
# Beyond these shares the waterplane with its inertias and the count get a warning.
SAME_WATERPLANE, SAME_COUNT = 0.01, 0.2


def wetted_panels(
    hull: Hull, name: str, writer: Writer, draft: float, trim: float, count: int | None, *, half: bool
) -> tuple[bytes, tuple[Finding, ...]]:
    """The bytes of the file, and findings on it. `count` is for the whole body, even if only half is written."""
    count = USUAL_PANELS if count is None else _checked_count(count)
    vertices, faces = wetted_at(hull, draft, trim, None)
    figures = wetted_figures(vertices[faces])
    port, difference = _port_side(hull, draft, trim, vertices)
    if half and port is None:
        raise GeometryError(
            f"{hull.name} is not symmetric about y = 0 below draft {draft:g} m: {difference}. Leave out --half, or if "
            "its centreplane is elsewhere, move the centreplane to y = 0 with --origin."
        )
    panelling = panels_on(*(port or (vertices, faces)), count, is_half=port is not None)
    if panelling is None:
        raise GeometryError(
            f"{hull.name} could not be covered with about {count} panels without a gap, so {name} was not written. "
            "Ask for more panels with --panels, or leave out its smallest parts with --skip-layer."
        )
    mesh, whole = panelling.mesh, panelling.mesh.whole()
    errors = _errors(wetted_figures(whole.triangles()), figures)
    title = printable(f"hullgeom: draft {draft:g} m, trim {trim:g} m, {hull.name}")
    text: str = writer.write(name, mesh if half else whole, title)
    note = _note(whole, errors, figures.volume, draft, half=half, is_mirrored=mesh.is_half)
    return text.encode("ascii", "replace"), (note, *_doubts(whole, errors, count, panelling.overturned))


def _checked_count(count: int) -> int:
    number = finite("--panels", count)
    if not (number.is_integer() and FEWEST_PANELS <= number <= MOST_PANELS):
        raise InputError(f"--panels takes a whole number from {FEWEST_PANELS} to {MOST_PANELS}, not {number:g}.")
    return int(number)


def _port_side(hull: Hull, draft: float, trim: float, wet: Floats) -> tuple[tuple[Floats, Ints] | None, str]:
    """The wetted port side if the other is its mirror image; otherwise None, and how they differ."""
    low, high = wet[:, 1].min(), wet[:, 1].max()
    if not low < 0 < high:
        return None, f"it lies between y = {low:.5g} and {high:.5g} m"
    vertices, faces = wetted_at(hull, draft, trim, 0.0)
    port = wetted_figures(vertices[faces])
    vertices_to_starboard, faces_to_starboard = wetted_at(hull, draft, trim, 0.0, is_mirrored=True)
    starboard = wetted_figures(vertices_to_starboard[faces_to_starboard])
    shares = _errors(port, starboard)
    shares["centre of buoyancy"] = float(np.abs((port.buoyancy - starboard.buoyancy) / np.ptp(wet, axis=0)).max())
    worst = max(shares, key=lambda figure: abs(shares[figure]))
    if abs(shares[worst]) > ALIKE:
        return None, f"its two sides differ by {abs(shares[worst]):.2%} in their {worst}"
    return (vertices, faces), ""


def _errors(found: WettedFigures, true: WettedFigures) -> dict[str, float]:
    """The share by which each figure differs. A submerged body has none of a waterplane."""
    pairs = {
        "volume": (found.volume, true.volume),
        "waterplane area": (found.waterplane_area, true.waterplane_area),
        "transverse inertia": (found.transverse_inertia, true.transverse_inertia),
        "longitudinal inertia": (found.longitudinal_inertia, true.longitudinal_inertia),
        "wetted area": (found.wetted_area, true.wetted_area),
    }
    return {figure: one / other - 1 if other else 1.0 for figure, (one, other) in pairs.items() if one or other}


def _listed(errors: dict[str, float]) -> str:
    return ", ".join(f"{figure} {round(share, 4) + 0.0:+.2%}" for figure, share in errors.items())


def _note(
    mesh: PanelMesh, errors: dict[str, float], volume: float, draft: float, *, half: bool, is_mirrored: bool
) -> Finding:
    ratios = mesh.aspect_ratios()
    message = (
        f"The surface below draft {draft:g} m has {mesh.total} flat panels, moved so that the water is z = 0. "
        f"Quadrilaterals are {mesh.is_quadrilateral.mean():.0%} of them, and the aspect ratio is "
        f"{np.median(ratios):.1f} at the median and {ratios.max():.1f} at most. "
        f"The hull displaces {volume:.6g} m³, and the panels differ from it by: {_listed(errors)}."
    )
    if half:
        message += f" The file holds the {mesh.total // 2} of the port side, with its symmetry flag set."
    elif is_mirrored:
        message += " The starboard side is the mirror image of the port side."
    return Finding("wetted-part", "note", message)


def _doubts(mesh: PanelMesh, errors: dict[str, float], count: int, overturned: float) -> list[Finding]:
    limits = {"volume": SAME_VOLUME, "wetted area": SAME_AREA}
    messages = []
    if missed := {key: share for key, share in errors.items() if abs(share) > limits.get(key, SAME_WATERPLANE)}:
        messages.append(
            f"The panels are too coarse for this hull, and miss its {_listed(missed)}. "
            "Ask for more panels with --panels."
        )
    if abs(mesh.total / count - 1) > SAME_COUNT:
        messages.append(
            f"There are {mesh.total} panels, and not about {count}, since each face and each sharp edge of the hull "
            "needs a whole number of them. A larger count (--panels) is met more closely."
        )
    if (slender := float((mesh.aspect_ratios() > SLENDER).mean())) > MOST_SLENDER:
        messages.append(
            f"{slender:.0%} of the panels have an aspect ratio above {SLENDER:g}, since the hull has faces much "
            "narrower than a panel. Ask for more panels with --panels, or leave out thin parts with --skip-layer."
        )
    if overturned > MOST_OVERTURNED:
        messages.append(
            f"Panels fold back over about {overturned:.2%} of the area, at a ledge or a crevice much narrower than a "
            "panel. Ask for more panels with --panels, or repair the hull's surface."
        )
    if pinched := mesh.open_and_pinched_edges()[1]:
        messages.append(
            f"More than two panels meet at {pinched} of the edges, where the hull is thin or touches itself. A panel "
            "code may be inexact there. Try another count (--panels)."
        )
    return [Finding("coarse-panels", "warning", message) for message in messages]
