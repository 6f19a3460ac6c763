"""Controls: one for any declared option, one for a number, and a slider with its number beside it."""

from collections.abc import Callable, Sequence
from typing import Any

from nicegui import ui

from hullgeom.converters.lines_plan.write.layout import PAPERS
from hullgeom.core.errors import InputError
from hullgeom.core.options import NAMES, NUMBER, SWITCH, Option
from hullgeom.geometry.axes import METRES_PER
from hullgeom.workbench.command_lines import as_typed
from hullgeom.workbench.widgets.readouts import action, box, heading

LOOKS = "dense outlined hide-bottom-space stack-label"
AXES = {axis: axis for axis in ("x", "-x", "y", "-y", "z", "-z")}
UNITS = {unit: unit for unit in METRES_PER}
CHOICES: dict[str, dict[Any, str]] = {
    "units": {"": "As the file says"} | UNITS,
    "forward": AXES,
    "up": {"": "As the file says"} | AXES,
    "wells": {"": "Deep wells are dry", "dry": "All dry", "wet": "All open to the sea"},
    "bulwarks": {"": "As the sheet shows", True: "Cut at the deck line", False: "Keep the tops"},
    "out_units": UNITS,
    "paper": {size: size for size in PAPERS},
}
LABELS = {
    "ap": "AP at x, m",
    "ascii": "As text",
    "baseline": "Baseline, drawing's y",
    "buttocks": "Buttocks at y, m",
    "camber": "Camber, m",
    "centreline": "Centreline, drawing's x",
    "diagonals": "Diagonals from z, m",
    "draft": "Wetted part to draft, m",
    "drawing_scale": "Scale, 1 to",
    "fair": "Fair within, m",
    "forward": "Forward axis",
    "fp": "FP at x, m",
    "half": "Port half only",
    "layers": "Only these layers",
    "lpp": "Lpp, m",
    "mirror": "Mirror: auto, no or y",
    "origin": "Origin x,y,z, m",
    "out_units": "Units of the file",
    "skip_layers": "Leave out layers",
    "stations": "Stations at x, m",
    "stations_at": "Stations at x, m",
    "trim": "Trim by the stern, m",
    "up": "Up axis",
    "waterlines": "Waterlines at z, m",
    "waterlines_at": "Waterlines at z, m",
    "window": "Window x1,y1,x2,y2",
    "wireframe": "Curves in 3D",
    "within": "Within, m",
    "yaw": "Yaw, °",
}


def label_of(name: str) -> str:
    """What the page calls an option."""
    return LABELS.get(name, name.replace("_", " ").capitalize())


def choice(
    label: str, choices: dict[Any, str] | list[str], value: Any, on_change: Callable[[Any], Any], **more: Any
) -> ui.select:
    """A list to choose from."""
    select = ui.select(choices, label=label, value=value, on_change=lambda event: on_change(event.value), **more)
    return select.props(f"{LOOKS} options-dense")


def text_field(label: str, text: str, on_change: Callable[[str], Any]) -> ui.input:
    """A field that is taken when Enter is pressed or it is left."""
    return ui.input(label or None, value=text).props(LOOKS).on("change", lambda event: on_change(event.args.strip()))


def number_in(label: str, text: str) -> float:
    """The number that was typed into a field."""
    try:
        return float(NUMBER.parse(label, float(text)))
    except (ValueError, InputError):
        raise InputError(f'{label} takes one number, not "{text}". Write decimals with a point.') from None


def option_field(option: Option, value: Any, on_change: Callable[[Any], Any], names: Sequence[str] = ()) -> ui.element:
    """The control for an option. `on_change` gets what was typed or chosen, or None if that is nothing."""
    label, value = label_of(option.name), option.default if value is None else value
    field: ui.element
    if option.name in CHOICES:
        choices, value = CHOICES[option.name], "" if value is None else value
        if not (isinstance(value, str | bool) and value in choices):  # A ship file may hold anything.
            choices, value = choices | {str(value): str(value)}, str(value)
        field = choice(label, choices, value, lambda chosen: on_change(None if chosen == "" else chosen))
    elif option.kind is NAMES:
        chosen = [] if value is None else list(option.parse(value))
        field = choice(label, list(dict.fromkeys([*names, *chosen])), chosen, on_change, multiple=True).classes("wide")
    elif option.kind is SWITCH:
        field = ui.checkbox(label, value=bool(value), on_change=lambda event: on_change(event.value or None)).props(
            "dense"
        )
    else:
        field = text_field(label, as_typed(value), lambda text: on_change(text or None))
    field.props["title"] = f"{option.on_the_command_line}: {option.help}"
    return field


async def asked(title: str, button: str, make_the_field: Callable[[ui.dialog], ui.input | ui.select]) -> str | None:
    """What the user gives in the one field of a dialogue, or None if that is cancelled."""
    with ui.dialog() as dialog, box("card asking"):
        heading(title)
        field = make_the_field(dialog)
        with box("buttons"):
            action(button, lambda: dialog.submit(field.value), is_main=True)
            action("Cancel", dialog.close)
    answer = await dialog
    dialog.delete()
    return None if answer is None else str(answer)


class SliderRow:
    """A slider and a field that show one number. The field takes any number, also beyond the slider's ends."""

    def __init__(
        self,
        name: str,
        value: float,
        span: tuple[float, float, float],
        on_move: Callable[[float], Any],
        on_type: Callable[[str], Any],
    ) -> None:
        self._on_move, self._is_being_set = on_move, False
        low, high, step = span
        with box("slider-row"):
            self._slider = ui.slider(
                min=low, max=high, step=step, value=value, on_change=lambda e: self._moved(e.value)
            )
            self._slider.props("dense thumb-size=14px track-size=3px")
            self._field = text_field("", as_typed(value), on_type).classes("number")
        self._slider.props["aria-label"] = f"{name} slider"
        self._field.props["aria-label"] = name

    def _moved(self, value: float | None) -> Any:
        if self._is_being_set or value is None:
            return None
        self._field.value = as_typed(float(value))
        return self._on_move(float(value))

    def show(self, value: float) -> None:
        """Set the number, without taking that for a change."""
        self._is_being_set = True
        self._slider.value, self._field.value = value, as_typed(value)
        self._is_being_set = False
