"""Every format of hulls, once: its suffixes, how to recognise it, its reader and its writer.

Readers, writers and the tests of a text go by their names, so that a module is imported only when a file needs it.
"""

from collections.abc import Callable
from enum import Enum, auto
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from hullgeom.converters.contents import PICTURE_MARKS, Contents, MisnamedError
from hullgeom.converters.input_file import decode, first_bytes, is_binary, read_bytes, suffix_of
from hullgeom.converters.native_files import NATIVE_FILES
from hullgeom.core.errors import InputError, OutputError
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes

if TYPE_CHECKING:
    from hullgeom.converters.given_lines import GivenLines

MESH_BYTES, CAD_BYTES = 1_000_000_000, 500_000_000
# Most of a large PDF or SVG file is pictures. What it may hold of lines is limited where it is read.
PAPER_BYTES = 200_000_000
# The root of an SVG file follows at most a declaration, a comment and a few entities.
SVG_WITHIN = 2000
LINES_BYTES, PANEL_BYTES = 20_000_000, 100_000_000
# A file of sections shows its layout within so many bytes.
RECOGNISED_WITHIN = 65_536


class Reader(NamedTuple):
    """A function of a file's name and bytes, as "module.function", the most bytes it takes, and if it is slow.

    If the format has sheets, the function takes the sheet as well.
    """

    function: str
    most_bytes: int
    is_cached: bool = True
    has_sheets: bool = False

    def read(self, name: str, content: bytes, sheet: str | int | None = None) -> Contents:
        """The file's parts. `sheet` is the name of a layout, or the number of a page from 1."""
        if sheet is not None and not self.has_sheets:
            raise InputError(f"{name} has no layouts or pages to choose from. Leave out --sheet.")
        arguments = (name, content, sheet) if self.has_sheets else (name, content)
        try:
            contents: Contents = _imported(self.function)(*arguments)
        except MisnamedError as error:
            raise InputError(f"{error} {_what_it_looks_like(content)}") from error
        return contents


class LinesReader(NamedTuple):
    """A function of a file's name, its text and its axes, as "module.function", and how to recognise that text.

    Such a file is known by its content, whatever its suffix. `begins_so` is given the start of the text. If its
    stations may be only numbered, the function takes the options as well, which place them.
    """

    function: str
    begins_so: str
    places_stations: bool = False

    def read(self, path: Path, axes: FileAxes, options: LoadOptions) -> "GivenLines":
        """The lines in a file."""
        if options.sheet is not None or options.waterlines_at or (options.stations_at and not self.places_stations):
            raise InputError(
                f"{path.name} gives its own positions, and has no sheets. "
                "Leave out --sheet, --stations-at and --waterlines-at."
            )
        arguments = (path.name, decode(read_bytes(path, LINES_BYTES)), axes)
        lines: GivenLines = _imported(self.function)(*arguments, *([options] if self.places_stations else []))
        return lines


class Holds(Enum):
    """What a file holds of a hull, and so what its writer takes."""

    MESH = auto()  # The vertices, the faces and a signature.
    PANELS = auto()  # The panels under water, and a title.
    SURFACES = auto()  # The patches and the name of a unit.
    OFFSETS = auto()  # The rows of a table, and the suffix.
    SECTIONS = auto()  # The hull's name and its sides.
    WETTED_SECTIONS = auto()  # The sections under water, and the height of the water.
    LINES_PLAN = auto()  # `save_lines` draws it.


class Writer(NamedTuple):
    """A function that makes a file's bytes, as "module.function", and the names of any further arguments.

    A library that may print or crash runs in a child process.
    """

    holds: Holds
    function: str = ""
    extras: tuple[str, ...] = ()
    is_in_a_child: bool = False

    def write(self, name: str, *arguments: Any, **extras: Any) -> Any:
        """What the function returns. It is given those of `extras` that it takes."""
        arguments = (*arguments, *(extras[key] for key in self.extras))
        if not self.is_in_a_child:
            return _imported(self.function)(*arguments)
        from hullgeom.converters.child import call

        failure = OutputError(f"{name} cannot be written ({{cause}}). Try another format, such as STL.")
        return call(f"hullgeom.converters.{self.function}", arguments, failure, {})


