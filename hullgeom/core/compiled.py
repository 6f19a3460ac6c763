"""Marks for the functions that numba compiles, and the choice of when to load it.

Loading numba takes longer than most small jobs, and a kernel's first compilation takes seconds. So the marks only make
a list, and numba is loaded when a kernel is first called. Until then every marked function is plain Python, and a small
job can be done without it.
"""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from hullgeom.core.wording import is_in_a_command

Function = TypeVar("Function", bound=Callable[..., Any])

# A process does about so many seconds of work uncompiled, which is about what loading numba would take.
SMALL_JOB = 0.4


class _Compiler:
    """What waits for numba, and how much has been done without it."""

    def __init__(self) -> None:
        self.is_loaded = self.uses_twins = False
        self.listeners: list[Callable[[], None]] = []
        self.waiting: list[tuple[Callable[..., Any], Callable[..., Any], dict[str, Any]]] = []
        self.seconds_without = 0.0
        self.kernels_run_without: set[Callable[..., Any]] = set()
        self._kernels: dict[Callable[..., Any], Callable[..., Any]] = {}
        self._lock = threading.Lock()

    def compiled(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The compiled form of a kernel."""
        if function not in self._kernels:
            from hullgeom.core import jit

            with self._lock:
                if not self.is_loaded:
                    jit.on_compile(self._announce)
                    jit.teach(prefetch, jit.prefetch, {"forceinline": True})
                while self.waiting:
                    jit.teach(*self.waiting.pop())
                self._kernels.setdefault(function, jit.cached_kernel(function))
                self.is_loaded = True
        return self._kernels[function]

    def _announce(self) -> None:
        for tell in self.listeners:
            tell()


_compiler = _Compiler()


def helper(function: Function) -> Function:
    """Mark a function that kernels call, and that is copied into each of them."""
    _compiler.waiting.append((function, function, {"forceinline": True}))
    return function


def summing(function: Function) -> Function:
    """Mark a helper whose additions may be done in any order, which lets a loop take several rows at once.

    Nothing else may be reordered: a vertex must come out on the same side of a plane in each of its triangles.
    """
    _compiler.waiting.append((function, function, {"forceinline": True, "fastmath": {"reassoc"}}))
    return function


def routine(function: Function) -> Function:
    """Mark a function that kernels call, and that is too long to be copied into each of them."""
    _compiler.waiting.append((function, function, {}))
    return function


def routine_for(plain: Function) -> Callable[[Function], Function]:
    """Mark a routine that kernels run in the place of a function of whole arrays. Python still runs that one."""

    def mark(function: Function) -> Function:
        _compiler.waiting.append((plain, function, {}))
        return plain

    return mark


def kernel(function: Function) -> Function:
    """Mark a function that Python calls compiled."""

    @wraps(function)
    def run_compiled(*arguments: Any) -> Any:
        return _compiler.compiled(function)(*arguments)

    return cast(Function, run_compiled)


def with_twin(twin: Callable[..., Any]) -> Callable[[Function], Function]:
    """Mark a function of whole arrays for which a kernel gives the same answer sooner, once it has been compiled.

    That pays only over many hulls, so a process runs the twins only after `use_twins`.
    """

    def mark(plain: Function) -> Function:
        @wraps(plain)
        def run(*arguments: Any) -> Any:
            if not _compiler.uses_twins:
                return plain(*arguments)
            return twin(*[read_only(each) if isinstance(each, np.ndarray) else each for each in arguments])

        return cast(Function, run)

    return mark


def use_twins() -> None:
    """From now on, run the twin of each function that has one."""
    _compiler.uses_twins = True


def read_only(array: Any) -> Any:
    """An array in the one layout for which a kernel is compiled. Each other would be compiled for separately."""
    view = np.ascontiguousarray(array, dtype=np.float64 if array.dtype.kind == "f" else np.int64).view()
    view.setflags(write=False)
    return view


def quickest(marked: Function, seconds: float) -> Function:
    """A kernel, or its uncompiled form if that ends sooner. `seconds` is about how long that form would take.

    A command soon ends, but a program that calls one kernel twice is likely to go on. The two forms agree to rounding.
    """
    if _compiler.is_loaded or _compiler.seconds_without + seconds > SMALL_JOB:
        return marked
    if marked in _compiler.kernels_run_without and not is_in_a_command():
        return marked
    _compiler.seconds_without += seconds
    _compiler.kernels_run_without.add(marked)
    return uncompiled(marked)


def uncompiled(marked: Function) -> Function:
    """A kernel as plain Python. As in the compiled one, a division by zero gives NaN or infinity."""
    return cast(Function, np.errstate(all="ignore")(marked.__wrapped__))  # type: ignore[attr-defined]


def load_compiler() -> None:
    """Load numba now, for a process that has more than a small job ahead. No job runs uncompiled afterwards."""
    _nothing()


@kernel
def _nothing() -> None:
    """A kernel to be loaded first, since numba sets itself up for that one."""


def on_compile(tell: Callable[[], None]) -> None:
    """Have `tell` called whenever a function is not in the cache and must be compiled."""
    _compiler.listeners.append(tell)


def prefetch(table: Any, place: int) -> None:
    """In a kernel, start to fetch an item of a flattened array into the processor's cache."""
