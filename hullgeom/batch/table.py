"""The one table of a batch. It is written row by row, so its size does not matter."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from importlib.util import find_spec
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from hullgeom.batch.answers import KINDS, Answer
from hullgeom.batch.jobs import Job
from hullgeom.converters.spreadsheet.write_cells import Tab, csv_field, write_csv, write_fields, write_workbook
from hullgeom.core.errors import OutputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import format_of, printable, replacing
from hullgeom.core.wording import worded
from hullgeom.report.tables import cell_of

ROWS_IN_A_GROUP = 10_000
ARROW_TYPES = {"number": "float64", "count": "int64", "flag": "bool", "text": "string", None: "float64"}


class Digits(str):
    """A number that is already written out, and that may begin with a minus sign."""


class BatchColumn(NamedTuple):
    """A column's kind of value, which is None if it has no values, and its unit."""

    kind: str | None
    unit: str = ""


class JobTable:
    """The jobs in their order, each with the rows of its answer."""

    def __init__(self, jobs: list[Job], heads: Iterable[str], answers: Callable[[], Iterator[Answer]]) -> None:
        self._jobs, self._answers, text = jobs, answers, BatchColumn("text")
        self.columns = {"job": BatchColumn("count"), "file": text}
        for key, kind in dict.fromkeys((k, type(cell_of(v))) for job in jobs for k, v in job.shown.items()):
            self._add(f"job.{key}", BatchColumn(KINDS[kind]))
        self.columns["status"] = text
        for head in heads:
            for key, column in json.loads(head)["columns"].items():
                self._add(key, BatchColumn(*column))
        self.columns |= {"error": text, "findings": text}

    def _add(self, key: str, column: BatchColumn) -> None:
        kinds = {column.kind, self.columns.get(key, column).kind} - {None}
        kind = kinds.pop() if len(kinds) == 1 else "number" if kinds <= {"number", "count"} else "text"
        self.columns[key] = column._replace(kind=kind)

    def records(self, *, flat: bool = False) -> Iterator[dict[str, Any]]:
        """The rows, each with the key of every column."""
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows(flat=flat))

    def rows(self, *, flat: bool = False, for_csv: bool = False) -> Iterator[tuple[Any, ...]]:
        """The rows, each with every column. In a `flat` one the findings are one text, and every text is printable.

        `for_csv` makes each value a field. The numbers are then copied as the workers wrote them, which saves reading
        and printing each again.
        """
        decoder = json.JSONDecoder(parse_float=Digits if for_csv else float)
        texts = [key for key, column in self.columns.items() if column.kind == "text"]
        for count, (job, answer) in enumerate(zip(self._jobs, self._answers(), strict=True), 1):
            body, status = decoder.decode(answer.body), _status_in(answer.head)
            findings = [Finding(**finding) for finding in body["findings"]]
            same = dict.fromkeys(self.columns) | {"job": count, "file": job.file, "status": status}
            same |= {f"job.{key}": cell_of(value) for key, value in job.shown.items()} | body["common"]
            same |= {"error": body["error"] and worded(body["error"]), "findings": [*map(vars, findings)]}
            if flat:
                same["findings"] = " | ".join(map(str, findings)) or None
                same |= {key: printable(str(same[key])) for key in texts if same[key] is not None}
            # A column is taken from the row if that has it, and otherwise from what all the job's rows share.
            places = {key: place for place, key in enumerate([*same, *body["keys"]])}
            pick, rows = itemgetter(*map(places.get, self.columns)), body["rows"]
            shared: list[Any] = list(same.values())
            if for_csv:
                shared, rows = _fields_of(shared), map(_fields_of, rows)
            for row in rows:
                yield pick(shared + row)


def _fields_of(values: list[Any]) -> list[str]:
    return [value if type(value) is Digits else csv_field(value) for value in values]


@lru_cache
def _status_in(head: str) -> str:
    return str(json.loads(head)["status"])


def _write_csv(table: JobTable, path: Path) -> None:
    with path.open("wb") as file:
        write_csv(file, [table.columns])
        write_fields(file, table.rows(flat=True, for_csv=True))


def _write_lines(table: JobTable, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(json.dumps(record) + "\n" for record in table.records())


def _write_workbook(table: JobTable, path: Path) -> None:
    rows = chain([list(table.columns)], table.rows(flat=True))
    units = [("key", "unit"), *((key, column.unit) for key, column in table.columns.items())]
    with path.open("wb") as file:
        write_workbook(file, [Tab("Batch", rows, frozen_columns=2), Tab("Units", units)])


def _write_parquet(table: JobTable, path: Path) -> None:
    import pyarrow
    import pyarrow.parquet

    schema = pyarrow.schema(
        pyarrow.field(k, ARROW_TYPES[c.kind], metadata={"unit": c.unit}) for k, c in table.columns.items()
    )
    records = table.records(flat=True)
    with pyarrow.parquet.ParquetWriter(path, schema) as writer:
        while group := list(islice(records, ROWS_IN_A_GROUP)):
            writer.write_table(pyarrow.Table.from_pylist(group, schema))


WRITERS = {".csv": _write_csv, ".jsonl": _write_lines, ".xlsx": _write_workbook, ".parquet": _write_parquet}


def writer_of(path: Path) -> Callable[[JobTable], None]:
    """The function that writes a table there. Whether that can be done is checked now, before the jobs are run."""
    if (suffix := format_of(path, WRITERS, "a batch")) == ".parquet" and not find_spec("pyarrow"):
        raise OutputError(
            f"{path}: Parquet needs pyarrow. "
            'Write CSV instead, or in the clone of hullgeom run: pip install ".[parquet]"'
        )

    def write(table: JobTable) -> None:
        with replacing(path) as partial:
            WRITERS[suffix](table, partial)

    return write
