"""The compiled core: cuts of a mesh by a plane, floating positions, and integrals over NURBS patches."""
