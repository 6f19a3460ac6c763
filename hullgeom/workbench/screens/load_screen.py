"""A ship's loading conditions: fill its tanks, change its weights, flood it, and save the ship file."""

import math
from functools import partial

from nicegui import ui

from hullgeom.ship.model import Ship
from hullgeom.stability.flooding import JOINED
from hullgeom.workbench.bench import Bench, message_of
from hullgeom.workbench.condition_edits import ship_in, with_a_copy
from hullgeom.workbench.desk import ship_file_bytes
from hullgeom.workbench.open_file import OpenFile
from hullgeom.workbench.screens.case_panel import CasePanel
from hullgeom.workbench.screens.screen import Screen
from hullgeom.workbench.screens.tank_list import TankList, colours_of
from hullgeom.workbench.screens.weight_list import WeightList
from hullgeom.workbench.ship_afloat import Loaded, commands_of_a_case, loaded
from hullgeom.workbench.view_data import outline_data, space_data
from hullgeom.workbench.widgets.fields import LOOKS, asked, choice
from hullgeom.workbench.widgets.hull_view import ShownLiquid, ViewTag
from hullgeom.workbench.widgets.readouts import action, box, colour_key, hint, icon_action

FLOODWATER = "#e5484d"
# The choices of damage are numbered, since a damage may have any name.
INTACT, CHOSEN_SPACES = -1, -2


