"""Findings as a reader wants them: warnings first, and one entry for those that say the same of several things."""

import re
from collections.abc import Iterable

from hullgeom.core.findings import Finding, apart_from_its_count, fold, warnings_first, with_a_count

MOST_NAMED = 12

_END_OF_A_SENTENCE = re.compile(r"(?<=[.?!]) (?=[A-Z`\[])")
_NAME, _FIGURE = re.compile(r'"[^"]*"'), re.compile(r"[-−]?\d[\d.,]*")


def folded(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with those as one that share a code and end in the same explanation or remedy.

    The shared ending is given once. Of the sentences before it, those that differ only in their figures and in a
    quoted name, such as that of a condition, are given for the first name alone. Any other sentences are all kept.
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
    first, alike = kind[0], dict[str, list[str]]()
    for lead in dict.fromkeys(_lead_and_ending(finding)[0] for finding in kind):
        alike.setdefault(_FIGURE.sub("", _NAME.sub('""', lead)), []).append(lead)
    sentences = [sentence for leads in alike.values() for sentence in _named(leads)]
    unlisted = sum(apart_from_its_count(finding.message)[1] for finding in kind)
    message = " ".join(filter(None, [*sentences, _lead_and_ending(first)[1]]))
    return Finding(first.code, first.severity, with_a_count(message, unlisted))


def _named(leads: list[str]) -> list[str]:
    """Of sentences with the same words, the first and one that names the rest; or all, if names do not part them."""
    names = [" with ".join(_NAME.findall(lead)) for lead in leads]
    if len(leads) == 1 or len(set(names)) < len(leads):
        return leads
    figures = "" if len({_NAME.sub("", lead) for lead in leads}) == 1 else ", with other figures,"
    return [leads[0], f"The same holds{figures} for {fold(names[1:], MOST_NAMED)}."]
