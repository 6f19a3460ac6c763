"""The same jobs on a Dask cluster. A job's files travel with it, and what it writes comes back."""

import json
import tempfile
import threading
import time
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeAlias

from hullgeom.batch.answers import Answer, answer_of
from hullgeom.batch.workers import Task, Worker
from hullgeom.core.errors import HullgeomError, InputError, OutputError
from hullgeom.core.output import replacing
from hullgeom.core.version import VERSION

# Seconds to reach the scheduler, to wait while it has no worker, and between two counts of its workers.
TO_CONNECT, TO_JOIN, RECOUNT = 15, 120, 2
# A file that is to travel may have so many bytes.
LARGEST = 1_000_000_000

# The answers; and for each output, the contents of the files in its folder by their names.
Returned: TypeAlias = tuple[list[Answer], dict[str, dict[str, bytes]]]

_per_thread = threading.local()


def run_there(task: Task, contents: dict[str, bytes], version: str) -> Returned:
    """Run a task on a Dask worker, and return the answers and the files that were written.

    A process of its own does the jobs.
    """
    if version != VERSION:
        raise HullgeomError(f"it has hullgeom {VERSION}, and this machine has {version}")
    outputs = [job.options["write"] for job in task.jobs if "write" in job.options]
    with tempfile.TemporaryDirectory(prefix="hullgeom-", ignore_cleanup_errors=True) as folder:
        moved = {}
        for k, name in enumerate([*task.files, *outputs]):
            moved[name] = Path(folder, str(k), name.replace("\\", "/").rpartition("/")[2])
            moved[name].parent.mkdir()
            if name in contents:
                moved[name].write_bytes(contents[name])
        answers = (
            vars(_per_thread).setdefault("worker", Worker()).run(task, {name: str(at) for name, at in moved.items()})
        )
        for name, at in moved.items():
            there, here = (json.dumps(str(path))[1:-1] for path in (at, name))
            answers = [answer._replace(body=answer.body.replace(there, here)) for answer in answers]
        # Each output has a folder of its own, where a ship file has its hull beside it.
        return answers, {name: {at.name: at.read_bytes() for at in moved[name].parent.iterdir()} for name in outputs}


class Cluster:
    """The workers of a Dask cluster. Dask runs a task again if its worker is lost."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask. In the clone of hullgeom, run: pip install ".[cluster]"'
            ) from None
        self._address, self._dask, self._threads = address, distributed, 0
        self._counted, self._seen = time.monotonic() - RECOUNT, time.monotonic()
        try:
            self._client: Any = distributed.Client(address, timeout=TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}. Check the address.") from None
        self._executor = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        """The number of tasks that the cluster runs at once. Workers come and go."""
        if (now := time.monotonic()) >= self._counted + RECOUNT:
            try:
                self._counted, self._threads = now, sum(self._client.nthreads().values())
            except Exception as error:  # Dask has no one exception for a lost scheduler.
                raise self._failure(error) from None
            self._seen = now if self._threads else self._seen
        if now > self._seen + TO_JOIN:
            raise self._failure(TimeoutError(f"it has had no worker for {TO_JOIN} s"))
        return max(self._threads, 1)

    def submit(self, task: Task) -> "Future[Returned]":
        """Start a task."""
        contents, refused = {}, Future[Returned]()
        for name in task.files:
            try:
                if Path(name).stat().st_size > LARGEST:
                    raise OSError(0, f"it is over {LARGEST // 10**6} MB, too large to send")
                contents[name] = Path(name).read_bytes()
            except OSError as error:
                message = f"{name} cannot be read: {error.strerror}. Check the path."
                refused.set_result(([answer_of("error", error=message)] * len(task.jobs), {}))
                return refused
        try:
            return self._executor.submit(run_there, task, contents, VERSION)  # type: ignore[no-any-return]
        except Exception as error:
            raise self._failure(error) from None

    def answers(self, task: Task, future: "Future[Returned]") -> list[Answer]:
        """The answers of a task that is done. Its files are written here."""
        try:
            answers, written = future.result()
        except self._dask.KilledWorker:
            return [
                answer_of(
                    "crashed",
                    error=f"Several workers were lost while they ran {job.file}. Run that job alone to see why.",
                )
                for job in task.jobs
            ]
        except (Exception, CancelledError) as error:
            raise self._failure(error) from None
        for k, name in enumerate(job.options.get("write", "") for job in task.jobs):
            try:
                with ExitStack() as stack:
                    for file, content in written.get(name, {}).items():
                        stack.enter_context(replacing(Path(name).with_name(file))).write_bytes(content)
            except OutputError as error:
                answers[k] = answer_of("error", error=str(error))
        return answers

    def close(self) -> None:
        """Leave the cluster, which forgets the tasks."""
        self._client.close()

    def _failure(self, error: BaseException) -> HullgeomError:
        return HullgeomError(
            f"The cluster at {self._address} cannot go on: {str(error) or 'the scheduler was lost'}. "
            "Check that it runs, with the same hullgeom on each worker. "
            "If you gave -o, run the same command again to resume."
        )
