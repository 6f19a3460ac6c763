"""Ship files for the tests, and a plain calculation on a prism's section to check them against."""

import numpy as np
import shapely
from scipy.optimize import brentq

import hullgeom

SEA = 1.025
MARPOL, SOLAS = (f"[rules]\ndamage = ['{name}']\n" for name in ("marpol-28", "solas90-passenger"))
HEAD = 'format = 1\n{top}\n[hull]\nfile = "barge.stl"\n{hull}\n'
SECTION = shapely.box(-10, 0, 10, 10)


def space(name, **keys):
    """Values are written as TOML would have them: lists, numbers and inf as they are, texts in quotes."""
    return table("spaces", name, **keys)


def table(kind, name, /, **keys):
    lines = (f"{key} = {value if isinstance(value, Raw) else repr(value)}" for key, value in keys.items())
    return "\n".join([f"[[{kind}]]", f'name = "{name}"', *lines, ""]).replace("True", "true").replace("False", "false")


class Raw(str):
    """TOML that is written as it is."""


def condition(name="a", mass=10250, cog=(50, 0, 6), fill="", **keys):
    weights = Raw(f'[{{ name = "ship", mass = {mass}, cog = {list(cog)}, extent = [0, 100] }}]')
    return table("conditions", name, weights=weights, fill=Raw(f"{{ {fill} }}"), **keys)


def wet(shape, heel, height):
    """The part of a section (y, z) below a level."""
    up = np.array([np.sin(np.radians(heel)), np.cos(np.radians(heel))])
    along = 1e3 * np.array([up[1], -up[0]])
    return shape & shapely.Polygon([height * up + along, height * up - along, -1e3 * up - along, -1e3 * up + along])


def filled(parts, heel, mass):
    """The level and the moment (y, z) of a mass in sections, each with its tonnes for a square metre."""
    height = brentq(lambda h: sum(t * wet(s, heel, h).area for s, t in parts) - mass, -30, 30, xtol=1e-13)
    pieces = [(wet(shape, heel, height), tonnes) for shape, tonnes in parts]
    return height, sum(t * p.area * np.array(p.centroid.coords[0]) for p, t in pieces if p.area)


def plain_gz(heel, mass, cog, tanks=(), flooded=()):
    """For the barge, with tanks (section, tonnes for a square metre, mass) and flooded parts that are amidships."""
    total = mass + sum(tank[2] for tank in tanks)
    weight = mass * np.array(cog) + sum(filled([tank[:2]], heel, tank[2])[1] for tank in tanks)
    buoyancy = filled([(SECTION, 100 * SEA), *((shape, -tonnes) for shape, tonnes in flooded)], heel, total)[1]
    return (weight - buoyancy) @ (np.cos(np.radians(heel)), -np.sin(np.radians(heel))) / total


def by_id(result, row=0):
    return {criterion.id: criterion for criterion in result.criteria[row]}


def intact_rules(*names):
    return f"[rules]\nintact = {[f'is2008-{name}' for name in names]}\n"


def house(name, x, top, half=np.inf, **keys):
    return table("superstructures", name, x=x, y=[-half, half], z=[-np.inf, top], **keys)


def generated(ship, *pieces, top=""):
    """The sets of spaces that the rules' extents open, and the result."""
    found = hullgeom.damage_stability(ship(*pieces, condition(), top=top), generate=True)
    assert len(set(found.damage)) == len(found.damage)
    return {frozenset(flooded) for flooded in found.spaces}, found


def steps(worksheet):
    return dict(zip(worksheet.step, worksheet.value, strict=True))
