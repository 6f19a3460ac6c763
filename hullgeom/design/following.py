"""The ship that follows its hull through a transformation, with its spaces, its frames and its weights."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullgeom.core.findings import Finding, fold
from hullgeom.design.masses import STRIPS, Ratio, condition_ratio, deadweights, lightship_ratio, power_ratio, reweigh
from hullgeom.design.moving import Mover
from hullgeom.design.warping import Warp
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.clipping import split_at
from hullgeom.geometry.mesh.topology import areas
from hullgeom.rules.intact.intact_stability import past_the_load_line
from hullgeom.ship.editing import as_in_a_file
from hullgeom.ship.inner import InnerShip
from hullgeom.ship.loads import fill_keys, load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.outside import under_its_deck
from hullgeom.ship.plating import Plating
from hullgeom.ship.schema.values import Table
from hullgeom.ship.slips import require_a_fit
from hullgeom.ship.source import Source
from hullgeom.ship.validation import validated, with_no_hull_file

MOST_KEYS_LISTED = 100
# A plate at a surface that has bent may miss the area of its image by this share, since its triangles stay flat.
PLATE_MISS = 0.01
# A draft within this share of the old one's image has kept in step with the depth.
SAME_DRAFT = 0.01


def followed(parent: Ship, hull: Hull, warp: Warp, draft: float | None) -> Ship:
    """The ship on the hull that a warp made of the parent's. Its summer draft is `draft`, or else the old one's image.

    It names no file, and its findings say how its figures were found.
    """
    mover = Mover(parent, warp, _drafts(parent, warp, draft))
    data = parent.inner.once("self-contained", lambda: _self_contained(parent))
    if draft is not None and mover.drafts is not None:
        data = {"summer_draft": mover.drafts[0]} | data
    power = power_ratio(parent, hull, mover)
    mover.factors["power"] = power.value
    # The masses need the new spaces and houses, so the ship is first built with the old masses.
    shape = _built(parent, hull, mover, mover.tables(data))
    lightship = Ratio(1.0, "") if mover.changes_nothing else lightship_ratio(parent, shape, mover)
    old, new = deadweights(parent, shape, mover, lightship.value)
    mover.factors["deadweight"] = new / old
    moved, tables = mover.tables(data), parent.inner.tables
    reweigh(moved.get("lightship", {}).get("weights", []), tables.lightship.weights, mover, lightship.value)
    factors = [f"the deadweight by {new / old:.4f}", f"the power by {power.value:.4f}, as {power.basis}"]
    if tables.lightship.weights:
        factors.insert(0, f"the lightship by {lightship.value:.4f}, as {lightship.basis}")
    for number, condition in enumerate(tables.conditions):
        if condition.weights:
            factor = condition_ratio(parent, shape, number, (old, new))
            reweigh(moved["conditions"][number]["weights"], condition.weights, mover, factor)
            factors.append(f'the weights of "{condition.name}" by {factor:.4f}')

    source = replace(shape.inner.source, data=moved)
    inner = replace(shape.inner.with_conditions((), source), tables=validated(with_no_hull_file(source))[0])
    ship = replace(shape, inner=inner)
    if mover.changes_nothing:
        return ship
    summer = "" if (z := inner.tables.summer_draft) is None else f", and has a summer draft of {z:.5g} m"
    message = (
        f"This ship was transformed with its hull from a parent ship{summer}. Tanks keep their percentage of filling, "
        f"and these figures were multiplied: {'; '.join(factors)}."
    )
    findings = (
        *inner.findings.get((), ()),
        Finding("followed", "note", message),
        *_on_the_keys(mover),
        *_on_the_lightship(parent, mover),
        *power.findings,
        *lightship.findings,
        *past_the_load_line(ship, [name for name in parent.conditions if not any(past_the_load_line(parent, [name]))]),
        *_on_the_plates(parent, ship, mover),
    )
    return replace(ship, inner=replace(inner, findings={**inner.findings, (): tuple(dict.fromkeys(findings))}))


def _drafts(parent: Ship, warp: Warp, draft: float | None) -> tuple[float, float] | None:
    """The old and the new summer draft. Either one that is not known is the other's image."""
    tables, up = parent.inner.tables, warp.factors[1]
    old = tables.summer_draft
    if old is None and tables.subdivision.deepest:
        old = tables.subdivision.deepest.draft
    if old is None:
        return None if draft is None else (draft / up, draft)
    return old, old * up if draft is None else draft


def _built(parent: Ship, hull: Hull, mover: Mover, data: dict[str, Any]) -> Ship:
    source = Source(f"{parent.inner.source.name} as transformed", "", data)
    tables, frames = validated(with_no_hull_file(source))
    if (deck := parent.inner.tables.deck).surface in mover.bent:
        hull = under_its_deck(hull, tables.model_copy(update={"deck": deck}), source)
    require_a_fit(hull, tables, source)
    inner = InnerShip(
        hull=hull,
        tables=tables,
        source=source,
        frames=frames,
        meshes=mover.meshes,
        findings=parent.inner.findings,
        inputs=parent.inner.inputs,
    )
    return Ship(name=parent.name, hull=hull, inner=inner)


