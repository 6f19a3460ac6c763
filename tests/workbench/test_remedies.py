import numpy as np
import pytest
from pytest import approx

from hullgeom.core.findings import Finding, near, points_in
from hullgeom.geometry.provenance import FaceOrigin
from hullgeom.workbench.finding_places import place_of
from hullgeom.workbench.open_file import FileKind, OpenFile, Whereabouts, read
from hullgeom.workbench.remedies import remedies_in
from shapes import box_mesh, codes
from vessels import space


def opened_file(path):
    return read(OpenFile(where=Whereabouts(str(path), is_the_users=True)))


@pytest.mark.parametrize(
    ("message", "changes", "controls"),
    [
        ("If so, give --forward=-x --origin=-100,0,0.", [{"forward": "-x", "origin": [-100, 0, 0]}], []),
        ("Give --wells wet; else --wells dry.", [{"wells": "wet"}, {"wells": "dry"}], []),
        ("Give --units: it is 1 m with --units mm, 25 m with --units in.", [{"units": "mm"}, {"units": "in"}], []),
        ("Give --units in the file, or --lpp. --no-bulwarks keeps it.", [{"bulwarks": False}], ["units", "lpp"]),
        ('The layer "--units mm" has --draft 5, and --up y is given already.', [], []),
    ],
)
def test_the_flags_of_a_message_are_its_remedies(message, changes, controls):
    remedies = remedies_in(message, {"up": "y"})
    assert (list(remedies.changes.values()), remedies.controls) == (changes, controls)


def test_the_remedy_for_a_hull_on_its_side_sets_it_upright(wigley, tmp_path):
    mesh = wigley.to_trimesh()
    mesh.vertices = mesh.vertices[:, [0, 2, 1]] * (1, 1, -1)
    mesh.export(tmp_path / "a.ply")
    opened = opened_file(tmp_path / "a.ply")
    (change,) = remedies_in(opened.findings[0].message, opened.options).changes.values()
    assert read(opened.with_options(change)).model.bounds == approx(wigley.bounds, abs=1e-3)


def test_a_file_that_gives_no_hull_still_offers_its_layers(tmp_path):
    (tmp_path / "a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 1\no fin\nf 1 2 3\no flag\nf 3 2 1\n")
    opened = opened_file(tmp_path / "a.obj")
    assert (opened.model, opened.kind, opened.layers["skip_layers"]) == (None, FileKind.MODEL, ("fin", "flag"))


def test_a_point_reads_back_from_a_message():
    points = [(-1.5, 0, 2e-5), (1.2345e7, -3, 4)]
    assert points_in(f"between {near(points[0])} and {near(points[1])}, (1, 2) or (a, b, c).") == points


def test_the_place_of_a_missing_deck_is_the_deck_that_was_added(tmp_path):
    mesh = box_mesh((0, -10, 0), (100, 10, 10))
    mesh.update_faces(mesh.face_normals[:, 2] < 0.5)
    mesh.export(tmp_path / "a.stl")
    hull = opened_file(tmp_path / "a.stl").model
    (capped,) = (finding for finding in hull.findings if finding.code == "capped")
    assert place_of(capped, hull).faces == (FaceOrigin.DECK,)
    assert place_of(Finding("units", "note", "At x = 5."), hull).is_the_whole_hull
    assert np.concatenate(place_of(Finding("knuckle", "note", "At x = 5."), hull).lines)[:, 0] == approx(5)


def test_the_place_of_an_overlap_is_its_spaces_and_no_others_of_a_like_name(ship_file):
    spaces = space("tank 1", x=[0, 30]), space("tank 10", x=[50, 70]), space("tank 11", x=[60, 80])
    opened = opened_file(ship_file(*spaces))
    assert "overlap" in codes(opened.summary)
    (overlap,) = (finding for finding in opened.findings if finding.code == "overlap")
    assert place_of(overlap, opened.model).spaces == ("tank 10", "tank 11")