class Format(NamedTuple):
    """One format. `remedy` is for a file that `begins_so` under another suffix; by default it is to rename it.

    A file of panels is read under any suffix, if the start of its text `has_panels`.
    """

    called: str
    suffixes: tuple[str, ...]
    reader: Reader | None = None
    writer: Writer | None = None
    begins_so: Callable[[bytes], bool] | None = None
    remedy: str = ""
    lines_reader: LinesReader | None = None
    has_panels: str = ""


def _starts_with(*marks: bytes) -> Callable[[bytes], bool]:
    return lambda content: content.lstrip().startswith(marks)


def _is_stl(content: bytes) -> bool:
    return content.lstrip()[:5] == b"solid" or len(content) == 84 + 50 * int.from_bytes(content[80:84], "little")


def _known_by_content(called: str, function: str, begins_so: str) -> Format:
    return Format(
        called, (), lines_reader=LinesReader(f"sections.{function}.{function}", f"sections.recognition.{begins_so}")
    )


def _of_a_panel_code(called: str, suffix: str, module: str) -> Format:
    reader = Reader(f"panels.{module}.read_{module}", PANEL_BYTES, is_cached=False)
    writer = Writer(Holds.PANELS, f"panels.{module}.{module}_text")
    return Format(called, (suffix,), reader, writer, has_panels=f"panels.panel_headers.is_{module}")


_NEMOH = _of_a_panel_code("Nemoh's mesh", ".mar", "nemoh")
_MESH_READER = Reader("meshes.read_mesh.read_mesh", MESH_BYTES)
_MESHIO_WRITER = Writer(Holds.MESH, "meshes.through_meshio.write", ("suffix", "ascii"), is_in_a_child=True)
_GHS_READER = Reader("sections.read_ghs.read_ghs", CAD_BYTES, is_cached=False)
# A table gives sections, not parts, so `load` hands it to the loft and not to a reader.
OFFSET_TABLES = (".csv", ".tsv", ".txt", ".xlsx")

