"""The tables of a ship file. The texts under the keys go into its JSON Schema."""
