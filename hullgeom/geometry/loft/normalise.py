"""Customary ways of writing a table, put into the form that the loft works on."""

from dataclasses import replace

import numpy as np

from hullgeom.core.errors import GeometryError
from hullgeom.geometry.lines import Guide, Lines, Section
from hullgeom.geometry.loft.guides import EQUAL
from hullgeom.geometry.loft.loft_findings import Notes

# Half-breadths down to this share of the greatest one below zero are a centreline that was read off carelessly.
ACROSS_THE_CENTRELINE = 2e-3


def regular(lines: Lines, notes: Notes) -> Lines:
    """The lines with their sections in order from aft, each on the port side and running up from the keel."""
    lines = replace(lines, sections=tuple(_on_the_port_side(lines, notes)))
    for end, step in (("stern", 1), ("stem", -1)):
        lines = _with_profile_from_points(lines, end, step, notes)
    return lines


def _with_profile_from_points(lines: Lines, end: str, step: int, notes: Notes) -> Lines:
    """Take several lone points on the centreline, at one end of a long table, as the profile there."""
    sections = lines.sections[::step]
    count = next(k for k, section in enumerate(sections) if section.points[:, 0].any())
    bare = sections[:count]
    if count < 2 or any(section.sampled for section in bare):
        return lines
    if getattr(lines, end) is not None or any(np.ptp(section.points[:, 1]) for section in bare):
        for section in bare[:-1]:
            notes.add("ignored", f"{section.x:g}")
        return lines
    points = np.array([(section.x, *section.points[0]) for section in bare[::-1]])
    profile = Guide(lines.name, points, np.array([section.marks[0] for section in bare[::-1]]))
    lines = replace(lines, sections=sections[count:][::step])
    return replace(lines, stem=profile) if end == "stem" else replace(lines, stern=profile)


def _on_the_port_side(lines: Lines, notes: Notes) -> list[Section]:
    every = np.concatenate([section.points for section in lines.sections])
    widest = every[np.abs(every[:, 0]).argmax(), 0]
    if widest == 0 or np.ptp(every[:, 1]) == 0:
        raise GeometryError(
            f"{lines.name} has no breadth or no depth anywhere. Check that the columns have the right headings."
        )
    side = (
        1.0 if every[:, 0].max() > ACROSS_THE_CENTRELINE * abs(widest) and every[:, 0].sum() >= 0 else np.sign(widest)
    )
    sections = []
    for section in sorted(lines.sections, key=lambda section: section.x):
        points = section.points * (side, 1)
        if (least := points[:, 0].min()) < -ACROSS_THE_CENTRELINE * abs(widest):
            z = points[points[:, 0].argmin(), 1]
            raise GeometryError(
                f"{lines.name}: the section at x = {section.x:g} crosses the centreline, to y = {least * side:g} at "
                f"z = {z:g}. Give one side of the hull only, as half-breadths."
            )
        if least < -EQUAL * abs(widest):
            notes.add("centreline", f"{section.x:g}")
        points[points[:, 0] < EQUAL * abs(widest), 0] = 0
        # Taken from the keel up, a section and the centreline enclose their area anticlockwise.
        area = float(((points[1:, 0] + points[:-1, 0]) * np.diff(points[:, 1])).sum())
        step = -1 if (area or points[-1, 1] - points[0, 1]) < 0 else 1
        sections.append(replace(section, points=points[::step], marks=section.marks[::step]))
    return sections
