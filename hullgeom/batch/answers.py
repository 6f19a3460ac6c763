"""What comes back from a job, as text that can be stored without being parsed."""

import json
from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

from hullgeom.core.findings import Finding
from hullgeom.report.tables import cell_of

DONE = ("ok", "pass")
NO_ANSWER = ("error", "crashed", "timeout")
KINDS = {float: "number", int: "count", bool: "flag", str: "text"}
_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False)


class Answer(NamedTuple):
    """The answer to a job, as two JSON objects.

    The head has `status`, the codes of the `warnings`, and the kind and the unit of the `columns`.

    The body has `error`, `findings`, the values that are `common` to all rows, and the `rows`.
    """

    head: str
    body: str


def answer_of(
    status: str,
    findings: Iterable[Finding] = (),
    common: dict[str, Any] | None = None,
    rows: list[dict[str, Any]] | None = None,
    units: dict[str, str] | None = None,
    error: str | None = None,
) -> Answer:
    """The answer with this status, its findings and its rows."""
    findings, rows, units = tuple(findings), rows or [{}], units or {}
    common = {key: cell_of(value) for key, value in (common or {}).items()}
    keys = list(dict.fromkeys(chain.from_iterable(rows)))
    values = [[value if type(value) is float else cell_of(value) for value in map(row.get, keys)] for row in rows]
    by_key = dict(zip(keys, zip(*values, strict=True), strict=True)) | {key: (value,) for key, value in common.items()}
    columns = {key: (_kind_of(column), units.get(key, "")) for key, column in by_key.items()}
    warnings = sorted({finding.code for finding in findings if finding.severity == "warning"})
    body = {"error": error, "findings": [*map(vars, findings)], "common": common, "keys": keys, "rows": values}
    head = {"status": status, "warnings": warnings, "columns": columns}
    return Answer(*map(_ENCODER.encode, (head, body)))


def _kind_of(column: Iterable[Any]) -> str | None:
    for value in column:
        if value is not None:
            return KINDS[type(value)]
    return None
