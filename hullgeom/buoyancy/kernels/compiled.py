"""How kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event

from hullgeom.buoyancy.kernels.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Division by zero gives NaN or infinity, which the kernels test for, in place of an exception.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# numba renews a cached kernel only when its own file changes, so after an upgrade it could run a stale copy of a
# helper from another file. A checksum of all of `buoyancy` in the cache's name prevents that.
_CHECKSUM = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py"))))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS))


def shared(function: Function) -> Function:
    """Compile a function for kernels as `helper` does. Python calls it too, and then runs it uncompiled."""
    return cast(Function, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


def summing(function: Function) -> Function:
    """Compile a helper whose additions may be done in any order, which lets a loop take several rows at once.

    Nothing else may be reordered: a vertex must come out on the same side of a plane in each of its triangles.
    """
    options = {"forceinline": True, "no_cpython_wrapper": True, "fastmath": {"reassoc"}}
    return cast(Function, numba.njit(function, **options, **_OPTIONS))


def routine(function: Function) -> Function:
    """Compile a function that only kernels call, and that is too long to be copied into each caller."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it beside the source or else in the user's cache folder."""
    function.__qualname__ += f"_{_CHECKSUM:08x}"
    compiled = numba.njit(function, **_OPTIONS)
    with suppress(RuntimeError):  # No folder can be written to, so each run compiles anew.
        compiled._cache = KernelCache(function)  # numba has no public way to name a cache's class.
    return cast(Function, compiled)


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: object, table: Any, place: Any) -> tuple[Any, Callable[..., None]]:
    """In a kernel, `prefetch(table, place)` starts to fetch an item of a flattened array into the cache."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(start, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        call = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(call, [address, *map(cgutils.int32_t, (0, 3, 1))])  # For reading, kept close, data.

    return numba.void(table, numba.int64), emit


def on_compile(tell: Callable[[], None]) -> None:
    """Have `tell` called whenever a function is not in the cache and must be compiled."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            tell()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
