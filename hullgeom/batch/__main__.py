"""Start a worker of a batch."""

import gc

gc.disable()  # Importing numba makes a million objects that live to the end.

from hullgeom.batch.work import serve  # noqa: E402

serve()
