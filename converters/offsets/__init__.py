"""Tables of offsets, and of the stem, the stern and the deck edge. `docs/reference/tables.md` describes them."""
