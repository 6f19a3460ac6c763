"""How many of the processor's cores hullgeom uses, and work that is shared among them."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from hullgeom.core.errors import InputError

Job = TypeVar("Job")
Done = TypeVar("Done")

CORES = "HULLGEOM_CORES"
# Jobs are handed out so many at a time, which bounds the memory and the wait after Ctrl-C.
JOBS_AT_ONCE = 128
# Beyond so many threads, they mostly wait for the interpreter.
MOST_THREADS = 4


def usable_cores() -> int:
    """The number of cores that this process may run on, or fewer if the environment says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (text := os.environ.get(CORES, "").strip()):
        return cores
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f'{CORES} is "{text}". Set it to a whole number of cores, such as 1.')
    return min(int(text), cores)


def in_threads(work: Callable[[Job], Done], jobs: Iterable[Job]) -> Iterator[Done]:
    """The results of work done in threads, in the order of the jobs.

    That gains only where the work releases the interpreter, as the kernels and numpy's large operations do.
    """
    waiting = iter(jobs)
    some = list(islice(waiting, JOBS_AT_ONCE))
    if (threads := min(usable_cores(), MOST_THREADS, len(some))) <= 1:
        yield from map(work, chain(some, waiting))
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        while some:
            yield from pool.map(work, some)
            some = list(islice(waiting, JOBS_AT_ONCE))
