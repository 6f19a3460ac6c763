"""A hull as it floats, seen from the side and from astern."""

import numpy as np
import shapely
from matplotlib.figure import Figure
from shapely.plotting import patch_from_polygon

from hullgeom.buoyancy.kernels.vectors import axes
from hullgeom.geometry.mesh.booleans import outline, solid_of
from hullgeom.report.plots.page_style import BLUE, RED, dress
from hullgeom.ship.spaces import Attitude
from hullgeom.stability.equilibrium import Equilibrium


def draw_floating(figure: Figure, afloat: Equilibrium) -> str:
    """Draw the hull's two silhouettes about a level waterline, with G and B."""
    hull = afloat.hull
    turned = axes(*Attitude.of(afloat.heel, afloat.trim, hull.lpp))
    level, on_water = np.array([turned.ahead, turned.port, turned.up]), np.array([hull.midship, 0, afloat.draft])
    solid = solid_of((hull.vertices - on_water) @ level.T, hull.faces)
    centres = (np.array([afloat.cog, afloat.cob]) - on_water) @ level.T
    views = ((1, 0, "From starboard: distance ahead of midship (m)"), (0, 1, "From astern: distance to port (m)"))
    for panel, (along, across, label) in zip(figure.subplots(2, 1), views, strict=True):
        for part in shapely.get_parts(outline(solid, along)):
            panel.add_patch(patch_from_polygon(part, facecolor="0.88", edgecolor="0.3", linewidth=0.8))
        panel.axhline(0, color=BLUE, linewidth=1)
        for centre, name, colour, marker in zip(centres, "GB", (RED, BLUE), "ov", strict=True):
            panel.plot(centre[across], centre[2], marker, color=colour, label=name)
        dress(panel, label, "Height above water (m)")
        panel.set_aspect("equal", adjustable="datalim")
        panel.legend(loc="upper right")
    figure.axes[1].invert_xaxis()
    draft, trim, degrees = (round(value, 3) + 0.0 for value in (afloat.draft, afloat.trim, afloat.heel))
    return f"afloat at {afloat.displacement:g} t: draft {draft:g} m, trim {trim:g} m by the stern, heel {degrees:g}°"
