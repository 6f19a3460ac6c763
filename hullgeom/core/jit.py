"""The use of numba. Importing this module loads it."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, event

from hullgeom.core.kernel_cache import KernelCache

# Division by zero gives NaN or infinity, which the kernels test for, in place of an exception.
OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# The packages whose functions and constants a kernel in another file may use.
WITH_HELPERS = ("buoyancy", "core", "geometry/mesh")


def teach(called: Callable[..., Any], function: Callable[..., Any], options: dict[str, Any]) -> None:
    """Have kernels run `function`, compiled with some more options, where they call `called`."""
    numba.extending.overload(called, jit_options=OPTIONS | options, strict=False)(lambda *_: function)


def cached_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that compiles on its first call, and is cached beside its source or in the user's cache folder."""
    function.__qualname__ = f"{function.__name__}_{_checksum():08x}"
    compiled = numba.njit(function, **OPTIONS)
    with suppress(RuntimeError):  # No folder can be written to, so each run compiles anew.
        compiled._cache = KernelCache(function)  # numba has no public way to name a cache's class.
    return compiled  # type: ignore[no-any-return]


@cache
def _checksum() -> int:
    """A checksum of the sources, for the name of each cached kernel.

    numba renews a kernel only when its own file changes, so after an upgrade it could run a stale copy of a helper from
    another file.
    """
    root = Path(__file__).parents[1]
    sources = sorted(path for package in WITH_HELPERS for path in (root / package).rglob("*.py"))
    return zlib.crc32(b"".join(path.read_bytes() for path in sources))


def on_compile(tell: Callable[[], None]) -> None:
    """Have `tell` called whenever a function must be compiled."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            tell()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: object, table: Any, place: Any) -> tuple[Any, Callable[..., None]]:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(start, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        call = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(call, [address, *map(cgutils.int32_t, (0, 3, 1))])  # For reading, kept close, data.

    return numba.void(table, numba.int64), emit


def prefetch(table: Any, place: int) -> None:
    """What a kernel runs for `compiled.prefetch`."""
    _prefetch(table, place)
