"""The chapters on damage stability and on the subdivision index."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from hullgeom.core.findings import counted
from hullgeom.core.output import printable
from hullgeom.report import formatting
from hullgeom.report.booklet.document import Part, Subheading
from hullgeom.report.booklet.parts import DECIMALS, cautions, legend, listing, picture
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.index_tables import index_blocks, zones_in_words
from hullgeom.report.trade_words import rules_in_words
from hullgeom.rules.criterion import NOT_APPLIED
from hullgeom.rules.damage.damage_stability import DamageTable
from hullgeom.rules.probabilistic.attained_index import SubdivisionIndex, mean_survivals
from hullgeom.rules.probabilistic.three_drafts import OUTSIDE_THE_INDEX


def damage_pages(table: DamageTable) -> Iterator[Part]:
    """The worst case, the list of the damages, and each condition's cases."""
    records, passed = table.to_records(), table.status.count("pass")
    yield (
        f"The damaged ship is floated by the method of lost buoyancy, and checked under "
        f"{rules_in_words(table.rules) or 'no rule'}. Of {counted(len(records), 'case')}, {passed} "
        f"{'passes' if passed == 1 else 'pass'}."
    )
    if table.ship.damages:
        yield "These are the damages that the ship file names. The rules' extents may give others."
    yield from cautions((finding for finding in table.findings if finding.code == NOT_APPLIED), table.ship)
    yield from formatting.verdict(records[table.worst_row], "The worst case, ")
    yield picture(table)
    numbers = {name: k for k, name in enumerate(dict.fromkeys(table.damage), 1)}
    yield Subheading("The damages", is_listed=False)
    flooded = [printable(", ".join(names)) for names in dict(zip(table.damage, table.spaces, strict=True)).values()]
    names = [GridColumn(("Name",), [*map(formatting.word, numbers)], True)] if table.ship.damages else []
    yield Grid(
        [
            GridColumn(("No.",), [*map(str, numbers.values())]),
            *names,
            GridColumn(("Flooded spaces",), flooded, True),
        ]
    )
    keys = ["draft_aft", "draft_fwd", "heel", "gm", "margin_line", "criterion", "reserve"]
    if any(table.flooding_through):
        yield "If flooding goes on through an opening or a duct, the stage before that is checked too."
        keys = ["stage", "flooding_through", *keys]
        records = [row | {"flooding_through": ", ".join(row["flooding_through"])} for row in records]
    yield legend(table, keys)
    for name, rows in groupby(records, lambda row: row["condition"]):
        yield Subheading(printable(name), is_listed=False)
        shown = [
            {"no.": numbers[row["damage"]], **{key: row[key] for key in keys}}
            | {"status": "sinks" if row["sinks"] else "capsizes" if row["capsizes"] else row["status"]}
            for row in rows
        ]
        yield formatting.table(shown, table.units | {"no.": ""}, DECIMALS)


def index_pages(index: SubdivisionIndex) -> Iterator[Part]:
    """The indices and their criteria, the triangle of zones, and what each group of zones adds."""
    yield (
        "By SOLAS II-1 part B-1, as amended for 2020. The index holds for a GM on or above the straight lines between "
        "those of the three drafts."
    )
    shown = (NOT_APPLIED, OUTSIDE_THE_INDEX, "not-covered")
    yield from (printable(finding.message) for finding in index.findings if finding.code in shown)
    yield listing(index, {k: v for k, v in formatting.plain_particulars(index).items() if k != "zone_limits"})
    yield from index_blocks(index.particulars())
    yield picture(index, 7)
    yield Subheading("The zones", is_listed=False)
    zones = [{"zone": k, "aft": aft, "fore": fore} for k, (aft, fore) in enumerate(pairwise(index.zone_limits), 1)]
    yield formatting.table(zones, {"zone": "", "aft": "m", "fore": "m"}, DECIMALS)
    yield Subheading("The groups of zones", is_listed=False)
    yield (
        "p is the probability that a damage opens just this group of zones. s is the probability of surviving it at "
        "each of the three drafts, as the mean over both sides and over the penetrations and heights of the damage."
    )
    chances = dict(zip(index.zones, index.p, strict=True))
    mean_s = {draft.condition: mean_survivals(index, draft.condition) for draft in index.drafts}
    yield Grid(
        [
            GridColumn(("Zones",), [*map(zones_in_words, chances)], True),
            GridColumn(("p",), [f"{p:.5f}" for p in chances.values()]),
            *(
                GridColumn((f"s, {draft.condition}",), [f"{mean_s[draft.condition][group]:.3f}" for group in chances])
                for draft in index.drafts
            ),
        ],
        1,
    )
