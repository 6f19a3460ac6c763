"""The validation page, read so that each of its figures must be matched by a value that a test has computed."""

import re
from contextlib import contextmanager

from pytest import approx

from shapes import ROOT

# The tests of the closed forms hold to these, and the page states them.
BOX, CYLINDER, CYLINDER_SIDES, LOFT, EXACT, SPHERE_RADII = 1e-10, 1e-9, 720, 1e-4, 1e-9, 1e-7
NUMBER = r"(?<![\w.])[−-]?\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?"
# These hold digits and are no figures: code, links, the ships' names, and the headers of tables.
NO_FIGURES = re.compile(r"```.*?```|\]\(.*?\)|37,000 t|1450 t|Series 60|^\|[^\n]*\|\n\|---[^\n]*", re.S | re.M)
SECTIONS = dict(
    re.findall(
        r"^#+ ([^\n]*)\n(.*?)(?=^#|\Z)", (ROOT / "docs/methods/validation.md").read_text(encoding="utf-8"), re.S | re.M
    )
)


def as_printed(text):
    """A figure, give or take the rounding of its last digit."""
    if "e" in text:
        return approx(float(text), abs=0)
    return approx(float(text.replace(",", "").replace("−", "-")), abs=0.51 * 10.0 ** -len(text.partition(".")[2]))


class Section:
    """What is checked is struck out of `text`."""

    def __init__(self, heading):
        self.text = NO_FIGURES.sub("", SECTIONS[heading])

    def row(self, start, *values):
        """The figures of the table's row that starts with these words, after those."""
        self._check(rf"^\| {re.escape(NO_FIGURES.sub('', start))}(?!\w)([^\n]*)", values)

    def says(self, start, *values):
        """The figures of the sentence that goes on from these words."""
        self._check(r"\s+".join(map(re.escape, start.split())) + r"(.*?)(?:\.\s|\.\Z)", values)

    def _check(self, pattern, values):
        found = re.search(pattern, self.text, re.S | re.M)
        assert found, pattern
        printed = re.findall(NUMBER, re.sub("`.*?`", "", found[1]))
        assert [*map(float, values)] == [*map(as_printed, printed)], (found[0], values)
        self.text = self.text.replace(found[0], "", 1)


@contextmanager
def section(heading):
    """It must have no figure left at the end."""
    yield (checked := Section(heading))
    assert not re.findall(NUMBER, re.sub("`.*?`", "", checked.text)), checked.text
