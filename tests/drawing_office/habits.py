"""How an office draws."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Habits:
    """The defaults are a plain, tidy sheet of three views, at full size in metres."""

    # Views
    body_at: str = "left"  # left, right, above, below, between, gap, over or alone
    body_form: str = "split"  # split, one_sided, overlaid, two_whole or two_half
    body_scale: float = 1
    has_profile: bool = True
    plan: str = "half"  # half, half_downward, whole or none
    bow_to_left: bool = False

    # Lines
    end_stations: bool = False  # More of them, through the bulb, boss and overhangs.
    coincident_sections: str = "once"  # once or each
    starts_on_flat_of_bottom: bool = False
    stops_at_flat_of_side: bool = False
    transom: str = "none"  # Its outline in the body plan: none, plain or labelled.
    edges_in_body_plan: bool = True  # Deck edges and chines.
    inner_skin: bool = False
    erections: bool = False  # The ship has these three only if they are drawn.
    bulwark: bool = False
    camber: bool = False
    diagonals: bool = False
    has_grid: bool = True

    # Lettering
    has_text: bool = True
    section_labels: str = "on_curves"  # on_curves, piled, leaders or none
    waterline_labels: str = "m"  # m, mm, numbered or none
    station_zero_at_bow: bool = False
    fractions: bool = False  # 1 1/2 for 1.5

    # Everything else on the sheet
    dimensions: str = "none"  # none, entities or exploded
    leaders: bool = False
    construction_lines: bool = False
    markers: str = "none"  # none, points, circles or crosses
    hatches: bool = False
    frozen_older_hull: bool = False
    rudder_and_propeller: bool = False
    frame: bool = False
    title_block: bool = False
    particulars: bool = False
    offsets_table: bool = False
    spacing_note: bool = False

    # The file
    layers: str = "named"  # named, one or freeship
    entities: str = "polylines"  # polylines, pieces, lines, splines or mixed
    edges_exploded: bool = False
    nested_blocks: bool = False
    gaps: bool = False
    views_disagree: bool = False
    units: str = "m"  # m, mm or paper. PDF and SVG are always on paper.
    declares_units: bool = True
    output: str = "dxf"  # dxf, pdf or svg

    @classmethod
    def freeship(cls, **changes):
        """As FREE!ship and DELFTship export a lines plan."""
        export = cls(
            body_at="between",
            body_form="two_whole",
            coincident_sections="each",
            transom="plain",
            has_text=False,
            layers="freeship",
            edges_exploded=True,
        )
        return replace(export, **changes)

    @classmethod
    def drawn(cls, seed, ship):
        """A plausible mix for this ship."""
        dice = _Dice(seed)
        office = dice.pick(three_views=7, export=1.5, alone=1.5)
        if office == "export":
            return cls.freeship(
                body_form=dice.pick(two_whole=2, two_half=1),
                plan=dice.pick(half=2, whole=1),
                end_stations=dice.chance(0.5),
                diagonals=dice.chance(0.2),
                erections=bool(ship.erections) and dice.chance(0.5),
            )
        habits = cls(**_random_lines(dice, ship), **_random_lettering(dice, ship), **_random_file(dice))
        if habits.bulwark:  # The deck inside it must show, even with no profile.
            habits = replace(habits, edges_in_body_plan=True)
        if office == "alone":
            # Nothing would tell where a transom or the break of a deck lies along the ship,
            # nor which of two like ends is the bow if both were drawn on the same side.
            ends_differ = ship.name not in ("canoe", "pontoon")
            return replace(
                habits,
                body_at="alone",
                body_form=dice.pick(split=6, one_sided=1, overlaid=1) if ends_differ else "split",
                transom="none",
                erections=False,
            )
        return replace(habits, **_random_views(dice, ship), **_random_clutter(dice, ship))


class _Dice:
    def __init__(self, seed):
        self._random = np.random.default_rng(seed)

    def chance(self, probability):
        return bool(self._random.random() < probability)

    def pick(self, **weights):
        odds = np.array(list(weights.values()), float)
        return str(self._random.choice(list(weights), p=odds / odds.sum()))


def _random_views(dice, ship):
    # A gap would hide the shape of a profile that has no parallel body.
    body_at = dice.pick(left=2, right=2, above=3, below=1, over=1, gap=3 if ship.is_merchant else 0)
    missing = dice.pick(nothing=10, profile=1, plan=1)
    is_inset = body_at in ("gap", "over")
    return {
        "body_at": body_at,
        "body_form": "split" if is_inset else dice.pick(split=10, one_sided=1, overlaid=1, two_whole=1, two_half=1),
        "body_scale": 2 if not is_inset and dice.chance(0.2) else 1,
        "has_profile": is_inset or missing != "profile",
        "plan": "none" if missing == "plan" else dice.pick(half=6, half_downward=1, whole=1),
        "bow_to_left": dice.chance(0.15),
    }


def _random_lines(dice, ship):
    return {
        "end_stations": dice.chance(0.35),
        "coincident_sections": dice.pick(once=3, each=2),
        "starts_on_flat_of_bottom": ship.is_merchant and dice.chance(0.4),
        "stops_at_flat_of_side": ship.is_merchant and dice.chance(0.25),
        "transom": dice.pick(none=1, plain=1, labelled=1) if ship.transom else "none",
        "edges_in_body_plan": dice.chance(0.7),
        "inner_skin": ship.name in ("yacht", "canoe") and dice.chance(0.15),
        "erections": bool(ship.erections) and dice.chance(0.8),
        "bulwark": bool(ship.bulwark) and dice.chance(0.6),
        "camber": bool(ship.camber) and dice.chance(0.4),
        "diagonals": dice.chance(0.35),
    }


def _random_lettering(dice, ship):
    return {
        "has_text": dice.chance(0.92),
        "section_labels": dice.pick(on_curves=5, piled=2, leaders=1, none=2),
        "waterline_labels": dice.pick(m=3, mm=2, numbered=3, none=1),
        "station_zero_at_bow": dice.chance(0.1 if ship.is_merchant else 0.3),
        "fractions": dice.chance(0.3),
        "markers": dice.pick(none=12, points=1, circles=1, crosses=1),
        "frame": dice.chance(0.6),
        "title_block": dice.chance(0.6),
        "particulars": dice.chance(0.5),
        "offsets_table": dice.chance(0.25),
        "spacing_note": dice.chance(0.3),
    }


def _random_clutter(dice, ship):
    return {
        "dimensions": dice.pick(none=3, entities=1, exploded=1),
        "leaders": dice.chance(0.3),
        "construction_lines": dice.chance(0.2),
        "hatches": dice.chance(0.15),
        "frozen_older_hull": dice.chance(0.15),
        "rudder_and_propeller": bool(ship.propeller) and dice.chance(0.4),
        "views_disagree": dice.chance(0.3),
    }


def _random_file(dice):
    return {
        "layers": dice.pick(named=1, one=1),
        "entities": dice.pick(polylines=3, pieces=1, lines=1, splines=3, mixed=2),
        "nested_blocks": dice.chance(0.2),
        "gaps": dice.chance(0.25),
        "units": dice.pick(m=3, mm=3, paper=1),
        "declares_units": dice.chance(0.7),
        "output": dice.pick(dxf=7, pdf=2, svg=1),
    }
