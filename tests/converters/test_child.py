import subprocess

import pytest

import hullgeom
from hullgeom.converters.child import Child, call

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


@pytest.fixture
def processes(monkeypatch):
    """The processes that the test starts."""
    started, start = [], subprocess.Popen

    def recording(*arguments, **keywords):
        started.append(start(*arguments, **keywords))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recording)
    return started


def test_one_child_answers_several_requests_and_outlives_a_failed_one():
    with Child(FAILURE) as child:
        first, bad, last = (child.ask("math.sqrt", (value,)) for value in (4, -1, 9))
        assert (child.answer(last), child.has_answered(first), child.answer(first)) == (3, True, 2)
        with pytest.raises(hullgeom.InputError, match="ValueError"):
            child.answer(bad)


def test_a_request_to_a_child_that_has_crashed_gives_our_error(processes):
    with Child(FAILURE) as child:
        child.ask("os._exit", (3,))
        processes[0].wait()
        with pytest.raises(hullgeom.InputError, match="crashed with status 3"):
            child.answer(child.ask("math.sqrt", (4,)))


def test_a_library_that_asks_a_question_gets_no_answer():
    with pytest.raises(hullgeom.InputError, match="EOFError"):
        call("builtins.input", (), FAILURE, {})


def test_ctrl_c_leaves_no_process_and_no_folder(processes, monkeypatch, tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("time.sleep", interrupt)
    with pytest.raises(KeyboardInterrupt):
        call("time.sleep", (600,), FAILURE, {"model": b""})
    assert (processes[0].returncode is None, list(tmp_path.iterdir())) == (False, [])


def test_a_module_that_cannot_be_imported_ahead_fails_with_its_request():
    with Child(FAILURE, "no_such_library") as child, pytest.raises(hullgeom.InputError, match="ModuleNotFoundError"):
        child.answer(child.ask("no_such_library.read", ()))
