"""Put the views, the table of offsets, the particulars and the title block on paper, at a standard scale."""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.write.arrangement import Run, Slot, across, down, places_of
from hullgeom.converters.lines_plan.write.curves import LinesPlan
from hullgeom.converters.lines_plan.write.offsets_block import OffsetsBlock
from hullgeom.converters.lines_plan.write.sheet import SMALL, Sheet
from hullgeom.converters.lines_plan.write.title_block import FOOT, draw_foot
from hullgeom.converters.lines_plan.write.views import BodyView, ProfileAndPlan
from hullgeom.core.errors import InputError
from hullgeom.geometry.hull import Hull

# Width, height and the height of the text's capitals, in mm. The sizes are ISO 216's.
PAPERS = {
    "A0": (1189, 841, 4.0),
    "A1": (841, 594, 3.0),
    "A2": (594, 420, 2.5),
    "A3": (420, 297, 2.0),
    "A4": (297, 210, 1.6),
}
# The standard scales, from the largest to the smallest. 100 is 1:100.
STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 8)
SCALES = [round(step * 10.0**power, 6) for power in range(-4, 16) for step in STEPS]
# A body plan is drawn only so many times as large as the other views. The reader of drawings knows these ratios.
ENLARGEMENTS = (5, 4, 3, 2.5, 2, 1.5)
# The margin round the frame, in heights of the text.
MARGIN = 3
# To make room for the table of offsets, the views are drawn at most so many times smaller.
FOR_THE_TABLE = 1.5
# The lettering of the table against the sheet's text. The largest that fits is used.
TABLE_LETTERING = (1.4, 1.2, 1.0, SMALL)


class _Candidate(NamedTuple):
    """The scales of the profile and of the body plan, and the table's lettering, which is 0 for no table."""

    scale: float
    body_scale: float
    lettering: float


def lay_out(
    hull: Hull, plan: LinesPlan, paper: str = "A1", scale: float | None = None, *, enlarge_body_plan: bool = False
) -> Sheet:
    """The sheet of a hull's lines plan.

    The model is at full size, and the frame round it is the paper times the scale. With `enlarge_body_plan`, the body
    plan alone is not at full size: it has a larger standard scale, if the sheet has room for that.
    """
    if (size := str(paper).upper()) not in PAPERS:
        raise InputError(f'"{paper}" is not a size of paper. Give --paper one of {", ".join(PAPERS)}.')
    page = _Draughtsman(hull, plan, size)
    largest = next(trial for trial in SCALES if page.arranged(_Candidate(trial, trial, 0)))
    if scale is not None and not page.arranged(_Candidate(scale, scale, 0)):
        raise InputError(
            f"{hull.name} does not fit {size} at 1:{scale:g}. Give a larger --paper, or --drawing-scale {largest:g}."
        )
    scales = [scale] if scale else [trial for trial in SCALES if largest <= trial <= FOR_THE_TABLE * largest]
    choice = page.first_to_fit(
        [*(_Candidate(trial, trial, SMALL) for trial in scales), _Candidate(scales[0], scales[0], 0)]
    )
    if enlarge_body_plan:
        body_scales = [round(choice.scale / times, 6) for times in ENLARGEMENTS]
        larger = [choice._replace(body_scale=trial) for trial in body_scales if trial in SCALES]
        choice = page.first_to_fit([*larger, choice])
    if choice.lettering:
        choice = page.first_to_fit([choice._replace(lettering=trial) for trial in TABLE_LETTERING])
    return page.drawn(choice)


class _Draughtsman:
    """Finds room for the parts of the sheet, and draws them there. Room is measured in heights of the text."""

    def __init__(self, hull: Hull, plan: LinesPlan, paper: str) -> None:
        self._hull, self._plan, self._paper = hull, plan, paper
        self._width, self._height, self._text = PAPERS[paper]
        self._room = np.array([self._width, self._height]) / self._text - 2 * MARGIN
        self._table = OffsetsBlock(hull, plan)

    def first_to_fit(self, choices: list[_Candidate]) -> _Candidate:
        return next(choice for choice in choices if self.arranged(choice))

    def arranged(self, choice: _Candidate) -> Run | None:
        """The first of the customary arrangements that fits. Each ends with the title block, at the bottom right."""
        profile, body_plan = self._views(choice)
        views, body = Slot("views", profile.size), Slot("body", body_plan.size)
        table, foot = Slot("table", choice.lettering * self._table.size), Slot("foot", FOOT)
        # At one scale, a body plan beside the profile shares its waterlines, so it takes the top of an equal height.
        beside = Slot("body", np.array([body.size[0], views.size[1]])) if choice.body_scale == choice.scale else body
        arrangements = (
            down(across(beside, views), across(table, foot)),
            down(views, across(body, down(table, foot))),
            down(views, across(table, down(body, foot))),
            down(across(beside, views), table, foot),
            down(views, body, across(table, foot)),
        )
        return next((run for run in arrangements if (run.size <= self._room).all()), None)

    def drawn(self, choice: _Candidate) -> Sheet:
        """The sheet for a choice that fits."""
        (profile, body_plan), gap, run = self._views(choice), self._gap(choice), self.arranged(choice)
        assert run is not None
        places = {name: gap * place * (1, -1) for name, place in places_of(run, np.zeros(2), self._room)}
        # The profile lies on the ship's own x and z, and the frame is put round it.
        left, top = top_left = profile.top_left - places["views"]
        right, bottom = top_left + gap * self._room * (1, -1)
        sheet = Sheet((self._width, self._height), choice.scale, np.array([left, bottom]) - MARGIN * gap, gap)
        profile.draw(sheet)
        body_plan.draw(sheet, top_left + places["body"])
        if "table" in places:
            self._table.draw(sheet, top_left + places["table"], choice.lettering)
        sheet.rule((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom), layer="FRAME")
        scales = f"Scale 1:{choice.scale:g} on {self._paper}. Dimensions in metres."
        if choice.body_scale != choice.scale:
            scales = f"Scale 1:{choice.scale:g}, body plan 1:{choice.body_scale:g}, on {self._paper}. In metres."
        draw_foot(sheet, self._hull, np.array([right, bottom]), scales)
        return sheet

    def _gap(self, choice: _Candidate) -> float:
        """The height of the text, in metres at the ship's full size."""
        return self._text * choice.scale / 1000

    def _views(self, choice: _Candidate) -> tuple[ProfileAndPlan, BodyView]:
        gap, enlargement = self._gap(choice), choice.scale / choice.body_scale
        return ProfileAndPlan(self._hull, self._plan, gap), BodyView(self._hull, self._plan, gap, enlargement)
