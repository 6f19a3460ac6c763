"""Rolled and built stiffeners by their names in the trade, and their properties with plating. Sizes are in mm."""

import re
from typing import NamedTuple

_PROFILE = re.compile(r"\s*(HP|FB|L|T)\s*(\d{1,4}(?:\.\d+)?(?:\s*[x×*]\s*\d{1,4}(?:\.\d+)?)*)\s*", re.I)
EXAMPLES = {"HP": "HP 200x10", "FB": "FB 150x12", "L": "L 250x90x12x16", "T": "T 400x150x11x18"}
# No longitudinal is lower, has a thinner part, or has a web that is more times as high as thick.
LOWEST, THINNEST, SLENDEREST = 40, 4, 100


class StiffenerProfile(NamedTuple):
    """A stiffener as a web with a flange on top. `web_height` is without the flange."""

    name: str
    web_height: float
    web_thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0

    @property
    def area(self) -> float:
        """The area without plating, in cm²."""
        return (self.web_height * self.web_thickness + self.flange_width * self.flange_thickness) / 100

    @property
    def centre(self) -> float:
        """The distance of that area's centre from the plating, in mm."""
        web, flange = self.web_height * self.web_thickness, self.flange_width * self.flange_thickness
        return (web * self.web_height / 2 + flange * (self.web_height + self.flange_thickness / 2)) / (web + flange)

    def modulus(self, plate_width: float, plate_thickness: float, corrosion: float = 0.0) -> float:
        """The least section modulus with some plating, in cm³, once `corrosion` is taken off each thickness."""
        parts = (
            (plate_width, max(plate_thickness - corrosion, 0)),
            (max(self.web_thickness - corrosion, 0), self.web_height),
            (self.flange_width, max(self.flange_thickness - corrosion, 0)),
        )
        area = moment = inertia = top = 0.0
        for width, height in parts:
            middle, top = top + height / 2, top + height
            area += width * height
            moment += width * height * middle
            inertia += width * height * (middle**2 + height**2 / 12)
        if not area:
            return 0.0
        axis = moment / area
        return (inertia - area * axis**2) / max(axis, top - axis) / 1000


def profile_of(text: str) -> StiffenerProfile:
    """The profile of a name such as "HP 200x10". A ValueError says what is wrong.

    An angle or a tee has its whole height, its flange's width, and the thicknesses of its web and its flange. If those
    two are the same, one will do.
    """
    if (found := _PROFILE.fullmatch(text)) is None:
        raise ValueError(
            f'"{text[:60]}" is not a stiffener profile. Write it in mm as one of {", ".join(EXAMPLES.values())}'
        )
    kind, sizes = found[1].upper(), [float(size) for size in re.split(r"[x×*]", found[2], flags=re.I)]
    name = f"{kind} {'x'.join(f'{size:g}' for size in sizes)}"
    has_a_flange = kind in ("L", "T")
    if len(sizes) not in ((3, 4) if has_a_flange else (2,)):
        raise ValueError(f'"{name}" has the wrong number of dimensions ({len(sizes)}). Write it as {EXAMPLES[kind]}')
    outside, thicknesses = (sizes[:2], sizes[2:]) if has_a_flange else (sizes[:1], sizes[1:])
    is_buildable = sizes[0] >= LOWEST and max(outside) <= SLENDEREST * thicknesses[0]
    if not (is_buildable and THINNEST <= min(thicknesses) <= max(thicknesses) <= min(outside) / 2):
        raise ValueError(
            f'"{name}" does not have the proportions of a stiffener. Give millimetres, with the thicknesses last: '
            f"{EXAMPLES[kind]}"
        )
    if has_a_flange:
        return StiffenerProfile(name, sizes[0] - sizes[-1], sizes[2], sizes[1], sizes[-1])
    return _bulb_flat(name, *sizes) if kind == "HP" else StiffenerProfile(name, *sizes)


def _bulb_flat(name: str, height: float, thickness: float) -> StiffenerProfile:
    """The angle that the IACS common structural rules take to be equivalent to a bulb flat."""
    widening = 1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0
    flange = height / 9.2 - 2
    return StiffenerProfile(name, height - flange, thickness, widening * (thickness + height / 6.7 - 2), flange)
