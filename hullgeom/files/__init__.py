"""One `load` and one `save` for every format."""
