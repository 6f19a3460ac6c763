"""Findings as cards."""

from collections.abc import Iterable

from nicegui import ui

from hullgeom.core.findings import Finding, warnings_first
from hullgeom.workbench.widgets.readouts import box


def title_of(finding: Finding) -> str:
    """The severity and the code."""
    return f"{finding.severity.capitalize()} · {finding.code}"


def finding_card(kind: str, title: str, message: str) -> ui.element:
    """A message under its title. `kind` is "note", "warning" or "error"."""
    with box(f"finding {kind}") as card:
        ui.label(title).classes("code")
        ui.label(message).classes("message")
    return card


class FindingList:
    """The findings on a result, with the warnings first."""

    def __init__(self) -> None:
        self._box = box("stack")
        self._shown: tuple[Finding, ...] = ()

    def show(self, findings: Iterable[Finding], known: Iterable[Finding] = ()) -> None:
        """Show all warnings, and the notes that are not `known`."""
        told = {finding for finding in known if finding.severity == "note"}
        findings = warnings_first(dict.fromkeys(f for f in findings if f not in told))
        if findings != self._shown:
            self._shown = findings
            with self._box.clear():
                for finding in findings:
                    finding_card(finding.severity, title_of(finding), finding.message)
