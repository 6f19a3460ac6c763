"""A real scheduler and two workers on loopback. They run in an empty folder, where the jobs' paths lead nowhere."""

import shutil
import subprocess
import sys

import distributed
import pytest
from pytest import approx

import hullgeom
from vessels import condition


@pytest.fixture
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elsewhere")

    def start(module, *words):
        words = [*words, "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.{module}", *words, "--scheduler-file", "scheduler.json"]
        return subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    processes = [start("dask_scheduler", "--port", "0")]
    processes += [start("dask_worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with distributed.Client(scheduler_file=folder / "scheduler.json", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client.scheduler.address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.long
def test_files_travel_and_a_lost_worker_costs_nothing(boxes, cluster, ship_file):
    address, workers = cluster
    path = ship_file(condition())
    for name in ("ship.toml", "barge.stl"):
        shutil.copy(path.with_name(name), name)

    def kill_one(done, _):
        if done == 5:
            workers[0].kill()

    jobs = [
        {"file": "box2.stl", "length": range(21, 51)},
        {"file": "ship.toml", "command": "stability"},
        {"file": "box3.stl", "write": "out/{name}.obj"},
        {"file": "ship.toml", "length": 150, "write": "out/longer.toml"},
        "gone.stl",
    ]
    rows = hullgeom.run_batch("check", jobs, scheduler=address, progress=kill_one).to_records()
    assert workers[0].poll() is not None
    assert [row["status"] for row in rows] == ["ok"] * 30 + ["pass", "ok", "ok", "error"]
    assert [row["volume"] for row in rows[:30]] == approx([12 * length for length in range(21, 51)])
    assert hullgeom.load("out/box3.obj").volume == approx(360)
    assert hullgeom.load_ship("out/longer.toml").hull.volume == approx(30_000)
