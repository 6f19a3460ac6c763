"""The samples that the first screen offers."""

from pathlib import Path
from typing import Any, NamedTuple

import hullgeom
from hullgeom.workbench.open_file import OpenFile, Whereabouts

FOLDER = "ships"


class SampleFile(NamedTuple):
    """A sample: its title, what it is good for, an icon, its path among the samples, and its options."""

    title: str
    purpose: str
    icon: str
    name: str
    options: dict[str, Any]

    def opened_in(self, folder: Path) -> OpenFile:
        """The sample, copied to an empty folder and not yet read."""
        files = {path.relative_to(folder).as_posix(): path for path in hullgeom.copy_samples(folder / FOLDER)}
        beside = {name: path for name, path in files.items() if path.parent == (folder / FOLDER / self.name).parent}
        where = Whereabouts(f"{FOLDER}/{self.name}", beside, f"hullgeom samples {FOLDER}")
        return OpenFile(where=where, options=self.options)


SAMPLES = (
    SampleFile("3,000 t coaster", "Ship file with four conditions", "directions_boat", "coaster/ship.toml", {}),
    SampleFile("Coaster's lines plan", "Drawing with three views", "gesture", "coaster/lines.dxf", {}),
    SampleFile("37,000 t tanker", "Ship file with 54 spaces", "directions_boat", "tanker37000/ship.toml", {}),
    SampleFile("1,450 t tanker", "Ship file with five conditions", "directions_boat", "tanker1450/ship.toml", {}),
    SampleFile("60 m ferry", "Ship file for 300 passengers", "directions_boat", "ferry60/ship.toml", {}),
    SampleFile("Ferry's body plan", "Drawing", "gesture", "ferry60/body_plan.dxf", {"units": "m", "lpp": 60.0}),
    SampleFile("120 m box", "Ship file for the subdivision index", "directions_boat", "box120/ship.toml", {}),
    SampleFile("Series 60", "Table of offsets", "table_chart", "series60/offsets.csv", {"lpp": 130.0}),
    SampleFile("Wigley hull", "Table of offsets", "table_chart", "wigley/offsets.csv", {}),
)
