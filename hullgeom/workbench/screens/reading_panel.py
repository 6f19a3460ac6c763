"""The findings on the open file with their remedies, and the controls for how it is read."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from hullgeom.converters.lines_plan.read.reading import CORRECT_IT
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.load_options import FILE_OPTIONS, LOAD_OPTIONS, Scope
from hullgeom.core.options import Option
from hullgeom.workbench.bench import Bench
from hullgeom.workbench.command_lines import as_typed
from hullgeom.workbench.finding_places import ON_THE_SHEET
from hullgeom.workbench.open_file import FileKind, OpenFile
from hullgeom.workbench.remedies import remedies_in
from hullgeom.workbench.screens.screen import clickable
from hullgeom.workbench.sheet_work import is_settled
from hullgeom.workbench.widgets.fields import label_of, option_field
from hullgeom.workbench.widgets.finding_cards import finding_card, title_of
from hullgeom.workbench.widgets.readouts import action, box, heading, hint, icon_action

FIRST = ("units", "scale", "forward", "up", "ap", "fp", "lpp", "origin", "layers", "skip_layers")
# A field can take the cursor so many seconds after the list that holds it was opened.
OPENING = 0.15
FLAGS = {option.name: option.on_the_command_line.partition("/")[0] for option in LOAD_OPTIONS}
SCOPES = {
    FileKind.TABLE: (Scope.ANY, Scope.LOFTS, Scope.SHEETS),
    FileKind.MODEL: (Scope.ANY, Scope.MODELS),
    FileKind.CURVES: (Scope.ANY, Scope.LOFTS),
    FileKind.SHEET: (Scope.ANY, Scope.LOFTS, Scope.SHEETS, Scope.DRAWINGS),
}


def options_for(opened: OpenFile) -> list[Option]:
    """The options that the file takes, with any that are set or that its messages name."""
    messages = [opened.error, *(finding.message for finding in opened.findings)]
    named = {name for message in messages for name in remedies_in(message, opened.options).controls}

    def is_taken(option: Option) -> bool:
        if option.name in opened.options:
            return True
        if is_settled(opened, option.name):
            return False
        if option.name in ("layers", "skip_layers"):
            return bool(opened.layers.get(option.name))
        return option.name in named or option.name == "tolerance" or option.panel in SCOPES[opened.kind]

    return [option for option in LOAD_OPTIONS if is_taken(option)]


def _on_this_page(opened: OpenFile, message: str) -> str:
    """A message without the advice to use a CAD program, where a click does the same."""
    return (
        message.replace(CORRECT_IT, "Click a curve on the drawing to correct it.") if opened.is_a_drawing else message
    )


class ReadingPanel:
    """The findings fill the left panel, and the controls end the right one.

    `on_pick` is called with the finding that was clicked, or with None when that is closed again.
    """

    def __init__(self, bench: Bench, on_pick: Callable[[Finding | None], Any]) -> None:
        self._bench, self._on_pick = bench, on_pick
        self._cards: dict[Finding, ui.element] = {}
        self._picked: Finding | None = None
        self._fields: dict[str, ui.element] = {}
        self._made_for: object = None
        with bench.left:
            heading("Findings")
            self._list = box("stack")
        with bench.right:
            heading("How the file is read")
            self._controls = box("stack")

    def fill(self) -> None:
        """Show the findings as they are now. The controls stay if they can, since one of them may be in use."""
        opened = self._bench.opened
        self._cards, self._picked = {}, None
        is_known = not opened.is_new and (opened.is_read or self._made_for is None)
        if is_known and (made_for := (options_for(opened), opened.layers, opened.is_corrected)) != self._made_for:
            self._made_for = made_for
            self._make_controls(opened)
        with self._list.clear():
            if not opened.is_read:
                hint("The file is being read.")
            elif opened.error:
                with finding_card("error", "No hull yet", _on_this_page(opened, opened.error)).props("role=alert"):
                    self._offer_remedies(opened.error)
            elif not opened.findings:
                hint("Nothing was assumed or repaired.")
            for finding in opened.findings:
                card = finding_card(
                    f"{finding.severity} closed", title_of(finding), _on_this_page(opened, finding.message)
                )
                with clickable(card, self._bench.guarded(partial(self.pick, finding))):
                    self._offer_remedies(finding.message, may_trace=finding.code in ON_THE_SHEET)
                self._cards[finding] = card

    def pick(self, finding: Finding) -> Any:
        """Open a finding, or close the one that is open."""
        self._picked = None if finding == self._picked else finding
        for other, card in self._cards.items():
            card.classes("opened" if other == self._picked else "closed", remove="opened closed")
        return self._on_pick(self._picked)

    def _offer_remedies(self, message: str, *, may_trace: bool = True) -> None:
        bench, opened = self._bench, self._bench.opened
        remedies = remedies_in(message, opened.options)

        def offer(words: str, handler: Callable[[], Any], *, is_main: bool = False) -> None:
            action(words, None, is_main=is_main).on("click.stop", bench.guarded(handler), [])

        with box("buttons"):
            if may_trace and opened.is_a_drawing and bench.desk.screen != "Drawing":
                offer("Correct it on the drawing", self._go_to_the_drawing)
            for words, values in remedies.changes.items():
                if not any(is_settled(opened, name) for name in values):
                    offer(f"Apply {words}", partial(self._apply, words, values), is_main=True)
            for name in remedies.controls:
                if name in self._fields:
                    offer(f"Set {FLAGS[name]}…", partial(self._focus, name))
            if opened.lacks_a_file:
                bench.drops.opened_by(action("Add files…", None, is_main=True))

    async def _go_to_the_drawing(self) -> None:
        self._bench.desk.screen = "Drawing"
        await self._bench.follow(True)

    async def _discard(self) -> None:
        opened = self._bench.opened
        await self._bench.change(opened.uncorrected or opened, "discarding the corrections", anew=True)

    async def _apply(self, words: str, values: dict[str, Any]) -> None:
        await self._bench.change(self._bench.opened.with_options(values), words, anew=True)

    def _focus(self, name: str) -> None:
        field = self._fields[name]
        if name not in FIRST:
            self._more.open()
        method = "showPopup" if isinstance(field, ui.select) else "focus"
        ui.timer(OPENING, lambda: field.run_method(method), once=True)

    def _make_controls(self, opened: OpenFile) -> None:
        with self._controls.clear():
            first = box("fields")
            with ui.expansion("More options", value=any(name not in FIRST for name in opened.options)) as self._more:
                rest = box("fields").style("width: 100%")
            self._more.props("dense dense-toggle duration=0").classes("more")
            if opened.is_a_ship:
                hint("These are the keys under [hull]. Save the ship file on the Load screen.")
            if opened.is_corrected:
                hint(
                    "The corrected curves have their positions in metres. "
                    "To read the sheet with other options, discard the corrections."
                )
                action("Discard the corrections", self._bench.guarded(self._discard))
        self._fields = {}
        for option in sorted(options_for(opened), key=lambda o: FIRST.index(o.name) if o.name in FIRST else len(FIRST)):
            with first if option.name in FIRST else rest:
                on_change = self._bench.guarded(partial(self._set, option))
                field = option_field(
                    option, opened.options.get(option.name), on_change, opened.layers.get(option.name, ())
                )
                if option.name in FILE_OPTIONS and not opened.is_a_ship:
                    with field.add_slot("append"):
                        upload = icon_action("folder_open", f"Choose the file for {label_of(option.name)}", None)
                        self._bench.drops.opened_by(upload, option.name)
            self._fields[option.name] = field

    async def _set(self, option: Option, typed: Any) -> None:
        opened, field = self._bench.opened, self._fields[option.name]
        try:
            value = None if typed is None else option.parse(typed)
        except InputError:
            if isinstance(field, ui.input):  # The field must not show what does not count.
                field.value = as_typed(opened.options.get(option.name, option.default))
            raise
        changed = opened.with_options({option.name: value})
        if changed.options != opened.options:
            await self._bench.change(changed, f"the change of {label_of(option.name)}")
