"""The places at which a file's rows left a choice, or look mistyped."""

from dataclasses import dataclass, field

from hullgeom.core.findings import Finding, fold


@dataclass
class ReadingDoubts:
    """The places of each kind of doubt, collected as the curves are worked out."""

    chosen: list[str] = field(default_factory=list)
    unsorted: list[str] = field(default_factory=list)
    shuffled: list[str] = field(default_factory=list)
    turned: list[str] = field(default_factory=list)
    projected: list[str] = field(default_factory=list)

    def findings(self) -> list[Finding]:
        """One finding for each kind that has a place."""
        notes = {
            "These references match several points, and the one nearest to its neighbours was taken: {}. "
            "To choose a point, write the reference as A/Z=5.": self.chosen,
            "The points of {} were kept in the written order, because sorting them would make a zigzag. "
            "To confirm the order, put a * after the keyword.": self.unsorted,
            "The points of {} were sorted into another order than they are written in. "
            "If that was not meant, look for a mistyped point. "
            "To keep the written order, put a * after the keyword.": self.shuffled,
        }
        warnings = {
            "Sorting changed the order of points of {} that have different conditions on their two sides. "
            "Each condition still faces the neighbouring point that it is written next to. "
            "Write the points in their sorted order.": self.turned,
            "These points do not lie on the location surface of the curve that names them, and were projected onto "
            "it: {}. Look for a mistyped number in either curve.": self.projected,
        }
        return [
            *(Finding("curve-reading", "note", text.format(fold(at))) for text, at in notes.items() if at),
            *(Finding("curve-reading", "warning", text.format(fold(at))) for text, at in warnings.items() if at),
        ]
