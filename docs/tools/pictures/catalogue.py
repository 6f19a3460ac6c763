"""Every picture of the manual, by the name of its file."""

from collections.abc import Callable

from PIL import Image

from pictures import (
    axes_and_signs,
    booklet_pages,
    drawing_sheets,
    explained_curves,
    heeled_sections,
    in_and_out,
    mesh_views,
    product_plots,
    screenshots,
    studies,
    table_layouts,
    wells,
)

PICTURES: dict[str, Callable[[], Image.Image]] = {
    "in-and-out": in_and_out.in_and_out,
    "axes": axes_and_signs.axes_and_signs,
    "righting-lever": heeled_sections.righting_lever,
    "free-surface": heeled_sections.free_surface,
    "cut": mesh_views.cut,
    "table-loft": mesh_views.table_loft,
    "panel-mesh": mesh_views.panel_mesh,
    "table-layouts": table_layouts.table_layouts,
    "wells": wells.wells,
    "weather-criterion": explained_curves.weather_criterion,
    "transformation": explained_curves.transformation,
    "drawing-read": product_plots.drawing_read,
    "fitted-net": product_plots.fitted_net,
    "hydrostatic-curves": product_plots.hydrostatic_curves,
    "gz-criteria": product_plots.gz_criteria,
    "limiting-kg": product_plots.limiting_kg,
    "strength": product_plots.strength,
    "wave": product_plots.wave,
    "capacity-plan": product_plots.capacity_plan,
    "damage": product_plots.damage,
    "floodable-length": product_plots.floodable_length,
    "subdivision-index": product_plots.subdivision_index,
    "inclining": product_plots.inclining,
    "midship-section": product_plots.midship_section,
    "drawing-sheet": drawing_sheets.drawing_sheet,
    "drawing-traced": drawing_sheets.drawing_traced,
    "lines-plan": drawing_sheets.lines_plan,
    "booklet-cover": booklet_pages.booklet_cover,
    "booklet-condition": booklet_pages.booklet_condition,
    "booklet-view": screenshots.booklet_view,
    "workbench": screenshots.workbench,
    "workbench-drawing": screenshots.workbench_drawing,
    "study": studies.study,
    "freight-rate": studies.freight_rate,
}
