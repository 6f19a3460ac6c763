"""Findings as a reader wants them: warnings first, and one entry for those that say the same of several things."""

import re
from collections.abc import Iterable

from hullgeom.core.findings import Finding, apart_from_its_count, fold, warnings_first, with_a_count

MOST_NAMED = 12

_END_OF_A_SENTENCE = re.compile(r"(?<=[.?!]) (?=[A-Z`\[])")
_NAME = re.compile(r'"[^"]*"')


def folded(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with those as one that share a code and end in the same explanation or remedy.

    The shared ending is given once. Of the sentences before it, those that differ in a quoted name, such as that of a
    condition, are given for the first name only, and the others are named. Any other sentences are all kept.
    """
    kinds: dict[tuple[str, str, str], list[Finding]] = {}
    for finding in warnings_first(dict.fromkeys(findings)):
        lead, ending = _lead_and_ending(finding)
        kinds.setdefault((finding.code, finding.severity, ending or lead), []).append(finding)
    return [*map(_as_one, kinds.values())]


def _lead_and_ending(finding: Finding) -> tuple[str, str]:
    lead, *ending = _END_OF_A_SENTENCE.split(apart_from_its_count(finding.message)[0], maxsplit=1)
    return lead, "".join(ending)


def _as_one(kind: list[Finding]) -> Finding:
    first, leads = kind[0], list(dict.fromkeys(_lead_and_ending(finding)[0] for finding in kind))
    names = [" with ".join(_NAME.findall(lead)) for lead in leads]
    if len(leads) > 1 and all(names) and len(set(names)) == len(leads):
        is_identical = len({_NAME.sub("", lead) for lead in leads}) == 1
        likewise = "The same holds" if is_identical else "The same holds, with other figures,"
        leads = [leads[0], f"{likewise} for {fold(names[1:], MOST_NAMED)}."]
    unlisted = sum(apart_from_its_count(finding.message)[1] for finding in kind)
    message = " ".join(filter(None, [*leads, _lead_and_ending(first)[1]]))
    return Finding(first.code, first.severity, with_a_count(message, unlisted))
