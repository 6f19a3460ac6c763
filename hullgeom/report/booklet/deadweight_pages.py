"""The chapter with the deadweight scale."""

import math
from collections.abc import Iterator

import numpy as np

from hullgeom.buoyancy.hydrostatics import HydrostaticTable, hydrostatic_table
from hullgeom.core.arrays import Floats
from hullgeom.geometry.spacing import round_levels
from hullgeom.report.booklet.document import Part
from hullgeom.report.booklet.parts import drawn, numbers
from hullgeom.report.booklet.ship_results import ShipResults
from hullgeom.report.booklet.weight_lists import length_decimals, lightship_mass, mass_decimals
from hullgeom.report.formatting import Grid
from hullgeom.report.plots.deadweight_plot import ScaleColumn, draw_scales

FRESH = 1.0
# The scale is drawn through so many drafts, and its table has at most so many rows.
DRAWN_DRAFTS, MOST_ROWS = 120, 60
# It reaches below the lightship and above the load line by this share of the depth, which covers the fresh-water line.
BEYOND = 0.05
# In inches.
SCALE_HEIGHT = 11.2


def deadweight_chapter(results: ShipResults, deck: float) -> Iterator[Part]:
    """The scale and its table, from the lightship to the load line, or without that to the deck."""
    ship, keel = results.ship, float(results.ship.envelope.bounds[0, 2])
    lightship, summer = lightship_mass(ship), results.deepest_draft
    whole = hydrostatic_table(ship, np.linspace(keel, deck, DRAWN_DRAFTS)[1:])
    if lightship >= (most := float(np.interp(summer, whole.draft, whole.displacement))):
        limit = f"at her {results.name_of_the_deepest_draft}" if summer < deck else "with her deck at the water"
        message = f"it weighs {lightship:.6g} t, and the ship displaces only {most:.6g} t {limit}. Check its weights."
        raise ship.inner.source.error(("lightship",), message)
    light = float(np.interp(lightship, whole.displacement, whole.draft))
    low, high = min(light, summer) - BEYOND * (deck - keel), max(light, summer) + BEYOND * (deck - keel)
    low, high = max(low, float(whole.draft[0])), min(high, float(whole.draft[-2]))
    levels = {f"Lightship, {lightship:.{mass_decimals(lightship)}f} t": light}
    text = (
        "Lay a ruler across the scale at the mean moulded draft. The ship is upright and on an even keel, and the "
        f"deadweight is the displacement less the lightship of {lightship:.{mass_decimals(lightship)}f} t."
    )
    if summer < math.inf:
        full = hydrostatic_table(ship, [summer])
        deadweight, line = float(full.displacement[0]) - lightship, results.name_of_the_deepest_draft
        levels = {f"{line.capitalize()}, {summer:.3f} m": summer} | levels
        text += (
            f" At the {line}, which is {summer:.3f} m, the deadweight is {deadweight:.{mass_decimals(lightship)}f} t."
        )
    yield text
    fine = hydrostatic_table(ship, np.linspace(low, high, DRAWN_DRAFTS))
    scales = [ScaleColumn(f"{head}\n{water}\n{unit}", v) for head, water, unit, v in _quantities(fine, lightship)]
    yield drawn("Deadweight scale", lambda figure: draw_scales(figure, fine.draft, scales, levels), SCALE_HEIGHT)
    rows = hydrostatic_table(ship, round_levels(min(light, summer), high, MOST_ROWS))
    of_mass = mass_decimals(float(rows.displacement.max()))
    columns = [
        numbers(head, f"{unit}, {water}", values.tolist(), of_mass if unit == "t" else of_mass + 1)
        for head, water, unit, values in _quantities(rows, lightship)
    ]
    yield Grid(
        [numbers("Draft", "m", rows.draft.tolist(), length_decimals(ship) + 1), *columns], 0, "The scale as a table"
    )


def _quantities(table: HydrostaticTable, lightship: float) -> list[tuple[str, str, str, Floats]]:
    """The name, the water, the unit and the values of each scale."""
    own = f"at {table.density:g} t/m³"
    quantities = [
        ("Displacement", own, "t", table.displacement),
        ("Deadweight", own, "t", table.displacement - lightship),
    ]
    if table.density != FRESH:
        quantities.append(("Deadweight", "in fresh water", "t", FRESH * table.volume - lightship))
    return [*quantities, ("TPC", own, "t/cm", table.tpc), ("MTC", own, "t·m/cm", table.mtc)]
