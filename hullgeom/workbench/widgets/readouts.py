"""Headings, buttons and tables of figures. All that a user has named is set as text, never as markup."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from nicegui import ui

from hullgeom.core.criterion_names import criterion_name
from hullgeom.report.formatting import formatted
from hullgeom.rules.criterion import Criterion

STATUS_WORDS = {"pass": "Pass", "fail": "Fail", "not-evaluated": "Not evaluated"}
STATUS_SIGNS = {"pass": "✓", "fail": "✗", "not-evaluated": "?"}
DECIMALS, DECIMALS_BY_UNIT = 3, {"deg": 2, "m": 3, "m·rad": 4}
# A hull below so many metres long is a model.
A_MODEL = 10.0


def box(classes: str) -> ui.element:
    """A plain container."""
    return ui.element("div").classes(classes)


def heading(text: str) -> ui.label:
    """The title of a part of a panel."""
    return ui.label(text).classes("heading")


def hint(text: str = "") -> ui.label:
    """A quiet sentence."""
    return ui.label(text).classes("hint")


def action(
    text: str, on_click: Callable[..., Any] | None, icon: str | None = None, *, is_main: bool = False
) -> ui.button:
    """A button. A panel has one main one at most."""
    return ui.button(text, on_click=on_click, icon=icon).props(
        f"no-caps dense {'unelevated' if is_main else 'outline'}"
    )


def icon_action(icon: str, words: str, on_click: Callable[..., Any] | None) -> ui.button:
    """A small button that has its words as a tip."""
    button = ui.button(icon=icon, on_click=on_click, color=None).props("flat round dense size=sm")
    button.props.update({"aria-label": words, "title": words})
    return button


def colour_key(words: str, colour: str) -> ui.element:
    """An entry of a legend."""
    with box("key") as key:
        box("swatch").style(f"background: {colour}")
        ui.label(words)
    return key


def figure(value: float | None, unit: str, length: float = math.inf) -> str:
    """A number for a table. On a hull of some length, metres go to the millimetre, or finer for a model."""
    if value is None or math.isnan(value):
        return "–"
    if unit not in DECIMALS_BY_UNIT or isinstance(value, int):
        return formatted([value], unit, DECIMALS)[0]
    decimals = DECIMALS_BY_UNIT[unit] + (1 if unit == "m" and length < A_MODEL else 0)
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def unit_of(unit: str) -> str:
    """A unit as the page writes it."""
    return "°" if unit == "deg" else unit


class Readout(ui.element, component="readout.js"):
    """A table that is filled anew with one message. Its first column is text, and the rest are figures."""

    def __init__(self, name: str, heads: Sequence[str] = ()) -> None:
        super().__init__()
        self.props.update({"name": name, "heads": list(heads), "rows": []})

    def fill(self, rows: Iterable[Sequence[str]], kinds: Iterable[str] = (), tips: Iterable[str] = ()) -> None:
        """Show some rows, each perhaps with a class and a tip."""
        self.props.update({"rows": [list(row) for row in rows], "kinds": list(kinds), "tips": list(tips)})


def fill_criteria(table: Readout, criteria: Sequence[Criterion]) -> None:
    """Show criteria, with any that is not met first."""
    ordered = sorted(criteria, key=lambda criterion: criterion.status == "pass")
    table.fill(
        (
            (
                criterion_name(criterion.id, criterion.clause, criterion.description),
                f"{'≥' if criterion.bound == 'min' else '≤'} {figure(criterion.required, criterion.unit)}",
                figure(criterion.actual, criterion.unit),
                unit_of(criterion.unit),
                STATUS_SIGNS[criterion.status],
            )
            for criterion in ordered
        ),
        (criterion.status for criterion in ordered),
        (
            ". ".join(filter(None, (STATUS_WORDS[c.status], c.clause, c.side and f"To {c.side}", c.note)))
            for c in ordered
        ),
    )
