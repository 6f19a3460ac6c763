"""The search for the words of the trade in a heading."""

import random
import re

from hullgeom.converters.offsets import vocabulary


def test_words_are_found_as_one_pattern_of_all_of_them_finds_them():
    entries = list(vocabulary._vocabulary().entries)
    whole = re.compile("|".join(vocabulary._pattern_of(entry).pattern for entry in entries))
    words, chance = [entry.strip("*#") for entry in entries], random.Random(0)
    joints = ["", " ", "s ", ". ", "-", " (", " 2 ", "=1.5", "'"]
    for word in words * 3:
        parts = [*chance.choices(words, k=chance.randrange(3)), word]
        text = "".join(part + chance.choice(joints) for part in parts)
        assert [found.span() for found in vocabulary._matches_in(text)] == [m.span() for m in whole.finditer(text)]
