"""Worker processes. Each does one job at a time, so that a crash or a hang costs only that job."""

import json
import os
import queue
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TextIO

from hullgeom.batch.answers import Answer, answer_of
from hullgeom.batch.jobs import Job
from hullgeom.core.cores import CORES
from hullgeom.core.errors import HullgeomError

READY, COMPILING = "ready", "compiling"
# So many seconds are allowed for a worker to start, and for each calculation to be compiled on its first use.
TO_START = 300.0
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Otherwise glibc returns each large array to the system, and each job has to fetch it again.
KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}


class Task(NamedTuple):
    """Jobs on one hull; the files that they read, with their stamps and one digest; and the seconds for a job."""

    jobs: list[Job]
    files: list[str]
    stamps: list[tuple[int, int]]
    source: str
    timeout: float


class Worker:
    """One worker process. It starts on its first job, and again after it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._is_closed = self._is_late = False
        self._lock, self._lines = threading.Lock(), queue.SimpleQueue[str]()

    def run(self, task: Task, moved: dict[str, str]) -> list[Answer]:
        """Run a task, and return an answer for each job."""
        return [self._answer(job, task, moved) for job in task.jobs]

    def close(self) -> None:
        """End the worker for good, from any thread."""
        with self._lock:
            self._is_closed = True
            if self._process:
                _kill(self._process)
                self._process.wait()

    def _answer(self, job: Job, task: Task, moved: dict[str, str]) -> Answer:
        process = self._process if self._process and self._process.poll() is None else self._started()
        assert process.stdin
        with suppress(OSError, ValueError):
            print(json.dumps((job._replace(shown={}), task.source, moved)), file=process.stdin, flush=True)
        line = self._line(process, task.timeout)
        while line == COMPILING:
            line = self._line(process, task.timeout + TO_START)
        if line:
            return Answer(*line.split("\t"))
        if self._is_late:
            return answer_of("timeout", error=f"{job.file} took more than {task.timeout:g} s. Give a longer --timeout.")
        message = (
            f"The worker that ran {job.file} ended with status {process.returncode}. "
            "If memory ran out, use fewer --workers."
        )
        return answer_of("crashed", error=message)

    def _started(self) -> "subprocess.Popen[str]":
        paths = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
        for _ in range(2):
            with self._lock:
                if self._is_closed:
                    raise HullgeomError("The batch has ended.")
                # In a group of its own, it is spared the terminal's Ctrl-C, and can be killed with its helpers.
                self._process = process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "hullgeom.batch"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=ONE_THREAD | KEEP_MEMORY | os.environ | {"PYTHONPATH": paths, CORES: "1"},
                    encoding="ascii",
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            self._lines = queue.SimpleQueue()
            threading.Thread(target=_pass_on, args=(process.stdout, self._lines), daemon=True).start()
            if self._line(process, TO_START) == READY:
                return process
        raise HullgeomError(
            f"A worker could not start, and ended with status {process.returncode}. "
            "Run one job as a single command to see why."
        )

    def _line(self, process: "subprocess.Popen[str]", seconds: float) -> str:
        """The next whole line; or nothing, if the process ends first or is killed for being late."""
        try:
            line, self._is_late = self._lines.get(timeout=seconds), False
        except queue.Empty:
            line, self._is_late = "", True
        if not line.endswith("\n"):
            _kill(process)
            process.wait()
            assert process.stdin
            with suppress(OSError):
                process.stdin.close()
            return ""
        return line[:-1]


def _pass_on(output: TextIO, lines: "queue.SimpleQueue[str]") -> None:
    """Queue a worker's lines, and an empty one at their end. Only a queue can be waited on with a time limit."""
    with suppress(OSError, ValueError), output:
        for line in output:
            lines.put(line)
    lines.put("")


def _kill(process: "subprocess.Popen[str]") -> None:
    if process.returncode is None:
        with suppress(OSError):
            if sys.platform == "win32":
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()


class LocalWorkers:
    """The worker processes on this machine, with a thread for each."""

    def __init__(self, count: int) -> None:
        self._count, self._threads, self._workers = count, ThreadPoolExecutor(count), dict[int, Worker]()
        self._lock, self._is_closed = threading.Lock(), False

    def capacity(self) -> int:
        """The number of tasks that run at once."""
        return self._count

    def submit(self, task: Task) -> "Future[list[Answer]]":
        """Start a task."""
        return self._threads.submit(self._run, task)

    def answers(self, _: Task, future: "Future[list[Answer]]") -> list[Answer]:
        """The answers of a task that is done."""
        return future.result()

    def close(self) -> None:
        """Stop all work."""
        with self._lock:
            self._is_closed = True
            for worker in self._workers.values():
                worker.close()
        self._threads.shutdown(cancel_futures=True)

    def _run(self, task: Task) -> list[Answer]:
        with self._lock:
            if self._is_closed:
                return []
            worker = self._workers.setdefault(threading.get_ident(), Worker())
        return worker.run(task, {})
