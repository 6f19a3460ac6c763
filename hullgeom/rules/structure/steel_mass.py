"""The steel's mass for each metre of the cargo block."""

import numpy as np
import shapely

from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.section_layout import SectionLayout, Work
from hullgeom.rules.structure.strakes import Strake

# A corrugated bulkhead has so many times the plating of a plane one, as with flanges and webs of one width at 70°.
DEVELOPED = 1.5


def mass_per_metre(
    work: Work, layout: SectionLayout, strakes: list[Strake], span: float, listed: GirderSection | None
) -> tuple[float, float]:
    """The tonnes in a metre of the members along the ship, and with the web frames and the bulkheads."""
    work.clause, shell = "Steel", layout.shell
    density = work.step("steel.density", "Density of steel", work.ship.inner.tables.steel_density, "t/m³", "given")
    area = sum(_area_of(strake) for strake in strakes if len(strake.lines))
    # A section with plates in it has only their effective shares, so only one that is wholly listed gives the mass.
    if listed is not None and not len(listed.segments):
        area = listed.area
    along = work.step(
        "longitudinal_mass", f"Longitudinal members, with an area of {area:.5g} m²", density * area, "t/m"
    )

    thickness = {strake.member: strake.thickness / 1000 for strake in strakes if not len(strake.lines)}
    double_hull, tank_top = shell.region - layout.cargo, layout.cargo.bounds[1]
    floors = shapely.clip_by_rect(double_hull, -shell.breadth, shell.keel - 1, shell.breadth, tank_top)
    share = floors.area / double_hull.area if double_hull.area else 0.0
    mean = share * thickness["floors"] + (1 - share) * thickness["webs"]
    plating = work.input("web_area", "Plating of a web frame and its floor", "m²", lambda: double_hull.area)
    extra = work.input("web_extra", "Beams and brackets of a web frame", "t", lambda: 0.0, "rule")
    frame = work.step("web_mass", f"One web frame, at {1000 * mean:.3g} mm", density * plating * mean + extra, "t")

    wall = work.input("bulkhead_area", "Plating of a transverse bulkhead", "m²", lambda: layout.cargo.area)
    plate = thickness["transverse bulkheads"]
    bulkhead = work.step("bulkhead_mass", f"One bulkhead, at {1000 * plate:g} mm", density * wall * plate, "t")
    lengths = [np.ptp(tank.space.bounds[:, 0]) for tank in layout.tanks]
    tank = work.input("tank_length", "Length of a cargo tank", "m", lambda: np.mean(lengths))
    whole = along + frame / span + bulkhead / tank
    return along, work.step("mass_per_metre", "Total steel per metre of length", whole, "t/m")


def _area_of(strake: Strake) -> float:
    plating = DEVELOPED * strake.plating_area if strake.member == "corrugation" else strake.plating_area
    return plating + len(strake.longitudinals) * strake.longitudinal_area
