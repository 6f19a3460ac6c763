"""The one table of a batch. It is written row by row, so its size does not matter."""

import csv
import json
from collections.abc import Callable, Iterable, Iterator
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from hullgeom.batch.answers import KINDS, Answer
from hullgeom.batch.jobs import Job
from hullgeom.core.errors import OutputError
from hullgeom.core.findings import Finding
from hullgeom.core.output import format_of, printable, replacing
from hullgeom.report.tables import as_text, cell_of

MOST_IN_A_SHEET, MOST_IN_A_CELL = 1_048_575, 32_767
ROWS_IN_A_GROUP = 10_000
ARROW_TYPES = {"number": "float64", "count": "int64", "flag": "bool", "text": "string", None: "float64"}


class BatchColumn(NamedTuple):
    """`kind` is None if it has no values."""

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

    def records(self, text: Callable[[Any], Any] | None = None, number: Any = None) -> Iterator[dict[str, Any]]:
        """Each has every column. With `text`, the findings are one text too, and every text passes through it."""
        for count, (job, answer) in enumerate(zip(self._jobs, self._answers(), strict=True), 1):
            body, head = json.loads(answer.body, parse_float=number), json.loads(answer.head)
            own = {"job": count, "file": job.file, "status": head["status"]}
            own |= {f"job.{key}": cell_of(value) for key, value in job.shown.items()}
            same = (
                dict.fromkeys(self.columns) | own | body["common"] | {key: body[key] for key in ("error", "findings")}
            )
            texts = [key for key in body["keys"] if head["columns"][key][0] == "text"] if text else []
            if text:
                same["findings"] = " | ".join(str(Finding(**each)) for each in body["findings"]) or None
                worded = (key for key, each in same.items() if self.columns[key].kind == "text" and each is not None)
                same |= {key: text(printable(str(same[key]))) for key in worded}
            for row in body["rows"]:
                record = same.copy()
                record.update(zip(body["keys"], row, strict=True))
                for key in texts:
                    record[key] = record[key] and text(record[key])  # type: ignore[misc]
                yield record


def _write_csv(table: JobTable, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(as_text, table.columns))
        writer.writerows(record.values() for record in table.records(as_text, number=str))


def _write_lines(table: JobTable, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(json.dumps(record) + "\n" for record in table.records())


def _write_workbook(table: JobTable, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        made = WriteOnlyCell(sheet, value[:MOST_IN_A_CELL])
        made.data_type = "s"  # Text that begins with = stays text.
        return made

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Batch")
    sheet.freeze_panes = "C2"
    sheet.append([*map(cell, table.columns)])
    for count, record in enumerate(table.records(str)):
        if count == MOST_IN_A_SHEET:
            raise OSError(f"a sheet holds {MOST_IN_A_SHEET} rows at most; write CSV or Parquet")
        sheet.append([*map(cell, record.values())])
    sheet = book.create_sheet("Units")
    for row in (("key", "unit"), *((key, column.unit) for key, column in table.columns.items())):
        sheet.append([*map(cell, row)])
    book.save(path)


def _write_parquet(table: JobTable, path: Path) -> None:
    import pyarrow
    import pyarrow.parquet

    schema = pyarrow.schema(
        pyarrow.field(k, ARROW_TYPES[c.kind], metadata={"unit": c.unit}) for k, c in table.columns.items()
    )
    records = table.records(str)
    with pyarrow.parquet.ParquetWriter(path, schema) as writer:
        while group := list(islice(records, ROWS_IN_A_GROUP)):
            writer.write_table(pyarrow.Table.from_pylist(group, schema))


WRITERS = {".csv": _write_csv, ".jsonl": _write_lines, ".xlsx": _write_workbook, ".parquet": _write_parquet}


def writer_of(path: Path) -> Callable[[JobTable], None]:
    """What writes a table there. Whether that can be done is checked now, before the jobs are run."""
    if (suffix := format_of(path, WRITERS, "a batch")) == ".parquet" and not find_spec("pyarrow"):
        raise OutputError(
            f'{path}: Parquet needs pyarrow. Install hullgeom with its extra, ".[parquet]", or write CSV.'
        )

    def write(table: JobTable) -> None:
        with replacing(path) as partial:
            WRITERS[suffix](table, partial)

    return write
