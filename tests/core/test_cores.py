import threading

import pytest

from hullgeom import InputError
from hullgeom.core.cores import CORES, JOBS_AT_ONCE, in_threads, usable_cores


def test_results_come_in_the_order_of_the_jobs():
    jobs = range(3 * JOBS_AT_ONCE + 1)
    assert list(in_threads(lambda k: k * k, jobs)) == [k * k for k in jobs]


def test_with_one_core_all_work_stays_in_the_calling_thread(monkeypatch):
    monkeypatch.setenv(CORES, "1")
    assert set(in_threads(lambda _: threading.get_ident(), range(9))) == {threading.get_ident()}


def test_the_variable_never_adds_cores(monkeypatch):
    monkeypatch.delenv(CORES, raising=False)
    cores = usable_cores()
    monkeypatch.setenv(CORES, "100000")
    assert usable_cores() == cores


@pytest.mark.parametrize("text", ["0", "-1", "two", "1.5"])
def test_a_number_of_cores_that_is_no_count_is_refused(monkeypatch, text):
    monkeypatch.setenv(CORES, text)
    with pytest.raises(InputError, match=f'HULLGEOM_CORES is "{text}"'):
        usable_cores()
