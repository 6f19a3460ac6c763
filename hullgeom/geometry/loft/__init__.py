"""From sections to a closed NURBS hull. `docs/loft.md` explains the method and its terms."""
