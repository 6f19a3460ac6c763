"""The samples against their sources, which samples/README.md credits.

The tolerances are those of IACS UR L5, Rev. 4, table 1: 2 % on displacement, the smaller of 1 % and 50 cm on LCB and
LCF, and the smaller of 1 % and 5 cm on VCB and the transverse metacentre. Tighter ones are our own.
"""

import numpy as np
from pytest import approx

import hullgeom
from shapes import ROOT


def beside(hull, name, lightest):
    published = np.genfromtxt(ROOT / "samples" / name / "published_hydrostatics.csv", delimiter=",", names=True)
    published = published[published["draft"] >= lightest]
    return hullgeom.hydrostatic_table(hull, published["draft"]), published


def test_series_60_has_todd_s_block_coefficient_and_centre(series60):
    found = hullgeom.hydrostatics(series60, 8)
    assert found.cb == approx(0.8, abs=0.002)
    assert found.lcb == approx(130 * 0.525, abs=0.13)


def test_the_37000_t_tanker_agrees_with_napa_at_every_draft(tanker37000):
    ours, napa = beside(tanker37000, "tanker37000", 0)
    assert ours.volume == approx(napa["volume"], rel=5e-4)
    assert ours.lcb == approx(napa["lcb"], abs=0.03)
    assert ours.waterplane_area == approx(napa["waterplane_area"], rel=2.5e-3)
    assert ours.bmt * ours.volume == approx(napa["transverse_inertia"], rel=5e-3)


def test_the_37000_t_tanker_has_napa_s_metacentre_where_the_plating_matters_little(tanker37000):
    ours, napa = beside(tanker37000, "tanker37000", 3)
    assert ours.kmt == approx(napa["kmt"], abs=0.05)


def test_the_1450_t_tanker_has_tribon_s_waterplane_at_every_draft(tanker1450):
    ours, tribon = beside(tanker1450, "tanker1450", 0)
    assert ours.waterplane_area == approx(tribon["waterplane_area"], rel=0.01)
    assert ours.lcb == approx(tribon["lcb"], rel=0.01)
    assert ours.lcf == approx(tribon["lcf"], rel=0.01)
    assert ours.wetted_area[:-1] == approx(tribon["wetted_area"][:-1], rel=0.01)


def test_the_1450_t_tanker_is_within_l5_once_the_untabulated_floor_matters_little(tanker1450):
    ours, tribon = beside(tanker1450, "tanker1450", 1.5)
    assert ours.volume == approx(tribon["volume"], rel=0.02)
    ours, tribon = beside(tanker1450, "tanker1450", 2.9)
    assert ours.kb == approx(tribon["kb"], rel=0.01)
    assert ours.kmt == approx(tribon["kmt"], abs=0.05)