class LoadScreen(Screen):
    """What `stability`, `damage`, `gz` and `strength` give for one condition."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._tanks: TankList | None = None
        self._has_its_body = False
        self._has_its_controls = bench.opened.model is not None
        if not self._has_its_controls:
            return
        ship, settings = ship_in(bench.opened), bench.desk.settings
        if settings.get("condition") not in ship.conditions:
            settings["condition"] = next(iter(ship.conditions), None)
        if settings.get("damages") != (ship.damages, tuple(ship.spaces)):
            settings |= {"damages": (ship.damages, tuple(ship.spaces)), "damage": INTACT, "flooded": []}
        self._condition: str | None = settings["condition"]
        with bench.left:
            if self._condition is None:
                hint("The ship file has no loading condition yet.")
                action("New condition", bench.guarded(self._copy), "add", is_main=True)
            else:
                self._make_the_controls(ship, self._condition)
            self._make_the_save_buttons(bench.opened)
        self._panel = None if self._condition is None else CasePanel(bench.right, bench.below)
        with bench.over:
            with box("toolbar"):
                self.view_buttons()
            with box("legend") as self._legend:
                colour_key("Open to the sea", FLOODWATER)
            self._legend.visible = False

    @staticmethod
    def is_for(opened: OpenFile | None) -> bool:
        """It needs a ship, which may be being built again."""
        return opened is not None and opened.is_a_ship and not opened.is_new and not opened.error

    def _make_the_controls(self, ship: Ship, condition: str) -> None:
        bench, settings = self.bench, self.bench.desk.settings
        with box("beside"):
            choice("Condition", list(ship.conditions), condition, lambda name: self._choose("condition", name))
            icon_action("content_copy", "Copy to a new condition", bench.guarded(self._copy))
            damages = {INTACT: "Intact", **dict(enumerate(ship.damages)), CHOSEN_SPACES: "Choose spaces…"}
            choice("Damage", damages, settings["damage"], lambda number: self._choose("damage", number, anew=False))
        on_flood = partial(self._choose, "flooded", anew=False)
        self._flooded = choice("Flooded spaces", list(ship.spaces), settings["flooded"], on_flood, multiple=True)
        shown = settings.get("list", "Tanks")
        lists = ui.toggle(
            ["Tanks", "All spaces", "Weights"], value=shown, on_change=lambda e: self._choose("list", e.value)
        )
        lists.props("no-caps dense unelevated spread color=blue-grey-1 text-color=blue-grey-9")
        self._list = box("scrolls")

    def _make_the_list(self, condition: str) -> None:
        """The tanks' list needs their solids, so it waits until those have been built."""
        shown = self.bench.desk.settings.get("list", "Tanks")
        with self._list:
            if shown == "Weights":
                WeightList(self.bench, condition)
            else:
                self._tanks = TankList(self.bench, condition, with_all=shown == "All spaces")

    def _make_the_save_buttons(self, opened: OpenFile) -> None:
        with box("buttons"):
            if opened.where.is_the_users:
                saving = action("Save", self.bench.guarded(self._save), "save", is_main=True)
                saving.props["title"] = f"Write the changes into {opened.file.absolute()}"
            action(
                "Download the ship file",
                self.bench.guarded(self._download),
                "download",
                is_main=not opened.where.is_the_users,
            )

    async def _choose(self, setting: str, value: object, *, anew: bool = True) -> None:
        self.bench.desk.settings[setting] = value
        await self.bench.guarded(self.bench.follow)(anew)

    def _damage_of(self, ship: Ship) -> str | None:
        settings = self.bench.desk.settings
        if settings["damage"] == CHOSEN_SPACES:
            return JOINED.join(settings["flooded"]) or None
        return None if settings["damage"] == INTACT else str(ship.damages[settings["damage"]])

    async def fill(self) -> None:
        """Work out the condition as it is now."""
        bench, opened = self.bench, self.bench.opened
        if opened.model is None:
            return None
        if not self._has_its_controls:
            return await bench.follow(True)
        ship, condition = ship_in(opened), self._condition
        if not self._has_its_body:
            bench.view.show(liquids=[])
            bench.view.hold("body", await self.work("Drawing the hull", lambda _: outline_data(ship.envelope)))
            bench.view.hold("rooms", await self.work("Building the spaces", lambda _: space_data(ship)))
            self._has_its_body, self._colours = True, colours_of(ship)
            if condition is not None:
                self._make_the_list(condition)
        if condition is None or self._panel is None:
            return bench.show_commands([])
        damage = self._damage_of(ship)
        self._flooded.visible = bench.desk.settings["damage"] == CHOSEN_SPACES
        try:
            case = await self.work(
                "Floating the ship; a first run compiles the calculation", lambda _: loaded(ship, condition, damage)
            )
        except Exception as error:
            self.require_open()
            self._panel.show_no_result(message_of(error))
            bench.view.show(liquids=[])
        else:
            self._panel.show(case, ship.hull.lpp, opened.findings)
            self._show_afloat(case)
        self._legend.visible = damage is not None
        if self._tanks is not None:
            self._tanks.fill()
        return bench.show_commands(commands_of_a_case(opened, condition, damage))

    def _show_afloat(self, case: Loaded) -> None:
        colours, sea = self._colours, None if case.water is None else case.water[1]
        liquids = [ShownLiquid(name, colours[name], level) for name, level in case.levels.items()]
        liquids += [ShownLiquid(name, FLOODWATER, sea, is_open=True) for name in case.row.get("spaces", ())]
        tags = [] if math.isnan(sum(case.curve.cog)) else [ViewTag("G", case.curve.cog, "gravity")]
        self.bench.view.show((), case.water, liquids, tags)

    async def _copy(self) -> None:
        def name_field(dialog: ui.dialog) -> ui.input:
            name = ui.input("Name").props(f"{LOOKS} autofocus")
            return name.on("keydown.enter", lambda: dialog.submit(name.value))

        typed = await asked(
            "New condition" if self._condition is None else "Copy to a new condition", "Add", name_field
        )
        if typed is not None:
            changed = with_a_copy(self.bench.opened, self._condition, typed)
            self.bench.desk.settings["condition"] = typed.strip()
            await self.bench.change(changed, f"adding the condition {typed.strip()}", anew=True)

    async def _save(self) -> None:
        self.bench.desk.save_in_place(self.bench.opened)
        self.bench.tell(f"Saved {self.bench.opened.file}")
        await self.bench.follow(False)

    async def _download(self) -> None:
        opened = self.bench.opened
        file = self.bench.desk.new_folder() / opened.file.name
        file.write_bytes(ship_file_bytes(opened))
        self.bench.download(file)
        self.bench.desk.downloaded.append(opened.tables)
        await self.bench.follow(False)
