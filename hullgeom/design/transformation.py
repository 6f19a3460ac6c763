"""`transform`: a new hull of given dimensions, block coefficient and centre of buoyancy."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hullgeom.buoyancy.hydrostatics import Hydrostatics, hydrostatics, midship_outline_of
from hullgeom.buoyancy.kernels.slabs import VOLUME, seen_from_above, strips
from hullgeom.core.arguments import finite, positive
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding
from hullgeom.core.lazy import lazy, once_for_each
from hullgeom.core.results import Result, given
from hullgeom.design.shifts import Lackenby, Strips, lengthening, most_shortening
from hullgeom.design.warping import Shift, Warp, warped_mesh, with_surfaces
from hullgeom.geometry.hull import Hull, Vessel, hull_of
from hullgeom.geometry.slicing import Slicer

if TYPE_CHECKING:
    from hullgeom.ship.model import Ship

STRIPS, ROUNDS = 1000, 6
# The solid must reach Cb within the first, and LCB within the second share of Lpp. The search aims at a fiftieth.
CB_WITHIN, LCB_WITHIN, AIM = 5e-4, 2e-4, 0.02
# Where a part of the hull is stretched or shortened by more than this share, its lines should be looked at.
LARGE_SHIFT = 0.5
# A deck slopes by less than this, which is 30°.
LEVEL = 0.58


@dataclass(frozen=True, kw_only=True, eq=False)
class Transformation(Result):
    """The transformed `hull`, the `ship` built on it, and the main particulars of that hull.

    The values that depend on a draft are NaN if there is no draft.
    """

    title = "Transformed hull"

    length: float = given("m", "Length between perpendiculars")
    breadth: float = given("m", "Greatest breadth")
    depth: float = given("m", "Depth amidships, at the side")
    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Forward perpendicular")
    draft: float = given("m", "Draft")
    volume: float = given("m³", "Displaced volume")
    cb: float = given("", "Block coefficient")
    lcb: float = given("m", "LCB")
    mesh: Hull = field(repr=False)
    _parent: Hull | Vessel = field(repr=False)
    _summer_draft: float | None = field(repr=False)
    _warp: Warp = field(repr=False)

    @lazy
    def hull(self) -> Hull:
        """The new hull. Its patches are made on first use."""
        return with_surfaces(self.mesh, hull_of(self._parent), self._warp)

    @lazy
    def ship(self) -> "Ship":
        """The parent ship on the new hull, with its spaces, frames and weights transformed too.

        The ship's findings say how each was changed.
        """
        return self._ship_on(self.hull)

    @lazy
    def meshed_ship(self) -> "Ship":
        """The same ship on the `mesh`, which is quicker to make and gives the same results."""
        return self._ship_on(self.mesh)

    def _ship_on(self, hull: Hull) -> "Ship":
        from hullgeom.design.following import followed
        from hullgeom.ship.model import Ship

        if not isinstance(self._parent, Ship):
            raise InputError(
                f"{self.name} is a bare hull, so the result has no ship. To get one, transform a ship file."
            )
        # The note on the hull is for its own file, and the ship has one of its own.
        findings = tuple(finding for finding in hull.findings if finding.code != "transformed")
        return followed(self._parent, replace(hull, findings=findings), self._warp, self._summer_draft)


class _WantedForm(NamedTuple):
    draft: float
    cb: float | None
    lcb: float | None


def transform(
    hull: Hull | Vessel,
    *,
    draft: float | None = None,
    cb: float | None = None,
    lcb: float | None = None,
    length: float | None = None,
    breadth: float | None = None,
    depth: float | None = None,
    lengthen: float = 0.0,
) -> Transformation:
    """Derive a new hull from a parent hull.

    The parent is first scaled. Then its parallel middle body is lengthened, and last its sections are shifted by
    Lackenby's method. If you give only one of `cb` and `lcb`, the other is kept.

    Args:
        hull: The parent, which is a hull or a ship.
        draft: The draft of the new hull at which `cb` and `lcb` hold, in metres. For a ship it is the new summer draft,
            and by default the parent's summer draft scaled with the depth.
        cb: The new block coefficient.
        lcb: The x of the new centre of buoyancy, in metres.
        length: The new length between perpendiculars, in metres, including `lengthen`. The aft perpendicular stays
            where it is.
        breadth: The new greatest breadth, in metres. The hull is scaled about y = 0.
        depth: The new depth at the side amidships, in metres. The hull is scaled about z = 0.
        lengthen: The length to add to the parallel middle body, in metres. A negative value shortens it.

    Returns:
        A `Transformation`. Its `hull` is the new hull. If the parent is a ship, its `ship` is the new ship.

    Raises:
        InputError: The parent cannot reach `cb` or `lcb`, or its parallel middle body is too short to shorten.
        GeometryError: Shifting the sections did not converge on `cb` and `lcb`.
    """
    parent, hull = hull, hull_of(hull)
    lengthen, draft = finite("--lengthen", lengthen), None if draft is None else finite("--draft", draft)
    scaled = hull.lpp if length is None else positive("--length", length) - lengthen
    if scaled <= 0:
        raise InputError(f"--length includes the {lengthen:g} m of --lengthen, so it must be greater than that.")
    width = float(np.ptp(hull.bounds[:, 1]))
    across = 1.0 if breadth is None else positive("--breadth", breadth) / width
    up = 1.0 if depth is None else positive("--depth", depth) / depth_of(hull)
    warp = Warp(lambda x: hull.ap + (x - hull.ap) * (scaled / hull.lpp), (across, up))
    level = up * _summer_draft_of(parent) if draft is None and (cb, lcb) != (None, None) else draft

    if lengthen:
        warp = _lengthened(hull, warp, level, lengthen)
    new, findings = (
        hull if (length, breadth, depth, lengthen) == (None, None, None, 0) else warped_mesh(hull, warp),
        list[Finding](),
    )
    if level is not None and (cb is not None or lcb is not None):
        target = _WantedForm(level, *(None if v is None else finite(k, v) for k, v in (("--cb", cb), ("--lcb", lcb))))
        warp, new, findings = _shifted(hull, warp, new, target)
    afloat = None if level is None else _afloat(new, level)
    ends = (
        f"Its perpendiculars are at x = {new.ap:.6g} and {new.fp:.6g} m: give --ap and --fp with its file."
        if hull.has_perpendiculars
        else "It has no perpendiculars, so its Cb is on the waterline's length: read it without --ap and --fp."
    )
    moulded = f"the moulded hull of {hull.name}, without plating, superstructures or appendages"
    origin = hull.name if parent is hull else moulded
    message = (
        f"This hull was transformed from {origin}. {ends} Positions in the other findings refer to the parent hull."
    )
    new_findings = (*findings, Finding("transformed", "note", message))
    return Transformation(
        name=hull.name,
        findings=(*(afloat or hull).findings, *new_findings),
        length=new.lpp,
        breadth=width * across,
        depth=depth_of(new),
        ap=new.ap,
        fp=new.fp,
        **{key: getattr(afloat, key, math.nan) for key in ("draft", "volume", "cb", "lcb")},
        mesh=replace(new, findings=(*hull.findings, *new_findings)),
        _parent=parent,
        _summer_draft=draft,
        _warp=warp,
    )


def _summer_draft_of(parent: Hull | Vessel) -> float:
    from hullgeom.ship.model import Ship

    if not isinstance(parent, Ship) or parent.inner.tables.summer_draft is None:
        raise InputError("--cb and --lcb depend on the draft. Give the draft of the new hull with --draft.")
    return parent.inner.tables.summer_draft


def depth_of(hull: Hull) -> float:
    """The depth from the keel to the deck at the side, amidships. Without a deck, it is to the top of that section."""
    if not len(section := midship_outline_of(hull)):
        raise GeometryError(f"{hull.name} has no section amidships. Check --ap and --fp.")
    segments, keel = section[..., 1:], section[..., 2].min()
    run, rise = (segments[:, 1] - segments[:, 0]).T  # Anticlockwise from ahead, so the deck runs to starboard.
    deck = segments[(np.abs(rise) < -LEVEL * run) & (segments[:, 0, 1] > (keel + section[..., 2].max()) / 2)]
    points = deck.reshape(-1, 2)
    return float((points[points[:, 0].argmax(), 1] if len(deck) else section[..., 2].max()) - keel)


def waterline_ends(hull: Hull, draft: float) -> tuple[float, float]:
    """The least and the greatest x at which the upright hull meets the water."""
    x = Slicer(hull.vertices, hull.faces, 2).outline(draft)[..., 0]
    return float(x.min()), float(x.max())


def _afloat(hull: Hull, draft: float) -> Hydrostatics:
    if not (found := hydrostatics(hull, draft)).waterplane_area or not found.cb > 0:
        raise InputError(
            f"{hull.name} has no block coefficient at a draft of {draft:g} m. The new hull reaches from "
            f"z = {hull.bounds[0, 2]:.5g} to {hull.bounds[1, 2]:.5g} m. Check --draft, and --origin."
        )
    return found


@once_for_each
def _from_aft(hull: Hull) -> Floats:
    return seen_from_above(hull.vertices.take(hull.faces, axis=0))


def _strips(hull: Hull, warp: Warp, draft: float | None) -> Strips:
    """The strips of the warped hull, from the parent's."""
    stations = np.linspace(hull.bounds[0, 0], hull.bounds[1, 0], STRIPS + 1)
    water = np.full(STRIPS + 1, 2 * hull.bounds[1, 2] - hull.bounds[0, 2] if draft is None else draft / warp.factors[1])
    volumes = strips(_from_aft(hull), stations, water)[:, VOLUME] * math.prod(warp.factors)
    return Strips(stations, volumes).after(warp.along)


