import gc
import os

import pytest
from hypothesis import HealthCheck, settings

import hullgeom
from hullgeom.core.compiled import load_compiler
from shapes import ROOT, box, load_sample, shared_ship
from vessels import HEAD

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# The libraries make a million objects that live to the end, and each search for garbage walks them all.
gc.set_threshold(200_000)


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """A cache that starts empty, and that the processes of one run share."""
    folder = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(
            "HULLGEOM_CACHE", str((folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "cache")
        )
        yield


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """No test depends on being the first to call a kernel. Those of small jobs ask for the uncompiled ones."""
    load_compiler()


@pytest.fixture(scope="session")
def barge():
    """100 × 20 × 10 m, from x = 0 and z = 0."""
    return box((0, -10, 0), (100, 10, 10))


@pytest.fixture(scope="session")
def series60():
    return load_sample("series60", lpp=130)


@pytest.fixture(scope="session")
def wigley():
    return load_sample("wigley")


@pytest.fixture(scope="session")
def tanker1450():
    return load_sample("tanker1450", guides=True, lpp=64, camber=0.25)


@pytest.fixture(scope="session")
def tanker37000():
    return load_sample("tanker37000", guides=True, lpp=168, camber=0.65)


@pytest.fixture(scope="session")
def ships():
    names = ("tanker1450", "tanker37000", "ferry60")
    return {name: shared_ship(ROOT / "samples" / name / "ship.toml") for name in names}


@pytest.fixture
def barge_stl(barge, tmp_path):
    hullgeom.save(barge, tmp_path / "barge.stl")
    return tmp_path / "barge.stl"


@pytest.fixture
def table(tmp_path):
    """Writes text, bytes or rows (x, y, z[, knuckle]) to a file, and returns its path."""

    def write(content, name="offsets.csv", header="x,y,z,knuckle"):
        if not isinstance(content, str | bytes):
            content = "\n".join([header, *(",".join(map(str, row)) for row in content)]) + "\n"
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def ship_file(barge, tmp_path_factory):
    """Writes a ship file on the barge, or on another `body`, from pieces of TOML, and returns its path."""
    folder = tmp_path_factory.mktemp("ships")
    hullgeom.save(barge, folder / "barge.stl")

    def write(*pieces, top="", hull="", body=None):
        head = HEAD.format(top=top, hull=hull)
        if body is not None:
            hullgeom.save(body, folder / "body.obj")
            head = head.replace("barge.stl", "body.obj")
        (folder / "ship.toml").write_text(head + "\n".join(pieces), encoding="utf-8")
        return folder / "ship.toml"

    return write


@pytest.fixture(scope="session")
def ship(ship_file):
    return lambda *pieces, **more: hullgeom.load_ship(ship_file(*pieces, **more))