FORMATS = (
    Format(
        "an STL file",
        (".stl",),
        Reader("meshes.stl.read_stl", MESH_BYTES, is_cached=False),
        Writer(Holds.MESH, "meshes.stl.stl_of", ("ascii",)),
        _is_stl,
    ),
    Format(
        "an IGES file",
        (".igs", ".iges"),
        Reader("cad.read_cad.read_iges", CAD_BYTES),
        Writer(Holds.SURFACES, "cad.export.iges", is_in_a_child=True),
        lambda content: content[72:80].replace(b"0", b" ") == b"S      1",
    ),
    Format(
        "a STEP file",
        (".step", ".stp"),
        Reader("cad.read_cad.read_step", CAD_BYTES),
        Writer(Holds.SURFACES, "cad.export.step", is_in_a_child=True),
        _starts_with(b"ISO-10303-21"),
    ),
    Format(
        "a BREP file of Open CASCADE",
        (".brep", ".brp"),
        Reader("cad.read_cad.read_brep", CAD_BYTES),
        begins_so=_starts_with(b"DBRep_DrawableShape", b"CASCADE Topology V", b"Open CASCADE Topology V"),
    ),
    Format(
        "a Rhino file",
        (".3dm",),
        Reader("cad.read_cad.read_rhino", CAD_BYTES),
        Writer(Holds.SURFACES, "cad.write_rhino.polysurfaces", is_in_a_child=True),
        _starts_with(b"3D Geometry File Format"),
    ),
    Format(
        "geomdl's JSON",
        (".json",),
        Reader("cad.geomdl.read_json", CAD_BYTES),
        Writer(Holds.SURFACES, "cad.geomdl.json_of"),
    ),
    Format(
        "an OBJ file",
        (".obj",),
        Reader("meshes.obj.read_obj", MESH_BYTES, is_cached=False),
        Writer(Holds.MESH, "meshes.obj.obj_of"),
    ),
    Format(
        "a DXF file",
        (".dxf",),
        Reader("dxf.read_dxf.read_dxf", CAD_BYTES, has_sheets=True),
        Writer(Holds.LINES_PLAN),
        lambda content: content[:60].split()[:2] == [b"0", b"SECTION"],
    ),
    Format(
        "a DWG file",
        (".dwg",),
        Reader("dwg.read_dwg.read_dwg", CAD_BYTES, has_sheets=True),
        begins_so=_starts_with(b"AC10"),
    ),
    Format(
        "a PDF file",
        (".pdf",),
        Reader("pdf.read_pdf.read_pdf", PAPER_BYTES, has_sheets=True),
        begins_so=_starts_with(b"%PDF-"),
    ),
    Format(
        "a web page",
        (),
        begins_so=lambda content: content.lstrip()[:14].lower().startswith((b"<!doctype html", b"<html")),
        remedy="download the file itself",
    ),
    Format(
        "an SVG file",
        (".svg",),
        Reader("svg.read_svg.read_svg", PAPER_BYTES),
        begins_so=lambda content: content.lstrip()[:1] == b"<" and b"<svg" in content[:SVG_WITHIN],
    ),
    Format("a GHS geometry file", (".gf",), _GHS_READER, Writer(Holds.SECTIONS, "sections.write_ghs.ghs_bytes")),
    Format("a numbered GHS geometry file", (".gf1", ".gf2", ".gft"), _GHS_READER),
    Format(
        "a GLB file",
        (".glb",),
        _MESH_READER,
        Writer(Holds.MESH, "meshes.glb.write", is_in_a_child=True),
        _starts_with(b"glTF"),
    ),
    Format("a glTF file", (".gltf",), _MESH_READER),
    Format(
        "a Collada file",
        (".dae",),
        Reader("meshes.collada_scene.read_collada", CAD_BYTES),
        begins_so=lambda content: content.lstrip()[:1] == b"<" and b"<COLLADA" in content[:SVG_WITHIN],
    ),
    Format("a PLY file", (".ply",), _MESH_READER, _MESHIO_WRITER, _starts_with(b"ply")),
    Format("a VTK or Gmsh file", (".vtu", ".vtk", ".msh"), _MESH_READER, _MESHIO_WRITER),
    Format("a Nastran file", (".bdf", ".nas"), _MESH_READER, Writer(Holds.MESH, "meshes.nastran.nastran_of")),
    Format(
        "another mesh that meshio reads",
        (".fem", ".inp", ".off", ".mesh", ".su2", ".avs", ".vol", ".ugrid", ".tec"),
        _MESH_READER,
    ),
    _of_a_panel_code("WAMIT's panels", ".gdf", "wamit"),
    _of_a_panel_code("the mesh of HAMS", ".pnl", "hams"),
    _of_a_panel_code("HydroStar's mesh", ".hst", "hydrostar"),
    _NEMOH,
    Format("the input of its Mesh tool", (), _NEMOH.reader, has_panels="panels.panel_headers.is_nemoh_input"),
    # Many programs name their files .dat, so that suffix picks no reader.
    Format("Nemoh's mesh as .dat", (".dat",), writer=_NEMOH.writer),
    Format("a table of offsets", (".csv", ".xlsx"), writer=Writer(Holds.OFFSETS, "offsets.write_offsets.table_bytes")),
    Format(
        "PDStrip's offsets",
        (".out",),
        writer=Writer(Holds.WETTED_SECTIONS, "sections.write_pdstrip.pdstrip_file"),
        lines_reader=LinesReader("sections.read_pdstrip.read_pdstrip", "sections.recognition.is_pdstrip"),
    ),
    _known_by_content("FREE!ship's or DELFTship's table", "read_freeship_table", "is_freeship_table"),
    _known_by_content("their listing of stations", "read_freeship_stations", "is_freeship_listing"),
    _known_by_content("a ship of vessel.js", "read_vesseljs", "is_vesseljs"),
    Format(
        "NAPA's curve definitions",
        (),
        lines_reader=LinesReader("napa.read_napa.read_napa", "sections.recognition.is_napa"),
    ),
    Format(
        "PIAS's frames or other blocks of points",
        (),
        lines_reader=LinesReader(
            "sections.read_point_blocks.read_point_blocks", "sections.recognition.is_point_blocks", True
        ),
    ),
    # Pictures have a reader only so that they are refused with the remedy for a scan.
    Format(
        "a scan or a picture",
        (".png", ".jpg", ".jpeg", ".tif", ".tiff"),
        Reader("paper.printed_sheet.refuse_picture", MESH_BYTES, is_cached=False),
        begins_so=_starts_with(*PICTURE_MARKS),
        remedy="ask for the drawing as DXF, DWG or vector PDF",
    ),
    Format("a ZIP archive", (), begins_so=_starts_with(b"PK\3\4"), remedy="unpack it"),
    Format("a Git LFS pointer", (), begins_so=_starts_with(b"version https://git-lfs"), remedy="fetch the file itself"),
)