def _then(warp: Warp, shift: Shift) -> Warp:
    return warp._replace(along=lambda x: shift(warp.along(x)))


def _lengthened(hull: Hull, warp: Warp, draft: float | None, added: float) -> Warp:
    aft, fore = _strips(hull, warp, draft).parallel_body()
    ap, fp = warp.along(np.array([hull.ap, hull.fp])).tolist()
    aft, fore = max(aft, ap), min(fore, fp)
    if -added > (most := max(most_shortening(aft, fore), 0)) or aft >= fore:
        raise InputError(
            f"{hull.name} has a parallel middle body from x = {aft:.5g} to {fore:.5g} m, so --lengthen can take out "
            f"{most:.4g} m at most. Scale the hull with --length."
        )
    return _then(warp, lengthening(aft, fore, added))


def _shifted(hull: Hull, warp: Warp, start: Hull, target: _WantedForm) -> tuple[Warp, Hull, list[Finding]]:
    """The warp and the hull that reach the wanted Cb and LCB, and a warning if the change is large.

    The search runs on strips, and what the solid then misses is added to its aim.
    """
    before = _afloat(start, target.draft)
    ends = start.ap, start.fp
    span = ends if hull.has_perpendiculars else waterline_ends(start, target.draft)
    method = Lackenby(_strips(hull, warp, target.draft), ends, span, before.cb)
    wanted = np.array([before.cb if target.cb is None else target.cb, before.lcb if target.lcb is None else target.lcb])
    aim, within = wanted, np.array([CB_WITHIN, LCB_WITHIN * start.lpp])
    _require_in_reach(hull.name, method, wanted, within)
    for _ in range(ROUNDS):
        factors = method.factors(*aim)
        whole = _then(warp, method.shift(factors))
        new = warped_mesh(hull, whole)
        after = hydrostatics(new, target.draft)
        miss = np.array([after.cb, after.lcb]) - wanted
        if (np.abs(miss) <= AIM * within).all():
            break
        aim = aim - miss
    if (np.abs(miss) > within).any():
        raise GeometryError(
            f"{hull.name} reaches a Cb of {after.cb:.4f} and an LCB of {after.lcb:.6g} m, and no nearer. Ask for a "
            "smaller change, or take another parent."
        )
    if (largest := np.abs(factors).max()) > LARGE_SHIFT:
        message = (
            f"Parts of the hull were stretched or shortened by {largest:.0%}. Check the new lines, or start from a "
            "parent that is closer to the target."
        )
        return whole, new, [Finding("large-change", "warning", message)]
    return whole, new, []


def _require_in_reach(name: str, method: Lackenby, wanted: Floats, within: Floats) -> None:
    (cb, lcb), (least, most) = wanted, method.blocks()
    if not least - AIM * within[0] <= cb <= most + AIM * within[0]:
        raise InputError(
            f"{name} cannot reach a block coefficient of {cb:g} by shifting its sections: --cb may be from {least:.5g} "
            f"to {most:.5g}. Take another parent, or change its parallel middle body with --lengthen."
        )
    aft, fore = method.centres(cb)
    if not aft - AIM * within[1] <= lcb <= fore + AIM * within[1]:
        raise InputError(
            f"{name} cannot have its LCB at x = {lcb:.6g} m with a block coefficient of {cb:.4g}: --lcb may be from "
            f"{aft:.6g} to {fore:.6g} m. Give an LCB in that range, or a --cb nearer the parent's."
        )
