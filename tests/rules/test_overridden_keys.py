import pytest

import hullgeom
from hullgeom.core.wording import in_a_command


@pytest.mark.parametrize(
    ("function", "table", "key", "value"),
    [
        (hullgeom.freeboard, "freeboard", "length", 6),
        (hullgeom.tonnage, "tonnage", "cargo_volume", 1e6),
        (hullgeom.scantlings, "scantlings", "x", 1),
        (hullgeom.midship_section, "midship", "members_file", "a.csv"),
        (hullgeom.cost, "cost", "speed", 0.01),
    ],
)
def test_an_error_in_a_value_of_set_cites_the_option_and_not_the_ship_file(ships, function, table, key, value):
    with in_a_command(), pytest.raises(hullgeom.InputError, match=f"^--set, {table}.{key}: "):
        function(ships["tanker1450"], given={key: value})
