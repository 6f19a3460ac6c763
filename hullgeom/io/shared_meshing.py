"""Mesh many patches on several cores.

A patch's mesh depends on nothing but that patch, so it is the same whoever makes it. This process works through the
patches from the first, and children from the last. It never waits for them, so one that is slow or fails does no harm.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

from hullgeom.converters.child import Child, ChildRequest
from hullgeom.core.cores import usable_cores
from hullgeom.core.errors import GeometryError, HullgeomError
from hullgeom.geometry.nurbs.bends import Bends
from hullgeom.geometry.nurbs.grids import SurfaceMesh
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.nurbs.patch_meshes import Meshed
from hullgeom.geometry.nurbs.tessellation import Mesher, mesh_in_turn, mesh_patch

# While a child starts, about so many patches are meshed without it.
PATCHES_TO_A_CHILD = 300
# More would mostly wait for this process to hand out their work.
MOST_CHILDREN = 3
# A request holds so many patches, and a child has so many requests, so that it never waits for the next.
IN_A_REQUEST, REQUESTS_AHEAD = 12, 3


@contextmanager
def mesher_for(count: int) -> Iterator[Mesher]:
    """A function that meshes patches, with as many children as so many patches are worth."""
    children = []
    with ExitStack() as ending:
        with suppress(HullgeomError):
            for _ in range(min(usable_cores() - 1, count // PATCHES_TO_A_CHILD, MOST_CHILDREN)):
                children.append(ending.enter_context(Child(GeometryError("{cause}"), __name__, "scipy.interpolate")))
        yield partial(_mesh_together, children) if children else mesh_in_turn


def meshes_of(patches: Sequence[Patch], deviation: float, at_the_rim: float) -> list[Meshed]:
    """What a child is asked for."""
    return mesh_in_turn([Bends.probing(patch) for patch in patches], deviation, at_the_rim)


def _mesh_together(children: list[Child], probes: Sequence[Bends], deviation: float, at_the_rim: float) -> list[Meshed]:
    meshes: dict[int, Meshed] = {}
    asked: dict[Child, deque[tuple[range, ChildRequest]]] = {child: deque() for child in children}
    handed_out_from = len(probes)
    for number, probe in enumerate(probes):
        for child, requests in list(asked.items()):
            try:
                while requests and child.has_answered(requests[0][1]):
                    some, request = requests.popleft()
                    for k, (mesh, rims) in zip(some, child.answer(request), strict=True):
                        meshes[k] = Meshed(SurfaceMesh(*mesh), rims)
                while len(requests) < REQUESTS_AHEAD and handed_out_from - IN_A_REQUEST > number:
                    some = range(handed_out_from - IN_A_REQUEST, handed_out_from)
                    arguments = ([probes[k].patch for k in some], deviation, at_the_rim)
                    requests.append((some, child.ask(f"{__name__}.meshes_of", arguments)))
                    handed_out_from = some.start
            except HullgeomError:
                del asked[child]
        if number not in meshes:
            meshes[number] = mesh_patch(probe, deviation, at_the_rim)
    return [meshes[number] for number in range(len(probes))]
