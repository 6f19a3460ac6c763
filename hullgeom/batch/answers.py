"""What comes back from a job, as text that can be stored without being parsed."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from hullgeom.core.findings import Finding

DONE = ("ok", "pass")
NO_ANSWER = ("error", "crashed", "timeout")
KINDS = {float: "number", int: "count", bool: "flag", str: "text"}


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
    """The answer with this status, its findings and its rows. The values must be numbers, flags, texts or None."""
    findings, common, rows, units = tuple(findings), common or {}, rows or [{}], units or {}
    keys = list(dict.fromkeys(key for row in rows for key in row))
    values = [[row.get(key) for key in keys] for row in rows]
    columns = {
        key: (next((KINDS[type(value)] for value in column if value is not None), None), units.get(key, ""))
        for key, column in (*zip(keys, zip(*values, strict=True), strict=True), *((k, [v]) for k, v in common.items()))
    }
    warnings = sorted({finding.code for finding in findings if finding.severity == "warning"})
    body = {"error": error, "findings": [*map(vars, findings)], "common": common, "keys": keys, "rows": values}
    head = {"status": status, "warnings": warnings, "columns": columns}
    return Answer(*(json.dumps(part, separators=(",", ":"), allow_nan=False) for part in (head, body)))