def _self_contained(ship: Ship) -> dict[str, Any]:
    """A ship's tables with the weights, members and rules that its other files hold, and each fill in per cent."""
    data, tables = ship.to_dict(), ship.inner.tables

    def listed(table: Table) -> Any:
        return as_in_a_file(table.model_dump(exclude_unset=True), ship.inner.source)

    conditions = data.get("conditions", [])
    for table, checked in zip(
        [data.get("lightship", {}), *conditions], [tables.lightship, *tables.conditions], strict=True
    ):
        if checked.weights_file is not None:
            own = table.get("weights", [])
            table["weights"] = [*own, *map(listed, checked.weights[len(own) :])]
    if tables.midship.members_file is not None:
        data["midship"] |= {"members": [*map(listed, tables.midship.members)], "plates": bool(tables.midship.plates)}
    if tables.rules.file is not None:
        data |= {"rules": listed(tables.rules), "limits": [*map(listed, tables.limits)]}
    for table, name in zip(conditions, ship.conditions, strict=True):
        load = load_of(ship, name)
        # A tank that holds a rounding more than its capacity has a denser liquid.
        liquids = {part.space.name: (part.share, part.density if part.share == 1 else None) for part in load.liquids}
        for key, held in (("fill", liquids), ("grain", {part.hold.name: (part.share, None) for part in load.grain})):
            if key in table:
                table[key] = _in_per_cent(ship, table[key], held)
    return data


def _in_per_cent(ship: Ship, fills: dict[str, Any], held: Mapping[str, tuple[float, float | None]]) -> dict[str, Any]:
    """Some fills, where each in another measure has become a per cent for each space that it holds for."""
    fills = {key.strip(): fill for key, fill in fills.items()}
    kept = {key: fill for key, fill in fills.items() if not isinstance(fill, dict) or "percent" in fill}
    new = dict(kept)
    for name, key in fill_keys(fills, ship.inner.space_numbers).items():
        if key not in kept:
            share, density = held.get(name, (0.0, None))
            new[name] = fills[key] | {"percent": 100 * float(share)}
            if density not in (None, fills[key].get("density", ship.spaces[name].density)):
                new[name]["density"] = density
    return new


def _on_the_keys(mover: Mover) -> Iterable[Finding]:
    if mover.dropped:
        message = (
            "These keys were valid only for the parent ship, and were left out: "
            f"{fold(mover.dropped, MOST_KEYS_LISTED)}. Their values are measured on the new ship where that is "
            "possible."
        )
        yield Finding("measured-again", "note", message)
    if mover.doubtful:
        message = (
            "These keys cannot be computed for the new ship, so they have the parent's values, kept or scaled: "
            f"{fold(mover.doubtful, MOST_KEYS_LISTED)}. Check those on which your result depends."
        )
        yield Finding("from-the-parent", "warning", message)


def _on_the_lightship(parent: Ship, mover: Mover) -> Iterable[Finding]:
    """A warning if the ship's own weight is among those of its conditions, and so has followed the draft."""
    tables = parent.inner.tables
    if mover.drafts is None or math.isclose(mover.drafts[1], mover.drafts[0] * mover.ratios[2], rel_tol=SAME_DRAFT):
        return
    if any(table.weights for table in tables.conditions) and not (tables.lightship.weights or tables.lightship.plates):
        message = (
            "The parent has no [lightship], so all weights of its conditions were scaled with the new draft, as cargo "
            "is. List the ship's own weights under [lightship], and transform it again."
        )
        yield Finding("from-the-parent", "warning", message)


def _on_the_plates(parent: Ship, ship: Ship, mover: Mover) -> Iterable[Finding]:
    """A warning of each plate that is not the image of the old one. A twisted deck may pass outside the hull."""
    before, after, missed = parent.inner.built("plating", lambda: Plating(parent)), Plating(ship), []
    stations = np.linspace(parent.hull.bounds[0, 0], parent.hull.bounds[1, 0], STRIPS + 1)
    for number, (old, new) in enumerate(zip(parent.inner.tables.plates, ship.inner.tables.plates, strict=True)):
        if any(name in mover.bent for name in (old.on, *old.x, *old.y, *old.z) if isinstance(name, str)):
            corners = before.triangles(("plates", number), old)
            image = areas(mover.warp(split_at(corners, 0, stations)[0])).sum() if len(corners) else 0.0
            if abs((area := areas(after.triangles(("plates", number), new)).sum()) - image) > PLATE_MISS * image:
                missed.append(f"{old.name} has {area:.4g} m² and should have {image:.4g}")
    if missed:
        message = (
            "Some plates have the wrong area, because the transformation bent a surface that defines them: "
            f"{fold(missed, separator='; ')}. Correct the surface or the limits of the plates."
        )
        yield Finding("not-followed", "warning", message)
