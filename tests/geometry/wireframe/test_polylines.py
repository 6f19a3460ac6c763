"""Operations on polylines."""

import numpy as np
import pytest
import shapely

from hullgeom.geometry.wireframe.polylines import beyond, crossings, crossings_at_levels, girths

LINES = np.random.default_rng(0).integers(-8, 9, (100, 7, 2)) / 2


@pytest.mark.parametrize("reach", [0, 0.6])
@pytest.mark.parametrize("axis", [0, 1])
def test_crossings_at_many_levels_are_those_at_each(axis, reach):
    levels = np.arange(-5, 5, 0.25)
    for line in LINES:
        expected = [(k, value) for k, level in enumerate(levels) for value in crossings(line, axis, level, reach)]
        assert list(zip(*crossings_at_levels(line, axis, levels, reach), strict=True)) == expected


def test_the_parts_beyond_a_level_are_as_long_as_those_that_shapely_cuts_off():
    for line in LINES:
        segments = shapely.linestrings(np.stack([line[:-1], line[1:]], axis=1))
        length = shapely.length(shapely.clip_by_rect(segments, 0.2, -9, 9, 9)).sum()
        assert sum(girths(part)[-1] for part in beyond(line, 0, 0.2, 1)) == pytest.approx(length)
