"""Frame numbers, such as #44+1."""

import re
from dataclasses import dataclass

# A distance from a frame, or between two, of more than so many metres was meant as millimetres.
FURTHEST = 30

_FRAME = re.compile(r"\s*#\s*(-?\d{1,9}(?:\.\d+)?)\s*(?:([-+])\s*(\d{1,9}\.?\d*|\.\d+))?\s*")


@dataclass(frozen=True)
class Frames:
    """The frame table: the x of frame 0, and the spacing from each of some frames on.

    The first spacing also holds aft of its frame.
    """

    origin: float = 0.0
    spacings: tuple[tuple[int, float], ...] = ()

    def x(self, text: str) -> float:
        """The x of a frame, plus or minus some metres. A ValueError says what is wrong."""
        if (found := _FRAME.fullmatch(text)) is None:
            raise ValueError(
                f'"{text[:60]}" is not a position. Give a number without quotes, or a frame such as "#44+1.5"'
            )
        if not self.spacings:
            raise ValueError(
                f'"{text}" is a frame number, but the ship file has no frame table. Add [frames] with its spacing'
            )
        offset = float(found[2] + found[3]) if found[2] else 0.0
        if abs(offset) > FURTHEST:
            raise ValueError(
                f'"{text}" lies {abs(offset):g} m from its frame. Give that distance in metres, at most {FURTHEST}'
            )
        # Rounding makes a frame and the same x typed as a number one plane, with no film between them.
        return round(self.origin + self._run(float(found[1])) - self._run(0) + offset, 9)

    def spacing_at(self, x: float) -> float | None:
        """The distance between the frames at an x, or None without a frame table."""
        begun = [spacing for frame, spacing in self.spacings if self.origin + self._run(frame) - self._run(0) <= x]
        return begun[-1] if begun else self.spacings[0][1] if self.spacings else None

    def _run(self, frame: float) -> float:
        (first, spacing), *rest = self.spacings
        run = (frame - first) * spacing
        for start, following in rest:
            run, spacing = run + max(frame - start, 0) * (following - spacing), following
        return run
