"""WAMIT's geometric data file, after chapters 6 and 7 of its manual.

It has a title; ULEN and GRAV; ISX and ISY; and a count. Four corners follow for each panel. In the higher-order form
the count is followed by IGDEF, which is 0 for flat patches and 1 for B-splines. ULEN only scales WAMIT's results.
"""

import re

import numpy as np

from hullgeom.converters.contents import MOST_PATCHES, Contents, misnamed, require_few
from hullgeom.converters.input_file import decode
from hullgeom.converters.panels.free_format import NumberRow, as_panels, bad_row, coordinates, number_rows, truncated
from hullgeom.converters.panels.panel_bodies import PanelBody, panel_contents
from hullgeom.converters.panels.panel_headers import unit_of_gravity, wamit_header
from hullgeom.core.constants import GRAVITY
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.panelling.panel_mesh import PanelMesh

NUMBERS_A_PANEL = 12
FLAT_PATCHES, B_SPLINES, MULTISURF = 0, 1, 2
# WAMIT reads this many columns of the title.
TITLE_COLUMNS = 72


def read_wamit(name: str, content: bytes) -> Contents:
    """The panels or the patches of a GDF file."""
    rows = number_rows(decode(content))
    if (first := wamit_header(rows)) is None:
        raise misnamed(name, "a WAMIT file, which has a title, then ULEN and GRAV, ISX and ISY, and a count of panels")
    scales, flags, counts = rows[first : first + 3]
    if min(flags.values) < 0:
        raise InputError(
            f"{name}, line {flags.line}: a symmetry flag of -1 puts a wall beside the body, which is not supported. "
            "Set the flag to 0 for the body alone, or to 1 for the body and its mirror image."
        )
    count, form = int(counts.values[0]), int([*counts.values, FLAT_PATCHES][1])
    if form not in (FLAT_PATCHES, B_SPLINES):
        source = "a MultiSurf model" if form == MULTISURF else "a subroutine of WAMIT's GEOMXACT"
        raise InputError(
            f"{name}, line {counts.line}: with IGDEF = {form} the shape is in {source}, and not in this file. "
            "Have WAMIT write it as low-order panels (ILOWGDF), and read that file."
        )
    dipoles, rows = _dipole_patches(rows[first + 3 :])
    in_x, in_y = map(bool, flags.values)
    findings: list[Finding] = []
    if form == B_SPLINES:
        patches = [patch for k, patch in enumerate(_patches(name, rows, count), 1) if k not in dipoles]
        body, thin = PanelBody(as_panels([]), in_x, in_y, tuple(patches)), count - len(patches)
    else:
        numbers, thin = _corners(name, rows, count, findings)
        panels = as_panels(numbers)[~np.isin(np.arange(1, count + 1), dipoles)]
        body, thin = PanelBody(panels, in_x, in_y), thin + count - len(panels)
    if thin:
        message = f"Dipoles have no thickness and displace nothing, so the file's {thin} were left out."
        findings.append(Finding("left-out", "note", message))
    if (unit := unit_of_gravity(scales.values[1])) is None:
        message = (
            f"GRAV is {scales.values[1]:g}, which is not the acceleration of gravity in any known unit of length. "
            "If the file is not in metres, give --units."
        )
        findings.append(Finding("units", "warning", message))
    return panel_contents(name, "WAMIT", [body], findings, unit or "m")


def _dipole_patches(rows: list[NumberRow]) -> tuple[list[int], list[NumberRow]]:
    """The patches that the lines NPATCH_DIPOLE and IPATCH_DIPOLE name, and the rows after those."""
    dipoles: list[int] = []
    while rows and (found := re.match(r"([NI])PATCH_DIPOLE\s*=?([\d\s,]*)", rows[0].text, re.I)):
        if found[1].upper() == "I":
            dipoles += map(int, re.findall(r"\d{1,9}", found[2]))
        rows = rows[1:]
    return dipoles, rows


