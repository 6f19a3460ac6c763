"""Nastran bulk data, as it is written. meshio would leave out the property number, which solvers require."""

from hullgeom.core.arrays import Floats, Ints


def nastran_of(vertices: Floats, faces: Ints, signature: str) -> bytes:
    """A mesh as Nastran bulk data: nodes in the large field format, and triangles of property 1."""
    grids = (
        f"GRID*   {k:<16}{'':16}{x:16.9E}{y:16.9E}\n*       {z:16.9E}"
        for k, (x, y, z) in enumerate((vertices * (abs(vertices) > 1e-99)).tolist(), 1)
    )
    cells = (f"CTRIA3  {k:<8}{1:<8}{a:<8}{b:<8}{c:<8}" for k, (a, b, c) in enumerate((faces + 1).tolist(), 1))
    return "\n".join([f"$ {signature}", "BEGIN BULK", *grids, *cells, "ENDDATA", ""]).encode()
