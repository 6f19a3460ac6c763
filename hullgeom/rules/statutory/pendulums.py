"""The plot of an inclining test: the moments, the tangents, the line through them, and what is wrong with it.

The Code asks for a straight line and gives no figure, so the limits on the bend, the scatter and the difference
between the pendulums are hullgeom's own. They are shares of the greatest tangent, and a careful test keeps within half.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, counted
from hullgeom.ship.schema.surveys import IncliningTable
from hullgeom.ship.source import Source
from hullgeom.ship.validation import require_known

BENT, SCATTERED, DISAGREEING = 0.01, 0.02, 0.02
# A bend is told from scatter if it is so many times the root mean square of what it leaves.
CLEAR_BEND = 2.0
# IS Code B 8.4.1.2: eight movements, of which the last, back to zero, may be left out.
FEWEST_MOVEMENTS = 7
FEWEST_PENDULUMS = 2
GREATEST_HEEL = 4.0
# A reading that means more than so many degrees is in another unit.
ABSURD_HEEL = 20.0
# Moments that differ by less than this share of the greatest are the same point of the plot.
SAME_MOMENT = 0.02


@dataclass(frozen=True, eq=False)
class InclinedPlot:
    """The tangents against the moments, with a row for the start and for each movement.

    Attributes:
        moments: In t·m to starboard.
        tangents: Of the heel to starboard since the start, with a column for each pendulum.
    """

    moments: Floats
    tangents: Floats

    @property
    def line(self) -> Floats:
        """The slope and the intercept of the least-squares line through all the points."""
        return np.polyfit(self.moments, self.tangents.mean(axis=1), 1)

    @property
    def slopes(self) -> Floats:
        """The slope of each pendulum's own line."""
        slopes: Floats = np.polyfit(self.moments, self.tangents, 1)[0]
        return slopes

    @property
    def residuals(self) -> Floats:
        """By how much each tangent exceeds the line's."""
        residuals: Floats = self.tangents - np.polyval(self.line, self.moments)[:, None]
        return residuals

    @property
    def relative_error(self) -> float:
        """The standard error of the slope, as a share of it; NaN if the points are too few.

        The pendulums hang in one ship, so the readings after a movement count as one. Their difference adds to that.
        """
        if (spare := len(self.moments) - 2) < 1:
            return math.nan
        variance = (self.residuals.mean(axis=1) ** 2).sum() / spare / (len(self.moments) * self.moments.var())
        between = self.slopes.var() / max(len(self.slopes) - 1, 1)
        return float(np.sqrt(variance + between) / self.line[0])


def plot_of(table: IncliningTable, source: Source) -> tuple[InclinedPlot, list[Finding]]:
    """The plot of a test. A pendulum that was read the wrong way round is turned, with a warning."""
    for key in ("test_weights", "pendulums"):
        names = [item.name for item in getattr(table, key)]
        for number, name in enumerate(names):
            if name in names[:number]:
                raise source.error(
                    ("inclining", key, number, "name"), f'the name "{name}" is already used. Choose another name.'
                )
    plot, findings = InclinedPlot(_moments(table, source), _tangents(table, source)), []
    for number, (pendulum, slope) in enumerate(zip(table.pendulums, plot.slopes, strict=True)):
        if abs(slope) * np.ptp(plot.moments) <= SCATTERED * np.ptp(plot.tangents[:, number]):
            message = (
                "the readings of this pendulum do not follow the heeling moment, so they give no GM. Check the "
                "readings, or leave the pendulum out."
            )
            raise source.error(("inclining", "pendulums", number), message)
        if slope < 0:
            message = (
                f'The pendulum "{pendulum.name}" shows a heel away from the weights, so the signs of its readings were '
                "reversed. Readings must increase to starboard, where y is negative. Correct the readings, or the y of "
                "the movements."
            )
            findings.append(Finding("inclining-sign", "warning", message))
    return InclinedPlot(plot.moments, plot.tangents * np.sign(plot.slopes)), findings


def _moments(table: IncliningTable, source: Source) -> Floats:
    weights = {weight.name: weight for weight in table.test_weights}
    places, moments = {name: weight.cog[1] for name, weight in weights.items()}, [0.0]
    for number, movement in enumerate(table.movements):
        path = ("inclining", "movements", number, "weights")
        require_known(source, ((path, name, "test weight", weights) for name in movement.weights))
        places |= dict.fromkeys(movement.weights, movement.y)
        moments.append(sum(weight.mass * (weight.cog[1] - places[name]) for name, weight in weights.items()))
    if not any(moments):
        raise source.error(
            ("inclining", "movements"),
            "no movement shifts a weight across the ship. Give y as the weight's new position.",
        )
    return np.array(moments)


