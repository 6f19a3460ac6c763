"""Each figure of docs/methods/validation.md, computed afresh.

The limits of IACS UR L5 are those of its table 1, Rev. 4.
"""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from validation_page import BOX, CYLINDER, CYLINDER_SIDES, EXACT, LOFT, NUMBER, SECTIONS, SPHERE_RADII, Section, section

import hullgeom
from shapes import ROOT, published, sections_of, warnings_of
from vessels import by_id, steps

L5_SHARE, L5_LENGTH = 0.01, 0.05


def column(rows, key):
    return np.array([row[key] for row in rows])


def differences(hull, name, low, high, *keys):
    """The largest of each over some drafts: in per cent if its key ends in %, or else in metres."""
    theirs = [row for row in published(name, "hydrostatics") if low <= row["draft"] <= high]
    table = hullgeom.hydrostatic_table(hull, column(theirs, "draft"))
    ours = [row | {"transverse_inertia": row["bmt"] * row["volume"]} for row in table.to_records()]
    apart = {key: column(ours, key.rstrip("%")) - column(theirs, key.rstrip("%")) for key in keys}
    return [np.nanmax(np.abs(100 * apart[k] / column(theirs, k[:-1]) if "%" in k else apart[k])) for k in keys]


def test_every_section_with_a_figure_has_a_test():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    with_figures = [heading for heading in SECTIONS if re.search(NUMBER, Section(heading).text)]
    assert [heading for heading in with_figures if f'section("{heading}")' not in sources] == []


def test_a_figure_that_is_wrong_or_unchecked_is_noticed():
    with pytest.raises(AssertionError):
        Section("Series 60").row("Block coefficient", 0.8, 0.8011)
    with pytest.raises(AssertionError), section("Series 60") as page:
        page.row("Block coefficient", 0.8, 0.8009)


def test_the_closed_forms_are_held_to_what_is_stated():
    with section("Closed forms") as page:
        page.row("Box", BOX)
        page.row("Cylinder of", CYLINDER_SIDES, -180, 180, CYLINDER)
        page.row("Wigley hull", len(sections_of("wigley")), LOFT)
        page.row("NURBS sphere", EXACT, SPHERE_RADII)


def test_the_limits_that_are_quoted_for_scale():
    with section("Published ships") as page:
        page.says("allows a loading computer", 2, 1, 50, 1, 5)


def test_the_large_tanker_s_hydrostatics(tanker37000):
    keys = ("volume%", "lcb", "kmt", "waterplane_area%", "transverse_inertia%")
    with section("37,000 t tanker against NAPA") as page:
        for low, high in ((0.5, 2.5), (3, 17)):
            page.row(f"{low} to {high}", *differences(tanker37000, "tanker37000", low, high, *keys))


def test_the_small_tanker_s_hydrostatics(tanker1450):
    keys = ("volume%", "lcb", "kb", "waterplane_area%", "lcf", "kml%", "kmt", "wetted_area%")
    theirs = published("tanker1450", "hydrostatics")
    drafts, ours = column(theirs, "draft"), hullgeom.hydrostatic_table(tanker1450, column(theirs, "draft"))

    def within_from(*are_outside):
        return drafts[np.flatnonzero(np.any(are_outside, axis=0))[-1] + 1]

    heights = ((ours.kb, column(theirs, "kb")), (ours.kmt, column(theirs, "kmt")))
    with section("1450 t tanker against TRIBON") as page:
        for low, high in ((0.7, 1.3), (1.5, 2.7), (2.9, 5.1)):
            page.row(f"{low} to {high}", *differences(tanker1450, "tanker1450", low, high, *keys))
        excess = (ours.volume - column(theirs, "volume"))[drafts < 3.9]
        page.says("The table has nothing between", lowest_waterline(), excess.min(), excess.max())
        page.says(
            "That excess puts",
            within_from(np.abs(ours.volume / column(theirs, "volume") - 1) > 0.02),
            within_from(*(np.abs(a - b) > np.minimum(L5_SHARE * b, L5_LENGTH) for a, b in heights)),
        )
        page.says("Above the table's top", sections_of("tanker1450")[0].points[:, 1].max())
        assert "coarse-grid" in warnings_of(tanker1450)


def lowest_waterline():
    heights = np.concatenate([station.points[:, 1] for station in sections_of("tanker1450")])
    return heights[heights > 0].min()


def test_series_60(series60):
    found = hullgeom.hydrostatics(series60, 8)
    with section("Series 60") as page:
        page.row("Block coefficient", 0.8, found.cb)
        page.row("LCB forward of midship", 2.5, 100 * (found.lcb / 130 - 0.5))


def tank_differences(ship, name, is_wanted):
    """For each wanted tank, that of its volume in per cent, and those of its centre."""
    ours, theirs = (
        {row["name"]: row for row in rows}
        for rows in (hullgeom.tank_table(ship).to_records(), published(name, "tanks"))
    )
    rows = [
        [
            100 * (ours[tank]["volume"] / row["volume"] - 1),
            *(ours[tank][k] - row.get(k, np.nan) for k in ("lcg", "tcg", "vcg")),
        ]
        for tank, row in theirs.items()
        if is_wanted(tank, row["volume"])
    ]
    return np.nan_to_num(np.abs(rows))


