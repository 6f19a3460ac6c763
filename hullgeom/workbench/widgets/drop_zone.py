"""The taker of dropped and chosen files, which is drop_zone.js."""

import json

from nicegui import ui

from hullgeom.workbench.guard import UPLOADS
from hullgeom.workbench.uploads import MOST_BYTES_OF_A_DROP, MOST_FILES_OF_A_DROP, TOO_MUCH


class DropZone(ui.element, component="drop_zone.js"):
    """Its event `arrived` has the `drop` and its `purpose`, and its event `refused` has the reason."""

    def __init__(self) -> None:
        super().__init__()
        limits = {"mostBytes": MOST_BYTES_OF_A_DROP, "mostFiles": MOST_FILES_OF_A_DROP, "tooMuch": TOO_MUCH}
        self.props.update({"uploads": UPLOADS, **limits})

    def opened_by(self, button: ui.button, purpose: str = "") -> ui.button:
        """Let a button open the browser's dialogue, which only a click in the page itself may do.

        `purpose` is the option of `load` that the file is for, or is empty for a file to open.
        """
        return button.on("click", js_handler=f"() => getElement({self.id}).choose({json.dumps(purpose)})")
