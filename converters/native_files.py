"""The files that programs keep for themselves, and what to export from each in their place."""

from typing import NamedTuple


class NativeFile(NamedTuple):
    """A kind of file that hullgeom does not read, and the remedy."""

    suffixes: tuple[str, ...]
    called: str
    remedy: str


_SURFACES = "Export the hull from that program as STEP or IGES"
_SHEET = "Save it as .xlsx or .csv"

NATIVE_FILES = (
    NativeFile(
        (".fbm", ".ftm", ".fef"),
        "a model of FREE!ship or DELFTship",
        "Export the hull from that program as IGES or STL, or export its stations or its table of offsets",
    ),
    NativeFile((".msd",), "a Maxsurf design", "Export the hull from Maxsurf Modeler as IGES or as a Rhino file"),
    NativeFile((".geo",), "a model of PolyCAD or a script of Gmsh", "Export the hull as IGES or STL, or mesh it"),
    NativeFile((".hud",), "a Hullform design", "Export the hull from that program as DXF or as a table of offsets"),
    NativeFile((".ms2",), "a MultiSurf model", "Export the hull from that program as IGES"),
    NativeFile((".fwy",), "a model of PIAS Fairway", "Export the hull as IGES, or its frames as PIAS's text file"),
    NativeFile((".blend",), "a Blender file", "Export the hull from Blender as GLB, or as STL with z up"),
    NativeFile((".fcstd",), "a FreeCAD document", "Select the hull in FreeCAD, and export it as STEP or BREP"),
    NativeFile((".sldprt", ".sldasm"), "a SolidWorks model", _SURFACES),
    NativeFile((".f3d", ".f3z"), "a Fusion design", _SURFACES),
    NativeFile((".ipt", ".iam"), "an Inventor model", _SURFACES),
    NativeFile((".catpart", ".catproduct"), "a CATIA model", _SURFACES),
    NativeFile((".prt",), "a part of NX or Creo", _SURFACES),
    NativeFile((".x_t", ".x_b", ".sat", ".sab"), "a Parasolid or ACIS model", "Export the hull as STEP or IGES"),
    NativeFile((".skp",), "a SketchUp model", "Export the hull from SketchUp as Collada (.dae) or STL"),
    NativeFile((".kmz", ".zae"), "a ZIP archive that holds a Collada model", "Unpack it, and give its .dae file"),
    NativeFile((".gh", ".ghx"), "a Grasshopper definition", "Bake the hull, and save it from Rhino as .3dm"),
    NativeFile((".scad",), "an OpenSCAD script", "Render it, and export it as STL"),
    NativeFile((".xls", ".xlsb"), "an Excel workbook in a binary form", _SHEET),
    NativeFile((".ods", ".numbers"), "a spreadsheet of LibreOffice or Numbers", _SHEET),
)