def _tangents(table: IncliningTable, source: Source) -> Floats:
    zeros, lengths = np.array([(pendulum.zero, pendulum.length) for pendulum in table.pendulums]).T
    rows = [np.zeros(len(lengths))]
    for number, movement in enumerate(table.movements):
        path = ("inclining", "movements", number, "readings")
        if len(movement.readings) != len(lengths):
            counts = f"{counted(len(movement.readings), 'reading')} for {counted(len(lengths), 'pendulum')}"
            raise source.error(
                path, f"the movement has {counts}. Give one reading for each pendulum, in the order of the pendulums."
            )
        rows.append((movement.readings - zeros) / lengths)
        if (heel := math.degrees(math.atan(np.abs(rows[-1]).max()))) > ABSURD_HEEL:
            raise source.error(path, f"the readings give a heel of {heel:.0f}°. Give readings and lengths in metres.")
    return np.array(rows)


def faults_of(plot: InclinedPlot, table: IncliningTable) -> Iterator[Finding]:
    """A warning for each way in which the movements and the plot fall short of the Code."""
    if (count := int(np.count_nonzero(np.diff(plot.moments)))) < FEWEST_MOVEMENTS:
        message = f"The test has {counted(count, 'movement')}. The IS Code asks for 8, or 7 if the plot is straight."
        yield Finding("inclining-procedure", "warning", message)
    if len(table.pendulums) < FEWEST_PENDULUMS:
        message = (
            "The test has one pendulum, so a fault in it would not be noticed. The IS Code asks for 2, and recommends "
            "3."
        )
        yield Finding("inclining-procedure", "warning", message)
    heels = np.degrees(np.arctan(plot.tangents.mean(axis=1)))
    for side, heel in (("starboard", abs(heels.max())), ("port", abs(heels.min()))):
        if not table.least_heel <= round(heel, 2) <= GREATEST_HEEL:
            message = (
                f"The ship was inclined by {heel:.2f}° to {side}. It should be from {table.least_heel:g}° to "
                f"{GREATEST_HEEL:g}° to each side. Move {'more' if heel < GREATEST_HEEL else 'less'} weight."
            )
            yield Finding("inclining-heel", "warning", message)
    if (spread := float(np.ptp(plot.slopes) / plot.line[0])) > DISAGREEING:
        most, least = (table.pendulums[int(k)].name for k in (plot.slopes.argmax(), plot.slopes.argmin()))
        message = (
            f'The pendulum "{most}" shows {100 * spread:.1f} % more heel than "{least}", and {100 * DISAGREEING:g} % '
            "is the most to expect. Check their lengths, and that they swing freely."
        )
        yield Finding("inclining-pendulums", "warning", message)
    yield from _on_the_line(plot, table)


def _on_the_line(plot: InclinedPlot, table: IncliningTable) -> Iterator[Finding]:
    moments, greatest = plot.moments / np.abs(plot.moments).max(), np.abs(plot.tangents).max()
    slopes, intercepts = np.polyfit(moments, plot.tangents, 1)
    off = (plot.tangents - np.outer(moments, slopes) - intercepts) / greatest  # Each from its own line.
    points = 1 + int(np.count_nonzero(np.diff(np.sort(moments)) > SAME_MOMENT))
    # A cubic shows both a bow and an S. It must not be able to pass through every point.
    if (degree := min(3, points - 2)) > 1:
        bend = np.polyval(np.polyfit(moments, off.mean(axis=1), degree), moments)
        if np.abs(bend).max() > max(BENT, CLEAR_BEND * float((off - bend[:, None]).std())):
            message = (
                f"The plot of heel against moment departs from a straight line by {100 * np.abs(bend).max():.1f} % of "
                f"the largest heel, and {100 * BENT:g} % is the most to expect. Look for loose liquid, a tight "
                "mooring, wind or contact with the bottom, and repeat the test."
            )
            yield Finding("inclining-bent", "warning", message)
            off -= bend[:, None]
    if np.abs(off).max() > SCATTERED:
        row, number = np.unravel_index(np.abs(off).argmax(), off.shape)
        message = (
            f'{f"After movement {row}" if row else "At the start"}, the pendulum "{table.pendulums[number].name}" is '
            f"off its line by {100 * np.abs(off).max():.1f} % of the greatest heel, and {100 * SCATTERED:g} % is the "
            "most to expect. Check the reading and its sign, or repeat the movement."
        )
        yield Finding("inclining-scatter", "warning", message)
