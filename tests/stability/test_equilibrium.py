"""A bare hull at rest, against the closed forms of a box."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.transform import Rotation

import hullgeom
from hullgeom import EquilibriumError, equilibrium
from hullgeom.cli.main import app

WEIGHT = 1.025 * 9.81  # kN/m³
KM, BM = 2.5 + 20 / 3, 20 / 3


def test_an_upright_box_has_the_stiffness_of_its_waterplane(barge):
    afloat = equilibrium(barge, displacement=10_250, cog=(50, 0, 6))
    gml = 2.5 + 100**2 / 60 - 6
    assert (afloat.draft, afloat.trim, afloat.heel, afloat.gm, afloat.gml) == approx((5, 0, 0, KM - 6, gml))
    assert afloat.stiffness == approx(WEIGHT * np.diag([0, 0, 2000, 1e4 * (KM - 6), 1e4 * gml, 0]), abs=1e-6)
    assert not afloat.findings


@pytest.mark.parametrize("tcg", [-1.0, -0.2, 1e-7, 0.6])
def test_the_heel_follows_the_wall_sided_formula(barge, tcg):
    afloat = equilibrium(barge, displacement=10_250, cog=(50, tcg, 6))
    slope = np.tan(np.radians(afloat.heel))
    assert slope * (KM - 6 + BM / 2 * slope**2) == approx(-tcg, rel=1e-7, abs=1e-11)
    assert afloat.draft == approx(5) and afloat.gm_upright == approx(KM - 6)


def test_the_trim_follows_the_wall_sided_formula(barge):
    afloat, bml = equilibrium(barge, displacement=10_250, cog=(47, 0, 6)), 100**2 / 60
    slope = afloat.trim / 100
    assert slope * (2.5 + bml - 6 + bml / 2 * slope**2) == approx(3)
    assert (afloat.draft_aft, afloat.draft_fwd) == approx((5 + afloat.trim / 2, 5 - afloat.trim / 2))


@pytest.mark.parametrize("gm", [-1e-6, -0.01, -0.3])
def test_an_unstable_box_lolls_with_a_warning(barge, gm):
    afloat = equilibrium(barge, displacement=10_250, cog=(50, 0, KM - gm))
    angle = np.arctan(np.sqrt(-2 * gm / BM))
    assert afloat.heel == approx(np.degrees(angle), rel=1e-5) and afloat.gm == approx(-2 * gm / np.cos(angle), rel=1e-4)
    assert [finding.code for finding in afloat.findings] == ["loll"]


def test_a_box_with_no_gm_stays_upright(barge):
    assert equilibrium(barge, displacement=10_250, cog=(50, 0, KM)).heel == approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("displacement", "cog", "words"),
    [
        (10_250, (50, 0, 14), "capsizes"),
        (10_250, (50, 4, 6), "capsizes"),
        (30_000, (50, 0, 6), "cannot float"),
        (20_500, (50, 0, 4), "wholly immersed"),
        (10_250, (500, 0, 6), "stands on end"),
    ],
)
def test_a_load_with_no_rest_is_refused(barge, displacement, cog, words):
    with pytest.raises(EquilibriumError, match=words):
        equilibrium(barge, displacement=displacement, cog=cog)


def forces(afloat, motion):
    """The force and the moment about G after a motion, from the hydrostatics of the moved hull."""
    up = np.array([afloat.trim / afloat.hull.lpp, np.tan(np.radians(afloat.heel)), 1])
    up /= np.linalg.norm(up)
    ahead = np.array([1, 0, 0]) - up[0] * up
    ahead /= np.linalg.norm(ahead)
    level = np.array([ahead, np.cross(up, ahead), up])
    vertices = Rotation.from_rotvec(motion[3:]).apply((afloat.hull.vertices - afloat.cog) @ level.T) + motion[:3]
    moved = hullgeom.Hull(name="moved", vertices=vertices, faces=afloat.hull.faces, ap=-1, fp=1)
    wet = hullgeom.hydrostatics(moved, up @ np.subtract((afloat.hull.midship, 0, afloat.draft), afloat.cog))
    buoyancy = np.array([0, 0, WEIGHT * wet.volume])
    moment = np.cross(np.subtract((wet.lcb, wet.tcb, wet.kb), motion[:3]), buoyancy)
    return np.concatenate([buoyancy - (0, 0, 9.81 * afloat.displacement), moment])


@given(st.floats(4000, 15_000), st.floats(44, 56), st.floats(-0.5, 0.5), st.floats(2, 6))
def test_the_forces_balance_and_the_stiffness_is_their_slope(barge, displacement, x, y, z):
    afloat = equilibrium(barge, displacement=displacement, cog=(x, y, z))
    assert forces(afloat, np.zeros(6)) == approx(0, abs=1e-7 * displacement * 100)
    slopes = np.transpose([(forces(afloat, -step) - forces(afloat, step)) / 2e-6 for step in 1e-6 * np.eye(6)])
    assert afloat.stiffness == approx(slopes, rel=1e-4, abs=1e-7 * slopes.max())


def test_a_deck_that_was_added_is_pointed_out_when_it_is_wet(wigley):
    whole = wigley.volume * 1.025
    assert "cap-immersed" in {
        f.code for f in equilibrium(wigley, displacement=0.9 * whole, cog=(wigley.midship, 0.8, 3)).findings
    }


def test_the_command_and_a_batch_give_the_same_position(barge_stl, tmp_path):
    words = ["equilibrium", str(barge_stl), "--displacement", "10250", "--cog", "49,-0.2,6"]
    answer = json.loads(CliRunner().invoke(app, [*words, "--json", "--plot", str(tmp_path / "p.png")]).stdout)
    (row,) = hullgeom.run_batch("equilibrium", barge_stl, displacement=10_250, cog="49,-0.2,6", workers=1).to_records()
    assert np.shape(answer["stiffness"]) == (6, 6) and answer["heel"] == row["heel"] > 3
    assert "Heave" in CliRunner().invoke(app, words).stdout and (tmp_path / "p.png").stat().st_size
