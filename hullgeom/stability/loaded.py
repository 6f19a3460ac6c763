"""The GZ curve of a loading condition, intact or damaged."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.core.results import frozen
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import cap_findings
from hullgeom.stability.flooding import breach_of, flooded

if TYPE_CHECKING:
    from hullgeom.geometry.waves import Wave


def levers_of(
    ship: Ship, condition: str | None, damage: str | None, heels: Floats, trim: float | None, wave: "Wave | None" = None
) -> dict[str, Any]:
    """The fields of the `GzCurve` of a loading condition, intact or damaged; on a wave, of its `WaveGzCurve`."""
    load = load_of(ship, condition)
    if damage is None:
        afloat, case = Afloat(ship, load, trim=trim), f'"{load.name}"'
        positions, findings = [afloat.floating(heel) for heel in heels.tolist()], afloat.on_the_trim(afloat.at(0))
    else:
        (afloat, findings), case = flooded(ship, load, breach_of(ship, damage), trim), f'"{load.name}" with "{damage}"'
        positions = [afloat.at(heel) for heel in heels.tolist()]
    levers = np.array([position.lever for position in positions])
    if np.isnan(levers).any():
        where = (
            ""
            if afloat.sinks
            else f" by the bow or the stern at {fold(f'{heel:g}°' for heel in heels[np.isnan(levers)])}"
        )
        findings += (Finding("sinks", "warning", f"In {case} the ship sinks{where}, so GZ has no value."),)
    (aft, fore), upright = np.array([afloat.drafts(position) for position in positions]).T, afloat.at(0)
    fields: dict[str, Any] = {
        "name": ship.name,
        "findings": (*ship.findings, *load.findings, *findings, *cap_findings(afloat, case, ends_at_openings=False)),
        "condition": load.name,
        "damage": damage,
        "displacement": afloat.mass,
        "cog": (upright.x, upright.y, upright.z - afloat.rise),
        "free_trim": trim is None,
        "density": load.density,
        "ap": ship.hull.ap,
        "fp": ship.hull.fp,
        **frozen(heel=heels, gz=levers, draft=(aft + fore) / 2, trim=aft - fore),
        "ship": ship,
    }
    if wave is None:
        return fields
    from hullgeom.stability.wave_levers import of_a_condition

    return fields | {"still_gz": fields["gz"]} | of_a_condition(afloat, case, trim, wave, heels, fields["findings"])
