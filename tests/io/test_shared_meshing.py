import pytest

from hullgeom.converters.child import Child
from hullgeom.converters.packing import pack
from hullgeom.geometry.nurbs.bends import Bends
from hullgeom.geometry.nurbs.tessellation import mesh_in_turn, mesh_patch
from hullgeom.io import shared_meshing
from surfaces import plates, wigley_side

DEVIATIONS = [(4e-3, 2e-3), (1e-3, 1e-3)]


@pytest.fixture(scope="module")
def probes():
    patches = [wigley_side(), *plates(wigley_side(), 9, 5, 1)]
    return [Bends.probing(patch.reversed() if k % 3 else patch) for k, patch in enumerate(patches)]


@pytest.fixture
def meshed_here(monkeypatch):
    """The patches that this process meshes, when it has three cores and waits for every answer."""
    here = []
    answered, answer = Child.has_answered, Child.answer

    def waiting(child, request):
        with monkeypatch.context() as patch:
            patch.setattr(Child, "has_answered", answered)
            answer(child, request)
        return True

    def recording(probe, *deviations):
        here.append(probe)
        return mesh_patch(probe, *deviations)

    monkeypatch.setattr(Child, "has_answered", waiting)
    monkeypatch.setattr(shared_meshing, "mesh_patch", recording)
    monkeypatch.setattr(shared_meshing, "usable_cores", lambda: 3)
    return here


def test_children_make_the_same_meshes_to_the_last_bit(probes, meshed_here):
    with shared_meshing.mesher_for(10_000) as mesher:
        for deviations in DEVIATIONS:
            assert pack(mesher(probes, *deviations)) == pack(mesh_in_turn(probes, *deviations))
    assert len(meshed_here) < len(probes)


def test_the_work_of_a_child_that_crashes_is_done_here(probes, meshed_here, monkeypatch):
    ask = Child.ask
    monkeypatch.setattr(Child, "ask", lambda child, *_: ask(child, "os._exit", (1,)))
    with shared_meshing.mesher_for(10_000) as mesher:
        assert pack(mesher(probes, *DEVIATIONS[0])) == pack(mesh_in_turn(probes, *DEVIATIONS[0]))
    assert meshed_here == probes


@pytest.mark.parametrize(("cores", "count"), [("1", 10_000), ("", 100)])
def test_one_core_or_few_patches_start_no_child(cores, count, monkeypatch):
    monkeypatch.setenv("HULLGEOM_CORES", cores)
    monkeypatch.setattr("subprocess.Popen", None)
    with shared_meshing.mesher_for(count) as mesher:
        assert mesher is mesh_in_turn


def test_no_temporary_folder_is_needed(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    with shared_meshing.mesher_for(10_000) as mesher:
        assert mesher is mesh_in_turn
