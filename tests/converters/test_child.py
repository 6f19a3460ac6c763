import pytest

import hullgeom
from hullgeom.converters.child import call

FAILURE = hullgeom.InputError("a.igs cannot be read ({cause}).")


@pytest.mark.parametrize(
    ("function", "arguments", "said"),
    [
        ("os._exit", (139,), "crashed with status 139"),
        ("sys.exit", (1,), "does not follow"),
        ("math.sqrt", (-1,), "ValueError"),
    ],
)
def test_a_library_that_crashes_or_exits_gives_our_error(function, arguments, said):
    with pytest.raises(hullgeom.InputError, match=f"a.igs cannot be read .*{said}"):
        call(function, arguments, FAILURE, {})


def test_a_library_that_hangs_is_stopped(monkeypatch):
    monkeypatch.setenv("HULLGEOM_TIME_LIMIT", "1")
    with pytest.raises(hullgeom.InputError, match="more than 1 s"):
        call("time.sleep", (600,), FAILURE, {})
