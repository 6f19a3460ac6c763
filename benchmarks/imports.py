"""Time and memory of reading models, beside plain Open CASCADE. Each figure comes from a fresh process.

python benchmarks/imports.py FILE...
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

PLATES = (100, 400, 1500)
RUNS = 3
IGES, STEP = (".igs", ".iges"), (".stp", ".step")
# Open CASCADE sews at the first share of the diagonal, and meshes to the second.
SEWING, DEFLECTION = 1e-4, 2e-5


def plain(path: Path) -> dict[str, float]:
    """Read, sew and mesh."""
    import OCP

    reader = OCP.IGESControl.IGESControl_Reader() if path.suffix in IGES else OCP.STEPControl.STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    box = OCP.Bnd.Bnd_Box()
    OCP.BRepBndLib.BRepBndLib.Add_s(reader.OneShape(), box)
    size = box.SquareExtent() ** 0.5
    sewing = OCP.BRepBuilderAPI.BRepBuilderAPI_Sewing(SEWING * size)
    sewing.Add(reader.OneShape())
    sewing.Perform()
    OCP.BRepMesh.BRepMesh_IncrementalMesh(sewing.SewedShape(), DEFLECTION * size)
    faces, triangles = OCP.TopExp.TopExp_Explorer(sewing.SewedShape(), OCP.TopAbs.TopAbs_FACE), 0
    while faces.More():
        face = OCP.TopoDS.TopoDS.Face(faces.Current())
        mesh = OCP.BRep.BRep_Tool.Triangulation_s(face, OCP.TopLoc.TopLoc_Location())
        triangles += mesh.NbTriangles() if mesh else 0
        faces.Next()
    return {"triangles": triangles}


def ours(path: Path) -> dict[str, float]:
    """Load. The memory is that of this process and of its largest child together."""
    import hullgeom

    hull = hullgeom.load(path)
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {"triangles": len(hull.faces), "megabytes": peak / 1024}


def exact(path: Path) -> dict[str, float]:
    """The slowest of three waterlines, and the mesh's error at half the depth against its estimate."""
    import hullgeom

    hull = hullgeom.load(path)
    draft, slowest = float(hull.bounds[:, 2].mean()), 0.0
    true, mesh = (hullgeom.hydrostatics(hull, draft, exact=each) for each in (True, False))
    for heel in (0, 20, 60):
        start = time.perf_counter()
        hullgeom.hydrostatics(hull, draft, heel=heel, trim=heel / 3000 * hull.lpp, exact=True)
        slowest = max(slowest, time.perf_counter() - start)
    return {"waterline": slowest, "error": abs(mesh.volume / true.volume - 1), "bound": mesh.volume_error / true.volume}


TASKS: dict[str, Callable[[Path], dict[str, float]]] = {"plain": plain, "ours": ours, "exact": exact}


def measured(task: str, path: Path, **variables: str) -> dict[str, float] | None:
    """A task's figures and its seconds from start to exit, or None if the file was refused."""
    command, start = [sys.executable, __file__, "--task", task, str(path)], time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    seconds = time.perf_counter() - start
    return None if done.returncode else {"seconds": seconds, **json.loads(done.stdout.splitlines()[-1])}


def middle(runs: list[dict[str, float] | None]) -> dict[str, float] | None:
    """The run of the median time, or None if any gave no answer."""
    answered = sorted((run for run in runs if run), key=lambda run: run["seconds"])
    return answered[len(runs) // 2] if len(answered) == len(runs) else None


def row(path: Path) -> str:
    """A line of the table. The two programs take turns, so that a busy spell slows both."""
    loads, plains = [], []
    for _ in range(RUNS):
        loads.append(measured("ours", path, HULLGEOM_CACHE="off"))
        plains.append(measured("plain", path) if path.suffix in IGES + STEP else None)
    measured("ours", path)  # This fills the cache.
    if (load := middle(loads)) is None or (again := measured("ours", path)) is None:
        return f"| `{path.name}` | refused |"
    cells = [
        f"{load['seconds']:.1f}",
        f"{again['seconds']:.1f}",
        f"{load['megabytes']:.0f}",
        f"{load['triangles']:,.0f}",
    ]
    if (peer := middle(plains)) and (true := measured("exact", path)):
        cells += [f"{peer['seconds']:.1f}", f"{peer['triangles']:,.0f}", f"{load['seconds'] / peer['seconds']:.1f}"]
        cells += [f"{true['waterline']:.2f}", f"{true['error']:.1e}", f"{true['bound']:.1e}"]
    return f"| `{path.name}` | {' | '.join(cells)} |"


def main(files: list[str]) -> None:
    """Print a table for the files, and for hulls of more and more plates."""
    from plating import write_plates

    print("| File | Load, s | Again, s | MB | Triangles | Plain, s | Triangles | Ratio | Exact, s | Error | Bound |")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HULLGEOM_CACHE"] = folder
        for path in [*map(Path, files), *(write_plates(Path(folder), count) for count in PLATES)]:
            print(row(path), flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--task"]:
        print("\n" + json.dumps(TASKS[sys.argv[2]](Path(sys.argv[3]))))
    else:
        main(sys.argv[1:])
