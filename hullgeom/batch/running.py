"""`run_batch`: hand out the jobs that have no answer yet, and gather all into one table."""

import json
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from itertools import groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullgeom.batch.answers import DONE, NO_ANSWER, Answer, answer_of
from hullgeom.batch.batch_options import LOADING, SWEPT
from hullgeom.batch.jobs import Entry, Job, files_of, jobs_of, journal_of, named_files
from hullgeom.batch.journal import Journal, digest_of, key_of, stamps_of
from hullgeom.batch.table import JobTable, writer_of
from hullgeom.batch.workers import LocalWorkers, Task
from hullgeom.core.arguments import positive
from hullgeom.core.cores import usable_cores
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.core.output import PathLike, require_apart
from hullgeom.core.results import Result, given

if TYPE_CHECKING:
    from hullgeom.batch.cluster import Cluster

# So many jobs on one hull go to a worker together, and it loads the hull once.
MOST_IN_A_TASK = 4
MOST_ERRORS_LISTED = 5
LONGEST = 1e6  # Seconds; a longer wait overflows a timer on Windows.


@dataclass(frozen=True, kw_only=True, eq=False)
class BatchTable(Result):
    """The result of `run_batch`: the counts of how the jobs ended, and the rows of all jobs.

    The rows are in the order of the jobs. They are read from the disk when you ask for them, as with `to_records`.
    """

    title = "Batch"

    jobs: int = given("", "Jobs")
    resumed: int = given("", "Done before")
    failed: int = given("", "With a criterion that does not pass")
    errors: int = given("", "With no answer")
    passed: bool = given("", "All are done and pass")
    _table: JobTable = field(repr=False)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each field and each column."""
        return super().units | {key: column.unit for key, column in self._table.columns.items()}

    @property
    def labels(self) -> dict[str, str]:
        """The label of each field. A column has no label."""
        return dict.fromkeys(self._table.columns, "") | super().labels

    def to_records(self) -> list[dict[str, Any]]:
        """One dictionary a row, with None where there is no value."""
        return list(self._table.records())

    def _columns(self) -> dict[str, Any]:
        records = list(self._table.records(flat=True))
        return {key: [record[key] for record in records] for key in self._table.columns}


def run_batch(
    command: str,
    files: Entry | Iterable[Entry] = (),
    *,
    jobs: PathLike | None = None,
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float = 600.0,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> BatchTable:
    """Run a command on many files or variants, and gather the results in one table.

    Each job runs in a worker process. A job that fails gets a row with its error, and does not stop the other jobs.

    Args:
        command: One of check, convert, fit, transform, size, hydrostatics, equilibrium, gz, kn, weights, resistance,
            scantlings, cost, freeboard, stability, damage or subdivision; or several, with commas between them.
        files: Paths, or patterns such as `hulls/*.igs`. An item may also be a dictionary with the key `file`, and with
            options or a `command` for that job alone.
        jobs: A CSV or XLSX table of jobs, with a column `file` and a column for each option.
        output: The table to write: .csv, .jsonl, .xlsx or .parquet. A file beside it lets the batch resume.
        workers: The number of worker processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to run the jobs on a cluster instead.
        timeout: The longest time that one job may take, in seconds.
        progress: A function that is called with the number of finished jobs and the total number.
        **options: The options of the command and of `load`. Lists of `dwt`, `length`, `breadth`, `depth`, `lengthen`,
            `cb` and `lcb` make one job for each combination. `cb` and `lcb` apply at `design_draft`. `write` is a
            pattern, such as `out/{name}-{job}.stl`, that names a file for the hull or the ship of each job.

    Returns:
        The table of results. Its `passed` is true only if every job gave an answer and passed.

    Raises:
        InputError: There are no jobs, or an option or the table of jobs is invalid.
        OutputError: The table cannot be written, or an output would overwrite an input or another output.
    """
    limit, count = min(positive("--timeout", timeout), LONGEST), usable_cores() if workers is None else workers
    if not positive("--workers", count).is_integer() or (scheduler and workers):
        raise InputError(
            "--workers takes a whole number of local processes, and cannot be used together with --scheduler."
        )
    entries: list[Entry] = [files] if isinstance(files, str | os.PathLike | Mapping) else list(files)
    on_the_jobs: list[Finding] = []
    if jobs is not None:
        from hullgeom.batch.listed import listed_jobs

        rows, on_the_jobs = listed_jobs(Path(jobs), command)
        entries += rows
    table, path = (None, None) if output is None else (Path(output), journal_of(Path(output)))
    write = table and writer_of(table)
    listed = jobs_of(command, entries, options, table)
    if table and table.exists():
        inputs = {name for job in listed for name in files_of(job)}
        require_apart(map(Path, [*inputs, *filter(None, [jobs])]), [table])

    with closing(Journal(path)) as journal:
        run = _Progress(listed, journal, limit, progress)
        run.finish(lambda: _workers(int(count), scheduler))
        heads = Counter(run.heads)
        if write:
            write(JobTable(listed, heads, lambda: map(journal.answer, run.keys)))
        findings = _findings(run, heads, journal)

    def answers() -> Iterator[Answer]:
        with closing(Journal(path) if path else journal) as stored:
            yield from map(stored.answer, run.keys)

    errors, done = (sum(n for head, n in heads.items() if json.loads(head)["status"] in s) for s in (NO_ANSWER, DONE))
    return BatchTable(
        name=command,
        findings=(*on_the_jobs, *findings),
        jobs=len(listed),
        resumed=run.resumed,
        failed=len(listed) - done - errors,
        errors=errors,
        passed=done == len(listed),
        _table=JobTable(listed, heads, answers),
    )


def _workers(count: int, scheduler: str | None) -> "LocalWorkers | Cluster":
    if scheduler is None:
        return LocalWorkers(count)
    from hullgeom.batch.cluster import Cluster

    return Cluster(scheduler)


class _Progress:
    """The state of a running batch: the key and the head of each job's answer."""

    def __init__(
        self, jobs: list[Job], journal: Journal, timeout: float, progress: Callable[[int, int], None] | None
    ) -> None:
        self.jobs, self._journal, self._timeout, self._progress = jobs, journal, timeout, progress
        self.keys: list[bytes] = []
        self.heads = [""] * len(jobs)
        self.resumed = self._done = 0

    def finish(self, start: "Callable[[], LocalWorkers | Cluster]") -> None:
        """Run the jobs that have no answer, with twice as many tasks under way as there are workers.

        No worker starts if all is done already.
        """
        running: dict[Future[Any], tuple[list[int], Task]] = {}
        pending = self._pending()
        with ExitStack() as stack:
            if first := next(pending, None):
                numbers, task = first
                pool = stack.enter_context(closing(start()))
                running[pool.submit(task)] = numbers, task
            while running:
                for numbers, task in islice(pending, max(2 * pool.capacity() - len(running), 0)):
                    running[pool.submit(task)] = numbers, task
                # On Windows, Ctrl-C gets through only between waits.
                done = wait(running, 0.5, FIRST_COMPLETED).done
                for future in [future for future in running if future in done]:  # In the order of the jobs.
                    numbers, task = running.pop(future)
                    answers, is_stale = pool.answers(task, future), stamps_of(task.files) != task.stamps
                    for k, answer in zip(numbers, answers, strict=True):
                        answer = _stale(self.jobs[k]) if is_stale else answer
                        self._journal.add(self.keys[k], self.jobs[k], self._timeout, answer)
                        self._note(k, answer.head)
                if not running and (following := next(pending, None)):
                    numbers, task = following
                    running[pool.submit(task)] = numbers, task

    def _note(self, number: int, head: str) -> None:
        self.heads[number], self._done = sys.intern(head), self._done + 1
        if self._progress:
            self._progress(self._done, len(self.jobs))

    def _pending(self) -> Iterator[tuple[list[int], Task]]:
        for _, on_one_file in groupby(range(len(self.jobs)), lambda k: named_files(self.jobs[k])):
            numbers = list(on_one_file)
            stamps = stamps_of(files := files_of(self.jobs[numbers[0]]))
            source = digest_of(files)
            undone = (k for k in numbers if not self._resumes(k, source))
            for _, on_one_hull in groupby(undone, lambda k: self.jobs[k].among((*LOADING, *SWEPT))):
                while chunk := list(islice(on_one_hull, MOST_IN_A_TASK)):
                    yield chunk, Task([self.jobs[k] for k in chunk], files, stamps, source, self._timeout)

    def _resumes(self, number: int, source: str) -> bool:
        self.keys.append(key_of(self.jobs[number], source))
        if head := self._journal.head(self.keys[-1], self.jobs[number], self._timeout):
            self.resumed += 1
            self._note(number, head)
        return bool(head)


def _stale(job: Job) -> Answer:
    """The answer for a job whose files changed during the batch. It is not known which version was read."""
    return answer_of(
        "crashed", error=f"{job.file}, or a file that it names, changed during the batch. Run the batch again."
    )


def _findings(run: _Progress, heads: Counter[str], journal: Journal) -> tuple[Finding, ...]:
    """Warnings of the errors and the warnings in the table, so that they are not overlooked."""
    lost = {head for head in heads if json.loads(head)["status"] in NO_ANSWER}
    first = islice((k for k, head in enumerate(run.heads) if head in lost), MOST_ERRORS_LISTED)
    errors = {k: json.loads(journal.answer(run.keys[k]).body)["error"] for k in first}
    findings = [Finding("job-error", "warning", f"Job {k + 1} has no answer: {error}") for k, error in errors.items()]
    codes = Counter[str]()
    for head, count in heads.items():
        codes.update(dict.fromkeys(json.loads(head)["warnings"], count))
    if codes:
        warned = fold(f"{code} in {counted(count, 'job')}" for code, count in codes.most_common())
        findings.append(
            Finding("job-warning", "warning", f"Some jobs gave warnings: {warned}. Read them in the column findings.")
        )
    return tuple(findings)
