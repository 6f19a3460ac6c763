"""The steps of closing, in their order. A mesh that needs none of them passes through unchanged."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding, near
from hullgeom.geometry.mesh.rays import miscounted
from hullgeom.geometry.mesh.topology import bounds_of, compact, sag, unique_rows
from hullgeom.geometry.provenance import Repairs
from hullgeom.geometry.repair import cleaning
from hullgeom.geometry.repair.bodies import merged, note_strangers, outward
from hullgeom.geometry.repair.filling import FilledLoop, filled
from hullgeom.geometry.repair.films import note_films
from hullgeom.geometry.repair.interior import outer_skin
from hullgeom.geometry.repair.joints import parted_at_joints, solid_by_solid
from hullgeom.geometry.repair.mirroring import half_plane, mirrored
from hullgeom.geometry.repair.openings import judged
from hullgeom.geometry.repair.orienting import oriented, untangled
from hullgeom.geometry.repair.soup import Log, Soup, cannot_be_closed, thinned
from hullgeom.geometry.repair.wells import with_dry_wells

# Single precision rounds to 6e-8 of a coordinate, and two programs may round differently.
ROUNDING = 2.5e-7
# As shares of the volume: a surface that passes through itself by the first gets a warning, by the second an error.
SLIGHT_OVERLAP, LARGEST_OVERLAP = 1e-5, 2e-3


class Mirror(NamedTuple):
    """The settings for mirroring.

    `look` says whether to look for a half hull, `plane` is the plane to mirror about in any case, and `centreline` is
    where the file's y = 0 now lies.
    """

    look: bool = True
    plane: float | None = None
    centreline: float = 0.0


class Closed(NamedTuple):
    """A solid and how it was made. `apart` is the mesh before bodies were united, and `plane` that of the mirror."""

    soup: Soup
    apart: Soup
    tangled: Soup | None
    plane: float | None
    slack: float
    openings: list[FilledLoop]
    repairs: Repairs
    findings: tuple[Finding, ...]


class FromPatches(NamedTuple):
    """What is known of triangles that follow a surface model. The fields are those of `Log`."""

    patch: Ints
    rims: Floats
    shell: Ints


def close(
    name: str, corners: Floats, mirror: Mirror, wells: str | None = "wet", surface: FromPatches | None = None
) -> Closed:
    """Make a solid of triangles with the shape (n, 3, 3), or raise. `wells` is that of `Log`."""
    vertices, index = unique_rows(corners.reshape(-1, 3) + 0.0)
    size = float(np.linalg.norm(np.ptp(bounds_of(vertices), axis=0)))
    reach = min(float(np.abs(vertices).max()), 40 * size)
    log = Log(name, size, ROUNDING * max(size, reach), len(corners), wells=wells)
    soup = Soup(vertices, index.reshape(-1, 3), np.arange(len(corners)), np.zeros(len(corners), dtype=bool))
    if surface is not None:
        log.patch, log.rims, log.shell = surface
        log.slack = float(sag(log.rims[:, :1], log.rims[:, 1:-1], log.rims[:, -1:]).max(initial=0.0))
        if surface.shell.any():
            log.solid = np.where(log.shell, log.shell, np.bincount(log.shell, soup.areas * (log.shell > 0)).argmax())
            soup = solid_by_solid(soup, log.solid)
    soup = _joined(soup, log)

    plane = mirror.plane
    if plane is None and mirror.look:
        plane = half_plane(soup, log, mirror.centreline)
    if plane is not None:
        soup = mirrored(soup, log, plane, given=mirror.plane is not None, centred=plane in (0, mirror.centreline))
    # The first opening stands for the strip that joins two halves which do not touch.
    openings = [FilledLoop(np.empty((0, 3)), "other")]
    soup = untangled(oriented(outer_skin(oriented(soup), log)), log)
    soup, body = outward(filled(soup, log, openings), log)
    apart, soup = merged(soup, body, log)
    if body.any():
        note_strangers(soup, log, mirror.centreline)
    found = with_dry_wells(soup, log, openings)
    if found.soup is not soup:
        soup, first = found.soup, min(int(apart.source.min()), -1)
        apart = apart.plus(soup.only(soup.source < first))

    if (turned := soup.flipped & (soup.source >= 0) & (soup.source < log.given)).any():
        log.add("flipped", "note", f"Faces that pointed inward were turned outward: {log.describe(soup.only(turned))}.")
    kinds, caps = judged(soup, log, openings)
    _require_no_overlap(soup, log)
    if any(finding.code in ("doubled", "stray", "united") for finding in log.findings):
        note_films(soup, log)
    seams, dropped = (thinned(np.concatenate([np.empty((0, 3)), *points])) for points in (log.stitched, log.dropped))
    repairs = Repairs((*caps, *found.rims), kinds, seams, dropped, found.floors)
    return Closed(soup, apart, log.tangled, plane, log.slack, openings, repairs, tuple(log.findings))


def after_its_causes(name: str, error: GeometryError, causes: list[Finding]) -> GeometryError:
    """A refusal that begins with the faces that were lost or left out, since the opening is only their effect."""
    if not causes:
        return error
    effect = str(error).removeprefix(cannot_be_closed(name)).removeprefix(f"{name}: ")
    return GeometryError(f"{cannot_be_closed(name)}{' '.join(cause.message for cause in causes)} As a result, {effect}")


def _joined(soup: Soup, log: Log) -> Soup:
    """The faces that count, with their seams closed."""
    soup = _require_faces(cleaning.without_degenerate(soup, log, slivers=False), log)
    if (soup.edges.count == 2).all() and log.patch is None:
        return soup
    if log.patch is None and (parted := parted_at_joints(soup, log)) is not None:
        return parted
    from hullgeom.geometry.repair.stitching import stitch

    soup = cleaning.without_doubles(soup, log)
    if (soup.edges.count % 2).any():
        soup = stitch(_require_faces(cleaning.without_degenerate(soup, log, slivers=True), log), log)
        soup = cleaning.without_loose_flats(_require_faces(soup.only(~cleaning.doubles(soup)), log), log)
    return soup


def _require_faces(soup: Soup, log: Log) -> Soup:
    if not len(soup.faces):
        raise log.refuse("none of its faces has an area. Export the model again.")
    return soup


def _require_no_overlap(soup: Soup, log: Log) -> None:
    wrong, place = miscounted(*compact(soup.vertices, soup.faces))
    fault = f"passes through itself near {near(place)}, so that about {wrong:.2g} m³ are counted wrongly. "
    if wrong > LARGEST_OVERLAP * soup.volume:
        raise log.refuse(f"its surface {fault}Trim the surfaces that intersect to each other, and export it again.")
    if wrong > SLIGHT_OVERLAP * soup.volume:
        log.add("overlap", "warning", f"The surface {fault}Trim the surfaces that intersect to each other.")
