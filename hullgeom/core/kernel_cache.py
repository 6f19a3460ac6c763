"""numba's cache of compiled kernels, made to outlast a damaged file and a full disk."""

import pickle
import zlib
from contextlib import suppress
from typing import Any

from numba.core import serialize
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys


class _Checked(CompileResultCacheImpl):  # type: ignore[misc]
    """The stored form of a kernel, with a checksum.

    Damaged machine code may load, and then crash or give wrong numbers.
    """

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(content), content

    def rebuild(self, context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, content = stored
        if zlib.crc32(content) != checksum:
            raise ValueError("the cached kernel is damaged")
        return super().rebuild(context, pickle.loads(content))


class KernelCache(FunctionCache):  # type: ignore[misc]
    """A cache of kernels that never fails.

    What cannot be loaded is compiled again, and what cannot be saved is compiled in the next run too.
    """

    _impl_class = _Checked

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None.

        numba's own method first imports all that it can compile, SciPy's linear algebra included. A kernel that is
        compiled already needs only the runtime that allocates arrays.
        """
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Save a compiled kernel if that can be done.

        Saving reads the index first, which may be damaged in a folder that cannot be written.
        """
        with suppress(Exception):
            super().save_overload(signature, compiled)