@pytest.mark.long
def test_the_capacities(ships):
    large, small = ships["tanker37000"], ships["tanker1450"]
    sump = min(row["volume"] for row in published("tanker37000", "tanks"))
    rooms = tank_differences(large, "tanker37000", lambda _, volume: volume > sump)
    cargo = tank_differences(small, "tanker1450", lambda name, _: name.startswith("CARGO"))
    others = tank_differences(small, "tanker1450", lambda name, _: not name.startswith("CARGO"))
    with section("Capacities") as page:
        page.says("The", len(large.spaces))
        page.row("IACS UR L5", 2, 1, 50, 0.5, 5, 1, 5)
        page.row("37,000 t tanker against NAPA", len(rooms), *rooms.max(axis=0))
        page.row("Its sump", sump, tank_differences(large, "tanker37000", lambda _, volume: volume == sump)[0, 0])
        page.row("1450 t tanker against TRIBON, five", *cargo.max(axis=0)[:2])
        page.row("Its other tanks", *np.sort(others[:, 0])[-2:])
        assert len(cargo) == 5


def test_the_small_tanker_s_conditions(ships):
    ship, curves, areas = ships["tanker1450"], published("tanker1450", "gz"), []
    with section("Conditions of the 1450 t tanker") as page:
        floor = next(surface for surface in ship.inner.tables.surfaces if surface.name == "floor").points[-1]
        page.says("The ship file has", floor[1] / floor[0])
        page.says("With the rise of floor", *differences(ship, "tanker1450", 0, 5.1, "volume%", "kmt"))
        page.row("IACS UR L5", 1, 5, 1, 5, 1, 5, 2, 5, 0.0012, 5, 5)
        for theirs in published("tanker1450", "conditions"):
            name = theirs["name"]
            result = hullgeom.intact_stability(ship, condition=name)
            ours = result.to_records()[0] | {key: criterion.actual for key, criterion in by_id(result).items()}
            # Where TRIBON prints no flooding angle, its curve ends before that.
            theirs["flooding_angle"] = np.nan_to_num(theirs["flooding_angle"], nan=58)
            pairs = (
                side[key]
                for key in ("draft_aft", "draft_fwd", "gm", "flooding_angle", "area-0-30")
                for side in (ours, theirs)
            )
            levers = hullgeom.gz_curve(ship, condition=name, heels=column(curves, "heel")).gz
            page.row(f"`{name}`", *pairs, np.abs(levers - column(curves, name)).max())
            if name.startswith("full"):
                areas += [100 * (ours[key] / theirs[key] - 1) for key in ("area-0-30", "area-0-40", "area-30-40")]
        page.says("The areas in full load", min(areas), max(areas))
        lengths = hullgeom.floodable_lengths(ship, condition="full_load_departure", x=np.arange(28.8, 29.7, 0.1)).length
        page.says("The floodable length", lengths.max())


@pytest.mark.long
def test_the_measures(ships):
    small, large = ships["tanker1450"], ships["tanker37000"]
    tonnage, girder = hullgeom.tonnage(small), hullgeom.midship_section(large)
    areas = {row["name"]: row["area"] for row in hullgeom.plate_table(large).to_records()}
    apart = {
        row["name"]: 100 * (areas.get(row["name"], 0) / row["area"] - 1) for row in published("tanker37000", "plates")
    }
    far = {name.removesuffix(".SURF"): share for name, share in apart.items() if abs(share) > 2}
    with section("Measures") as page:
        page.row("1450 t tanker: GT and NT", 1137, 358, tonnage.gt, tonnage.nt)
        page.row("Equipment number", 420.4, hullgeom.equipment(small).number)
        page.row("Freeboard with all", 992, steps(hullgeom.freeboard(small))["corrected"])
        page.row(
            "37,000 t tanker: neutral", 7.215, 135.95, 13.894, girder.neutral_axis, girder.inertia, girder.deck_modulus
        )
        page.says("Of the", len(apart), len(apart) - len(far), 2)
        for start, pattern in (
            ("`HULL0_1`", "HULL(0|AP)"),
            ("`HULL2_3`", "HULL2"),
            ("`ER3D.A1`", "ER3D"),
            ("`DECKSIDE.10`", ""),
        ):
            shares = [abs(far.pop(name)) for name in list(far) if re.match(pattern, name)]
            page.row(start, *sorted({round(min(shares)), round(max(shares))}))


DRAWINGS = {
    "150 m tanker": ("tanker150_sheet.dxf", 9.072, {}),
    "65 m coaster": ("coaster65_sheet.dxf", 3.8, {"units": "mm"}),
    "225 m bulk carrier": ("bulker225_two_body_plans.dxf", 14.11, {"units": "m"}),
    "50 m pontoon": ("pontoon50_body.dxf", 1.985, {"units": "m", "scale": 0.1, "lpp": 50}),
    "6 m rescue boat": ("rescue_boat_sheet.dxf", 0.25, {"units": "mm", "scale": 20.9}),
    "Canoe": ("canoe_body.pdf", 0.1016, {"units": "mm", "scale": 2.963, "lpp": 3.9624}),
}
REFUSED = {
    "222 m bulk carrier": ("bulker222_whole_sections.dxf", {"units": "m", "lpp": 215.17}),
    "Building plan": ("building_plan_no_sections.dxf", {"units": "mm", "lpp": 2.95}),
}


@pytest.mark.skipif("HULLGEOM_DRAWINGS" not in os.environ, reason="The drawings are not part of the project.")
def test_the_drawings_by_others():
    folder = Path(os.environ["HULLGEOM_DRAWINGS"])
    with section("Drawings by others") as page:
        for row, (name, draft, options) in DRAWINGS.items():
            summary = hullgeom.check(hull := hullgeom.load(folder / name, **options))
            page.row(
                row, 100 * summary.explained, 100 * summary.invented, hullgeom.hydrostatics(hull, draft).volume, draft
            )
        for row, (name, options) in REFUSED.items():
            with pytest.raises(hullgeom.InputError):
                hullgeom.load(folder / name, **options)
            page.row(row)