READERS = {suffix: form.reader for form in FORMATS for suffix in form.suffixes if form.reader}
WRITERS = {suffix: form.writer for form in FORMATS for suffix in form.suffixes if form.writer}


def readable_suffixes() -> list[str]:
    """The suffixes of the files that can give a hull."""
    return [
        *(suffix for form in FORMATS if form.reader and not form.remedy for suffix in form.suffixes),
        *OFFSET_TABLES,
    ]


def reader_by_content(path: Path) -> Reader | LinesReader | None:
    """The reader of a panel code's mesh, or of another program's sections or curves, if the file holds such.

    A panel code's suffix counts only if no other's content is found.
    """
    start, suffix = first_bytes(path, RECOGNISED_WITHIN), suffix_of(path)
    named = [form for form in FORMATS if suffix in form.suffixes]
    for_its_panels = next((form.reader for form in named if form.has_panels), None)
    if is_binary(start) or any(form.begins_so and form.begins_so(start) for form in named):
        return for_its_panels
    text = decode(start)
    with_panels = (form.reader for form in FORMATS if form.has_panels and _imported(form.has_panels)(text))
    with_lines = (f.lines_reader for f in FORMATS if f.lines_reader and _imported(f.lines_reader.begins_so)(text))
    return next(with_panels, None) or for_its_panels or next(with_lines, None)


def unknown_format(path: Path) -> InputError:
    """The error for a file that neither its suffix nor its content makes known."""
    by_suffix = f"hullgeom reads {', '.join(readable_suffixes())}"
    for native in NATIVE_FILES:
        if suffix_of(path) in native.suffixes:
            return InputError(f"{path} is {native.called}, which cannot be read. {native.remedy}. {by_suffix}.")
    if not path.exists():
        return InputError(f"{path} cannot be read: there is no such file. Check the path.")
    if path.is_file() and not path.stat().st_size:
        return InputError(f"{path} is empty. Save or export it again.")
    by_content = "; ".join(form.called for form in FORMATS if form.lines_reader or form.has_panels)
    remedy = _what_it_looks_like(
        first_bytes(path, RECOGNISED_WITHIN),
        "If it is a table of offsets, name it .txt. Otherwise export the hull as IGES, STEP or STL.",
    )
    return InputError(
        f"{path}: the format is not known. The suffix of a file tells its format, and {by_suffix}. "
        f"Under any suffix it also reads {by_content}. {remedy}"
    )


def suffixes_for(holds: Holds) -> list[str]:
    """The suffixes of the files that can be written with a mesh, with surfaces, and so on."""
    return [suffix for suffix, writer in WRITERS.items() if writer.holds is holds]


def _what_it_looks_like(content: bytes, otherwise: str = "Check that its suffix matches its format.") -> str:
    for form in FORMATS:
        if form.begins_so and form.begins_so(content):
            return f"It looks like {form.called}: {form.remedy or f'name it {form.suffixes[0]}'}."
    return otherwise


def _imported(name: str) -> Any:
    module, _, function = name.rpartition(".")
    return getattr(import_module(f"hullgeom.converters.{module}"), function)
