"""The results of one loading condition: the verdict, the floating position, GZ, the criteria and the bending."""

from collections.abc import Iterable

from nicegui import ui

from hullgeom.core.findings import Finding, counted
from hullgeom.workbench.ship_afloat import Loaded
from hullgeom.workbench.widgets.charts import bending_chart, draw_bending, draw_levers, lever_chart
from hullgeom.workbench.widgets.finding_cards import FindingList
from hullgeom.workbench.widgets.readouts import Readout, box, figure, fill_criteria, heading, hint, unit_of

POSITION = {
    "displacement": ("Displ.", "t"),
    "draft_aft": ("Draft aft", "m"),
    "draft_fwd": ("Draft fwd", "m"),
    "trim": ("Trim aft", "m"),
    "heel": ("Heel stbd", "deg"),
    "gm": ("GM", "m"),
    "vcg": ("KG", "m"),
    "lcg": ("LCG", "m"),
    "tcg": ("TCG", "m"),
    "fsm": ("FSM", "t·m"),
    "margin_line": ("Margin line", "m"),
}


def verdict_of(case: Loaded) -> str:
    """The verdict in a few words."""
    if case.water is None:
        return "The ship sinks" if case.row.get("sinks") else "The ship capsizes"
    state = "Intact" if case.curve.damage is None else "Damaged"
    failed = sum(criterion.status == "fail" for criterion in case.criteria)
    if case.status == "fail":
        return f"{state}: fails {failed} of {len(case.criteria)} criteria"
    if case.status != "pass":
        return f"{state}: no pass, since the check is not complete"
    warnings = sum(finding.severity == "warning" for finding in case.findings)
    return f"{state}: passes all {len(case.criteria)} criteria" + (
        f", with {counted(warnings, 'warning')}" if warnings else ""
    )


class CasePanel:
    """The panel's elements, which are filled anew for each change."""

    def __init__(self, panel: ui.element, strip: ui.element) -> None:
        with strip:
            self._levers, self._bending = lever_chart(), bending_chart()
        with panel:
            self._verdict = ui.label().classes("verdict").props("role=status")
            with box("stack") as self._results:
                with box("halves"):
                    self._position = [Readout(name).classes("with-units") for name in ("Floating position", "Centres")]
                self._criteria = Readout("Criteria", ("Criterion", "Required", "Actual", "", "")).classes("criteria")
                heading("Bending in still water")
                self._no_bending, self._greatest = hint(), Readout("Greatest loads").classes("with-units")
            self._findings = FindingList()

    def show(self, case: Loaded, length: float, known: Iterable[Finding]) -> None:
        """Show a case of a ship of some length. Of the findings that are `known`, only the warnings are repeated."""
        self._results.visible = True
        self._verdict.classes(replace=f"verdict {case.status}").text = verdict_of(case)
        rows = [
            (name, figure(case.row[key], unit, length), unit_of(unit))
            for key, (name, unit) in POSITION.items()
            if key in case.row
        ]
        half = (len(rows) + 1) // 2
        self._position[0].fill(rows[:half])
        self._position[1].fill(rows[half:])
        draw_levers(self._levers, case.curve, flooding=case.row.get("flooding_angle"))
        fill_criteria(self._criteria, case.criteria)
        self._findings.show(case.findings, known)
        strength = case.strength
        self._no_bending.text = "" if strength else case.no_strength
        self._bending.visible = self._greatest.visible = strength is not None
        if strength is not None:
            draw_bending(self._bending, strength)
            sense = "hogging" if strength.max_moment > 0 else "sagging"
            self._greatest.fill(
                [
                    (
                        f"Greatest moment, {sense}, at x = {strength.max_moment_x:.1f}",
                        figure(strength.max_moment, "t·m"),
                        "t·m",
                    ),
                    (f"Greatest shear force, at x = {strength.max_shear_x:.1f}", figure(strength.max_shear, "t"), "t"),
                ]
            )

    def show_no_result(self, reason: str) -> None:
        """Take all figures away, and say why there are none."""
        self._results.visible = self._bending.visible = False
        draw_levers(self._levers, None)
        self._verdict.classes(replace="verdict fail").text = reason
        self._findings.show([])
