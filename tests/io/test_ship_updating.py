"""A changed ship file differs from the old one only where its values do."""

import copy
import re
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hullgeom.io.ship_updating import updated_text

INLINE = """# Top.
[[conditions]]
name = "a"  # First.
weights = [
  # Deck cargo.
  { name = "box #1", mass = 1_000, cog = ["#4", 0, 5.50] },  # Weighed.
  { name = "crew", mass = 2, cog = [1, 0, 5] },  # Guessed.
]
fill = { "oil *" = 50, water = { mass = 3 } }

# The second.
[[conditions]]
name = "b"

# Damages.
[[damages]]
name = '''c
# no comment'''
"""
HEADED = """[[conditions]]
name = "a"

[[conditions.weights]]  # Deck cargo.
name = "box #1"
mass = 1_000  # Weighed.
cog = ["#4", 0, 5.50]

[[conditions.weights]]
name = "crew"
mass = 2
cog = [1, 0, 5]

# Tanks.
[conditions.fill]
"oil *" = 50  # Half.

[conditions.fill.water]
mass = 3

# The second.
[[conditions]]
name = "b"
# The end."""
DOTTED = """[[conditions]]
name = "a"
fill."oil *" = 50  # Half.
weights = [{ name = "box #1", mass = 1_000, cog = ["#4", 0, 5.50] }, { name = "crew", mass = 2, cog = [1, 0, 5] }]
fill.water.mass = 3

[hull]  # Between the two.
file = "a.stl"

[[conditions]]
name = "b"
"""
APART = DOTTED + "\n[[damages]]  # Between.\nname = 'c'\n\n[conditions.fill]  # Of the second.\nwater = 1\n"
ONE_ARRAY = 'conditions = [{ name = "a", fill = { water = 5 } }, { name = "b" }]  # All.\n'

TANK = st.sampled_from(["water", "oil 1", 'a."b"#'])
EDITS = st.one_of(
    st.tuples(st.just("fill"), TANK, st.sampled_from([0, 12.5, {"percent": 5, "density": 0.8}])),
    st.tuples(st.just("weigh"), st.integers(0, 2), st.sampled_from([{"mass": 7}, {"name": "new"}, {"extent": [0, 9]}])),
    st.tuples(st.just("delete"), st.integers(0, 1), st.none()),
    st.tuples(st.just("copy"), st.none(), st.none()),
)


def edited(text, *edits):
    tables = tomllib.loads(text)
    for number, (verb, key, value) in edits:
        table = tables["conditions"][number]
        if verb == "fill":
            table.setdefault("fill", {})[key] = value
        elif verb == "copy":
            tables["conditions"].append(copy.deepcopy(table) | {"name": f"copy {len(tables['conditions'])}"})
        elif verb == "delete":
            del table.get("weights", [])[key : key + 1]
        elif key < len(weights := table.setdefault("weights", [])):
            weights[key] |= value
        else:
            weights.append({"name": "added", "mass": 1, "cog": [0, 0, 0]} | value)
    return tables


@pytest.mark.parametrize("text", [INLINE, HEADED, DOTTED, APART, ONE_ARRAY], ids=range(5))
@given(edits=st.lists(st.tuples(st.integers(0, 1), EDITS), min_size=1, max_size=5))
def test_any_edits_read_back_and_keep_every_comment(text, edits):
    updated = updated_text("a.toml", text, tables := edited(text, *edits))
    assert tomllib.loads(updated) == tables
    assert sorted(re.findall(r"# [A-Z].*", updated)) == sorted(re.findall(r"# [A-Z].*", text))


def test_one_value_changes_and_the_rest_stays_as_it_was_typed():
    for text in (INLINE, HEADED + "\n", DOTTED):
        assert updated_text("a.toml", text, edited(text, (0, ("weigh", 1, {"mass": 7})))) == text.replace("= 2", "= 7")


def test_one_coordinate_changes_on_its_own_line():
    text = "[hull]\norigin = [\n  1,  # Aft.\n  0,\n  2,  # Keel.\n]\n"
    assert updated_text("a.toml", text, {"hull": {"origin": [1, 0, 3]}}) == text.replace("2", "3")


def test_a_new_key_stands_above_the_comment_on_the_next_table():
    updated = updated_text("a.toml", INLINE, edited(INLINE, (1, ("fill", "water", 5))))
    assert updated == INLINE.replace('name = "b"\n', 'name = "b"\nfill = {water = 5}\n')


def test_a_weight_keeps_its_comment_when_the_one_before_it_goes():
    updated = updated_text("a.toml", INLINE, edited(INLINE, (0, ("delete", 0, None))))
    assert '{ name = "crew", mass = 2, cog = [1, 0, 5] },  # Guessed.\n' in updated
