"""The waves on which the booklet shows a ship's GZ."""

from typing import Self

from pydantic import model_validator

from hullgeom.geometry.waves import Bending, WaveShape
from hullgeom.ship.schema.values import Name, Positive, Table, X


class WaveTable(Table):
    """A wave that runs along the ship."""

    name: Name
    kind: Bending | None = None
    """A hogging wave has a crest amidships, and a sagging one a trough."""
    crest: X | None = None
    """In place of the kind, the x of a crest."""
    height: Positive | None = None
    """From trough to crest. By default a twentieth of the length."""
    length: Positive | None = None
    """By default the ship's, between the perpendiculars."""
    shape: WaveShape = "trochoid"

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        if (self.kind is None) == (self.crest is None):
            fault = (
                ("the wave has no position along the ship")
                if self.kind is None
                else "the wave has both a kind and a crest"
            )
            raise ValueError(f'{fault}. Give either kind = "hogging" or "sagging", or the x of a crest')
        return self
