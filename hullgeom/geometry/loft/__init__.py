"""From sections to a closed NURBS hull. `docs/methods/loft.md` explains the method and its terms."""
