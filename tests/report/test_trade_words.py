"""A reader sees the trade's words, and never a name that is meant for programs."""

import re
from dataclasses import fields

import hullgeom
from hullgeom.cli.terminal import as_text
from hullgeom.core.findings import Finding, without_repeats
from hullgeom.core.results import Result
from hullgeom.report.folding import folded
from hullgeom.report.trade_words import CRITERIA, RULE_SETS, criterion_in_words, heading
from hullgeom.rules.damage.damage_stability import DAMAGE_RULES
from hullgeom.rules.intact.intact_stability import INTACT_RULES
from shapes import ROOT
from vessels import MARPOL, condition, space, table


def test_every_rule_set_and_every_criterion_has_a_name():
    assert set(RULE_SETS) == {*INTACT_RULES, *DAMAGE_RULES, "subdivision"}
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "hullgeom/rules").rglob("*.py"))
    assert set(re.findall(r'Requirement\(\s*"([\w-]+)"', source)) == set(CRITERIA) - {"subdivision"}


def test_no_two_columns_of_a_result_share_a_heading():
    kinds = [kind for name in hullgeom.__all__ if isinstance(kind := getattr(hullgeom, name), type)]
    for kind in (kind for kind in kinds if issubclass(kind, Result)):
        headings = [heading(f.metadata["key"] or f.name) for f in fields(kind) if f.metadata.get("column")]
        assert len(set(headings)) == len(headings), kind


def test_a_shared_id_keeps_its_name_and_an_own_limit_the_one_it_was_given():
    assert criterion_in_words("gm (is2008-general)") == "GM"
    assert criterion_in_words("propeller (aft)") == "propeller (aft)"


def test_the_terminal_has_the_trades_labels_and_json_its_keys(ship):
    hold = space("hold", x=[45, 55]), table("damages", "hold", spaces=["hold"])
    model = ship(MARPOL, *hold, table("openings", "vent", at=[50, 8, 11]), condition(), condition("b", mass=9000))
    results = hullgeom.intact_stability(model), hullgeom.damage_stability(model), hullgeom.limit_kg_table(model, [4, 5])
    results += hullgeom.hydrostatic_table(model, [4, 5]), hullgeom.hydrostatics(model, 5)
    text = "\n".join(re.split("^(note|warning) ", as_text(result), flags=re.M)[0] for result in results)
    assert all(label in text for label in ("LCB", "KMT", "Draft aft", "Downflooding angle", "IS Code 2008 general"))
    assert not re.findall(r"\w+_\w+|is2008-|marpol-|area-\d|angle-of", text)
    assert results[0].to_dict()["rules"] == ["is2008-general"] and "draft_aft" in results[0].to_records()[0]


def test_a_batch_of_one_row_names_each_value(barge_stl):
    text = as_text(hullgeom.run_batch("hydrostatics", [str(barge_stl)], draft=[5], workers=1))
    assert re.search(r"^Displacement +10250.0 +t$", text, re.M) and re.search(r"^KMT +9.1667 +m$", text, re.M)
    assert (heading("job.cb"), heading("openings.my_vent")) == ("Job: CB", "Openings: my_vent")


def messages(*texts, code="c", severity="warning"):
    return [Finding(code, severity, text) for text in texts]


def test_findings_that_differ_in_a_name_are_one_that_names_them_all():
    found = messages(
        *(f'In "{name}" B/d is {ratio}. Test a model.' for name, ratio in zip("abc", (4, 5.5, 6), strict=True))
    )
    [one] = folded(found)
    assert one.message == 'In "a" B/d is 4. The same holds, with other figures, for "b", "c". Test a model.'


def test_findings_with_one_remedy_keep_every_fact():
    [one] = folded(messages("A overlaps B by 1.5 m³. Mend it.", "C overlaps D by 2 m³. Mend it."))
    assert one.message == "A overlaps B by 1.5 m³. C overlaps D by 2 m³. Mend it."


def test_findings_that_say_different_things_of_named_conditions_keep_every_fact():
    [one] = folded(messages('In "a" B/d is 4. Test a model.', 'In "b" the period is 25 s. Test a model.'))
    assert one.message == 'In "a" B/d is 4. In "b" the period is 25 s. Test a model.'


def test_findings_of_another_code_remedy_or_severity_stay_apart_with_the_warnings_first():
    notes = messages("It leaks. Mend it.", severity="note")
    warnings = [*messages("It leaks. Mend it.", "It leaks. Pump.", "Alone."), *messages("It leaks. Pump.", code="d")]
    assert folded([*notes, *warnings, *warnings]) == [*warnings, *notes]


def test_the_count_of_what_was_not_listed_survives_the_folding():
    [one] = folded(without_repeats(messages(*(f'In "{k}" she lolls. Add ballast.' for k in range(7))), 4))
    assert one.message.endswith('holds for "1", "2", "3". Add ballast. (3 more of this kind not listed)')