def _corners(name: str, rows: list[NumberRow], count: int, findings: list[Finding]) -> tuple[list[float], int]:
    """The coordinates of the body's panels, and the number of dipole panels that follow them."""
    numbers: list[float] = []
    rest = iter(rows)
    for row in rest:
        # A panel on one line may be followed by anything, such as its number.
        is_a_panel = len(row.values) in (NUMBERS_A_PANEL + 1, NUMBERS_A_PANEL + 2)
        values = row.values[:NUMBERS_A_PANEL] if is_a_panel else row.values
        if not values or len(values) % 3 or len(numbers) % NUMBERS_A_PANEL + len(values) > NUMBERS_A_PANEL:
            return _reflowed(name, rows, count, row), 0
        numbers += values
        if len(numbers) == NUMBERS_A_PANEL * count:
            break
    else:
        raise truncated(name, f"it has {len(numbers) // NUMBERS_A_PANEL} of its {count} panels")
    more = [value for row in rest for value in row.values]
    if more and more[0] >= 0 and len(more) == 1 + NUMBERS_A_PANEL * more[0]:
        return numbers, int(more[0])
    if len(more) >= NUMBERS_A_PANEL:
        message = (
            f"The file counts {counted(count, 'panel')}, and {len(more) // NUMBERS_A_PANEL} more follow them. Those "
            "were left out, as WAMIT leaves them. If they belong to the hull, correct the count."
        )
        findings.append(Finding("left-out", "warning", message))
    return numbers, 0


def _reflowed(name: str, rows: list[NumberRow], count: int, odd: NumberRow) -> list[float]:
    """The coordinates of a file whose lines break anywhere. Only their exact count shows that none is missing."""
    numbers = [value for row in rows for value in row.values]
    if len(numbers) != NUMBERS_A_PANEL * count:
        raise bad_row(name, odd, "x, y and z of a panel's corners")
    return numbers


def _patches(name: str, rows: list[NumberRow], count: int) -> list[Patch]:
    """B-splines, each with its numbers of spans, its orders, two knot vectors, and its net with u running fastest."""
    require_few(name, count, "patches", MOST_PATCHES)
    rest, patches = iter(rows), list[Patch]()

    def take(wanted: int, what: str) -> tuple[NumberRow, list[float]]:
        numbers: list[float] = []
        for row in rest:
            numbers += row.values
            if not row.values or len(numbers) > wanted:
                raise bad_row(name, row, f"{what} of patch {len(patches) + 1}")
            if len(numbers) == wanted:
                return row, numbers
        raise truncated(name, f"it has {len(patches)} of its {count} patches")

    for _ in range(count):
        row, sizes = take(4, "NUG, NVG, KUG and KVG")
        if not all(size.is_integer() for size in sizes) or min(sizes[:2]) < 1 or min(sizes[2:]) < 2:
            raise bad_row(name, row, "a patch's numbers of spans, from 1, and its orders, from 2")
        spans, orders = np.array(sizes, dtype=np.int64).reshape(2, 2)
        knots = []
        for number, order in zip((spans + 2 * orders - 1).tolist(), orders.tolist(), strict=True):
            row, values = take(number, f"the {number} knots")
            if min(np.diff(values)) < 0 or values[order - 1] == values[-order]:
                raise bad_row(name, row, "knots in increasing order")
            knots.append(np.array(values))
        along_u, along_v = (spans + orders - 1).tolist()
        net = np.reshape(take(3 * along_u * along_v, "the control points")[1], (along_v, along_u, 3))
        patches.append(_clamped(Patch(net.swapaxes(0, 1), (knots[0], knots[1]), tuple((orders - 1).tolist()))))
    if extra := next((row for row in rest if row.values), None):
        raise InputError(
            f"{name}, line {extra.line}: more numbers follow its {counted(count, 'patch')}. Correct NPATCH. "
            "If the numbers are trimming curves, which are not read, have WAMIT write low-order panels (ILOWGDF)."
        )
    return patches


def _clamped(patch: Patch) -> Patch:
    """The same surface with its end knots repeated, so that its net ends on its edges."""
    from scipy.interpolate import BSpline, make_interp_spline

    net, knots = patch.control, []
    for axis, (given, degree) in enumerate(zip(patch.knots, patch.degrees, strict=True)):
        knots.append(np.clip(given, given[degree], given[-degree - 1]))
        if (knots[-1] != given).any():
            places = np.convolve(knots[-1][1:-1], np.ones(degree) / degree, mode="valid")
            places = np.clip(places, knots[-1][0], knots[-1][-1])
            points = BSpline(given, np.moveaxis(net, axis, 0), degree)(places)
            net = np.moveaxis(make_interp_spline(places, points, degree, knots[-1]).c, 0, axis)
    return Patch(np.ascontiguousarray(net, dtype=float), (knots[0], knots[1]), patch.degrees)


def wamit_text(mesh: PanelMesh, title: str) -> str:
    """Low-order panels as a GDF file."""
    lines = [title[:TITLE_COLUMNS], f"1.0 {GRAVITY}  ULEN GRAV", f"0 {mesh.is_half:d}  ISX ISY", f"{len(mesh.panels)}"]
    return "\n".join([*lines, *map(coordinates, mesh.vertices[mesh.panels.ravel()].tolist()), ""])
