"""The trade's words for the keys, the rule sets and the criteria. A reader sees these, and a program the keys."""

from collections.abc import Iterable

# The symbols, which also follow the label of a value that stands alone.
SYMBOLS = {
    **{key: key.upper() for key in ("lcb", "tcb", "kb", "lcf", "bmt", "bml", "kmt", "kml", "tpc", "mtc")},
    **{key: key.upper() for key in ("lcg", "tcg", "vcg", "kg", "gm", "gml", "gz", "kn", "fsm", "gt", "nt")},
    **{key: key.upper() for key in ("lwl", "bwl", "cb", "cp", "cm", "cwp")},
}
# Any other key is its own heading, as words with a capital.
HEADINGS = SYMBOLS | {
    **{key: key for key in ("x", "y", "z", "p", "r", "v", "s")},
    "b": "Penetration b",
    **{key: key.capitalize() for key in ("xa", "xf", "zl", "zu", "yp", "ys")},
    "draft_fwd": "Draft fwd",
    "gm_solid": "GM solid",
    "min_gm": "Minimum GM",
    "max_kg": "Maximum KG",
    "gz_max": "Maximum GZ",
    "still_gz": "GZ in still water",
    "flooding_angle": "Downflooding angle",
    "deck_edge_angle": "Deck-edge angle",
    "wind_area": "Windage area",
    "percent": "Fill",
    "shear": "Shear force",
    "stowage": "Stowage factor",
    "flooding_through": "Flooding through",
    "equalising": "Equalising time",
    "reserve": "Margin",
    "froude": "Froude number",
    "rpm": "Propeller speed",
    "x_min": "From x",
    "x_max": "To x",
    "z_min": "From z",
    "z_max": "To z",
    "y_port": "y port",
    "y_starboard": "y starboard",
    "ps_port": "PS port",
    "ps_starboard": "PS starboard",
    "pb": "PB",
    "hc": "hc",
    "hc_ebb": "hc at ebb",
    "ob": "OB",
    "ob_ebb": "OB at ebb",
    "cdb": "CDB",
}
RULE_SETS = {
    "is2008-general": "IS Code 2008 general criteria",
    "is2008-wide": "IS Code 2008 criteria for a wide ship",
    "is2008-weather": "IS Code 2008 weather criterion",
    "is2008-passenger": "IS Code 2008 passenger ship criteria",
    "is2008-timber": "IS Code 2008 timber deck cargo criteria",
    "is2008-fishing": "IS Code 2008 fishing vessel criteria",
    "is2008-pontoon": "IS Code 2008 pontoon criteria",
    "is2008-container": "IS Code 2008 container ship criteria",
    "is2008-supply": "IS Code 2008 supply vessel criteria",
    "grain": "International Grain Code",
    "marpol-27": "MARPOL Annex I regulation 27",
    "cfr-170.170": "46 CFR 170.170",
    "cfr-170.173": "46 CFR 170.173",
    "cfr-171.050": "46 CFR 171.050",
    "marpol-28": "MARPOL Annex I regulation 28",
    "solas90-passenger": "SOLAS 90 passenger ship criteria",
    "subdivision": "SOLAS subdivision index",
}
# A short name for each criterion's id, for where a whole row or a point of a curve is set by one criterion.
CRITERIA = {
    "area-0-30": "Area to 30°",
    "area-0-40": "Area to 40°",
    "area-30-40": "Area from 30° to 40°",
    "area-to-max": "Area to the maximum GZ",
    "area-to-flooding": "Area to downflooding",
    "gz-30": "GZ at 30° or more",
    "gz-max": "Maximum GZ",
    "gz-at-t": "GZ at the heel T",
    "angle-of-max": "Angle of maximum GZ",
    "gm": "GM",
    "range": "Range of positive stability",
    "vanishing-angle": "Angle of vanishing stability",
    "flooding-angle": "Downflooding angle",
    "hatch-angle": "Immersion of a fish hatch",
    "wind-heel": "Heel in a steady wind",
    "wind-area-ratio": "Severe wind and rolling",
    "pontoon-heel": "Heel in wind",
    "crowding-heel": "Passenger crowding",
    "turning-heel": "Heel in a turn",
    "grain-heel": "Heel from shifted grain",
    "grain-area": "Residual area with grain",
    "marpol-openings": "Openings above water",
    "marpol-heel": "Heel",
    "marpol-range": "Range of stability",
    "marpol-gz": "Residual GZ",
    "marpol-area": "Residual area",
    "marpol-flooding": "Range to downflooding",
    "solas-heel": "Heel",
    "solas-margin-line": "Margin line",
    "solas-openings": "Openings above water",
    "solas-gm": "Residual GM",
    "solas-range": "Range of stability",
    "solas-area": "Residual area",
    "solas-gz": "Residual GZ",
    "attained": "Attained index",
    "bow-damage": "Damage at the bow",
    "side-damage": "Minor side damage",
    "subdivision": "Subdivision index",
}


def heading(key: str) -> str:
    """The heading of a column. A batch has keys such as `job.cb` and `criteria.gm`, whose second part may be a name."""
    group, dot, item = key.partition(".")
    if dot and item:
        return f"{heading(group)}: {HEADINGS.get(item) or CRITERIA.get(item, item)}"
    return HEADINGS.get(key) or key[:1].upper() + key[1:].replace("_", " ")


def with_its_symbol(label: str, key: str) -> str:
    """The label of a value, followed by the trade's symbol if it has one and does not hold it already."""
    symbol = SYMBOLS.get(key, "")
    return label if symbol[:2] in label else f"{label}, {symbol}"


def rules_in_words(rules: Iterable[str]) -> str:
    """The titles of some rule sets."""
    return ", ".join(RULE_SETS[rule] for rule in rules)


def plain_id(criterion_id: str) -> str:
    """A criterion's id, without the rule set that is added to it where two sets share that id."""
    first, _, rule = criterion_id.removesuffix(")").rpartition(" (")
    return first if rule in RULE_SETS else criterion_id


def criterion_in_words(criterion_id: str) -> str:
    """The short name of a criterion. A limit of the ship file has the name that it was given."""
    return CRITERIA.get(plain_id(criterion_id), criterion_id)


def status_in_words(status: str) -> str:
    """A status, such as "not evaluated"."""
    return status.replace("-", " ")
