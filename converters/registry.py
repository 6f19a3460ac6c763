"""Which module reads each format of models. A module is imported only when a file needs it."""

from importlib import import_module
from typing import NamedTuple

from hullgeom.converters.contents import Contents
from hullgeom.core.errors import InputError

MESH_BYTES, CAD_BYTES = 1_000_000_000, 500_000_000
# Most of a large PDF or SVG file is pictures. What it may hold of lines is limited where it is read.
PAPER_BYTES = 200_000_000


class Reader(NamedTuple):
    """A function of a file's name and bytes, as "module.function", the most bytes it takes, and if it is slow.

    If the format has sheets, the function takes the sheet as well.
    """

    function: str
    most_bytes: int
    is_cached: bool = True
    has_sheets: bool = False

    def read(self, name: str, content: bytes, sheet: str | None = None) -> Contents:
        """The file's parts. `sheet` is the name of a layout, or the number of a page from 1."""
        if sheet is not None and not self.has_sheets:
            raise InputError(f"{name} has no layouts or pages to choose from. Leave out --sheet.")
        arguments = (name, content, sheet) if self.has_sheets else (name, content)
        module, _, function = self.function.rpartition(".")
        contents: Contents = getattr(import_module(f"hullgeom.converters.{module}"), function)(*arguments)
        return contents


_MESHIO = (
    ".ply",
    ".vtu",
    ".vtk",
    ".msh",
    ".bdf",
    ".nas",
    ".fem",
    ".inp",
    ".off",
    ".mesh",
    ".su2",
    ".avs",
    ".vol",
    ".ugrid",
    ".tec",
)

# Pictures have a reader only so that they are refused with the remedy for a scan.
PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")

READERS = {
    ".stl": Reader("meshes.stl.read_stl", MESH_BYTES, is_cached=False),
    **dict.fromkeys((".igs", ".iges"), Reader("cad.read_cad.read_iges", CAD_BYTES)),
    **dict.fromkeys((".step", ".stp"), Reader("cad.read_cad.read_step", CAD_BYTES)),
    ".3dm": Reader("cad.read_cad.read_rhino", CAD_BYTES),
    ".json": Reader("cad.geomdl.read_json", CAD_BYTES),
    ".obj": Reader("meshes.obj.read_obj", MESH_BYTES, is_cached=False),
    ".dxf": Reader("dxf.read_dxf.read_dxf", CAD_BYTES, has_sheets=True),
    ".dwg": Reader("dwg.read_dwg.read_dwg", CAD_BYTES, has_sheets=True),
    ".pdf": Reader("pdf.read_pdf.read_pdf", PAPER_BYTES, has_sheets=True),
    ".svg": Reader("svg.read_svg.read_svg", PAPER_BYTES),
    **dict.fromkeys((".gf", ".gf1", ".gf2", ".gft"), Reader("sections.read_ghs.read_ghs", CAD_BYTES, is_cached=False)),
    **dict.fromkeys((".glb", *_MESHIO), Reader("meshes.read_mesh.read_mesh", MESH_BYTES)),
    **dict.fromkeys(PICTURES, Reader("paper.printed_sheet.refuse_picture", MESH_BYTES, is_cached=False)),
}
