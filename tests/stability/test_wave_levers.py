import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from manifold3d import CrossSection
from pytest import approx
from scipy.optimize import brentq, fsolve

import hullgeom
from hullgeom.cli.main import app
from hullgeom.geometry.mesh.booleans import centre_of, solid_of
from hullgeom.geometry.provenance import Cap, Provenance, Repairs
from shapes import box_mesh, codes, convex_body, hull_of, message
from vessels import SEA, Raw, condition, space, table

BARGE = {"displacement": 10250, "cog": (50, 0, 6)}
HEELS = [-150, -35, 0, 10, 30, 60, 90, 120, 180]
RIPPLE = {"wave": "hogging", "wave_height": 1e-9}
TANKS = (
    space("wing", x=[10, 45], y=[2, 10], z=[0, 6], density=0.9, net=0.97),
    space("cargo", x=[60, 75], z=[1, 9], density=0.85, cargo=True),
    space("hold", x=[78, 90], y=[-10, 4], permeability=0.8),
)


def wall_sided(heel, draft, kg, amplitude, crest=50):
    """GZ and trim of the barge on a sine wave of its own length, while its deck is dry and its bottom wet.

    Across the heeled barge the local draft is T + s x + a cos(k (x − c)) / cos(heel). BM depends on none of these.
    KB is the mean square of the local draft over 2 T, and the slope s puts B under G.
    """
    heel = np.radians(heel)
    rise, bm, k = amplitude / np.cos(heel), 20**2 / 12 / draft, 2 * np.pi / 100
    first_moment = rise * np.sin(k * (crest - 50)) / k

    def kb(slope):
        return (draft**2 + rise**2 / 2 + slope**2 * 100**2 / 12 + 2 * slope * first_moment) / (2 * draft)

    def ahead(slope):
        b_over_g = (kb(slope) + bm * np.tan(heel) ** 2 / 2 - kg) * np.cos(heel) - bm * np.tan(heel) * np.sin(heel)
        return (slope * 100**2 / 12 + first_moment) / draft + slope * np.cos(heel) * b_over_g

    slope = brentq(ahead, -1, 1, xtol=1e-14)
    return np.sin(heel) * (kb(slope) + bm * (1 + np.tan(heel) ** 2 / 2) - kg), -100 * slope


@pytest.mark.parametrize("wave", ["hogging", "sagging"])
def test_a_box_on_a_sine_wave_follows_the_closed_form(barge, wave):
    heels = np.radians([0, 5, 10, 15])
    found = hullgeom.gz_curve(barge, **BARGE, heels=np.degrees(heels), wave=wave, wave_height=4, wave_shape="sine")
    still = np.sin(heels) * (2.5 + 20**2 / 60 * (1 + np.tan(heels) ** 2 / 2) - 6)
    assert found.still_gz == approx(still, abs=1e-10)
    assert found.gz - still == approx(np.sin(heels) * 2**2 / (4 * 5 * np.cos(heels) ** 2), rel=5e-5, abs=1e-12)
    assert [*found.draft, *found.trim] == approx([5] * 4 + [0] * 4, abs=1e-7)


@settings(max_examples=15)
@given(st.floats(-10, 10), st.floats(0, 100), st.floats(0.1, 2), st.floats(3, 8))
def test_a_box_trims_by_the_closed_form_wherever_the_crest_is(barge, heel, crest, height, kg):
    wave = {"wave_crest": crest, "wave_height": height, "wave_shape": "sine"}
    found = hullgeom.gz_curve(barge, displacement=10250, cog=(50, 0, kg), heels=heel, **wave)
    lever, trim = wall_sided(heel, 5, kg, height / 2, crest)
    assert (found.gz[0], found.draft[0], found.trim[0]) == (approx(lever, abs=1e-6), approx(5), approx(trim, abs=1e-4))


def test_a_held_trim_stays_and_a_free_surface_moment_raises_g(ship):
    weights = Raw('[{ name = "ship", mass = 10250, cog = [50, 0, 6], fsm = 5125 }]')
    loaded = ship(table("conditions", "a", weights=weights))
    found = hullgeom.gz_curve(loaded, heels=10, trim=0, wave_crest=75, wave_height=2, wave_shape="sine")
    assert (found.gz[0], found.trim[0]) == approx((wall_sided(10, 5, 6.5, 1)[0], 0), abs=1e-6)


@pytest.mark.parametrize("trim", [None, 1.5])
def test_a_vanishing_wave_is_still_water_for_a_bare_hull(trim):
    hull = convex_body(3)
    load = {"displacement": 0.4 * SEA * hull.volume, "cog": (47, 0.5, 4), "heels": HEELS, "trim": trim}
    still, found = hullgeom.gz_curve(hull, **load), hullgeom.gz_curve(hull, **load, **RIPPLE)
    assert found.still_gz.tolist() == still.gz.tolist()
    for key in ("gz", "draft", "trim"):
        assert getattr(found, key) == approx(getattr(still, key), abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("method", ["shift", "moment"])
@pytest.mark.parametrize("damage", [None, "hold", "hold+wing"])
@pytest.mark.parametrize("trim", [None, -0.8])
def test_a_vanishing_wave_is_still_water_with_slack_tanks_and_damage(ship, method, damage, trim):
    loaded = ship(*TANKS, condition(mass=6000, cog=(46, 0, 5), fill="wing = 40, cargo = 99", free_surface=method))
    options = {"heels": HEELS, "damage": damage, "trim": trim}
    still, found = hullgeom.gz_curve(loaded, **options), hullgeom.gz_curve(loaded, **options, **RIPPLE)
    assert (found.displacement, found.cog, found.damage) == (still.displacement, still.cog, damage)
    for key in ("gz", "draft", "trim"):
        assert getattr(found, key) == approx(getattr(still, key), abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("wave", ["hogging", "sagging"])
@pytest.mark.parametrize("size", [{}, {"wave_length": 130, "wave_height": 4, "wave_shape": "sine"}])
def test_the_upright_drafts_are_those_of_strength(ship, wave, size):
    loaded = ship(*TANKS, condition(mass=8000, cog=(46, 0, 5), fill="wing = 40, cargo = 60"))
    found = hullgeom.gz_curve(loaded, heels=0, wave=wave, **size)
    bent = hullgeom.strength_curves(loaded, wave=wave, **size)
    assert abs(found.trim[0]) > 0.5
    assert found.draft + np.array([0.5, -0.5]) * found.trim == approx([bent.draft_aft, bent.draft_fwd], abs=1e-5)
    assert (found.wave, found.wave_height, found.wave_length) == (bent.wave, bent.wave_height, bent.wave_length)


def by_booleans(hull, mass, fixed_moment, heel, crest, height, length, flooded=(), tanks=(), is_turned=False):
    """GZ, draft and trim from the hull's intersection with a solid of water, whose top is a circle's rolling point.

    A flooded space is a solid and its permeability; a tank is a solid, its liquid's density and the liquid's mass.
    A wave that `is_turned` keeps its true shape over the horizon as the ship trims.
    """
    turn = np.linspace(-3 * np.pi, 3 * np.pi, 1501)
    x, rise = crest + length * turn / (2 * np.pi) - height / 2 * np.sin(turn), height / 2 * np.cos(turn)
    sin, cos = np.sin(np.radians(heel)), np.cos(np.radians(heel))
    shell = solid_of(hull.vertices, hull.faces)

    def water(x, z):
        profile = CrossSection([[(x[0], -200), (x[-1], -200), *zip(x[::-1], z[::-1], strict=True)]])
        return profile.extrude(400).translate((0, 0, -200)).rotate((90 - heel, 0, 0))

    def liquid(solid, density, held, slope):
        def below(level):
            return solid ^ water(x[[0, -1]], level + slope * (x[[0, -1]] - hull.midship))

        return held * centre_of(below(brentq(lambda level: density * below(level).volume() - held, -40, 40)))

    def balance(level, slope):
        sea = water(x, level + slope * (x - hull.midship) + rise)
        if is_turned:
            profile = (x - crest + 1j * rise) * np.exp(1j * np.arctan(slope))
            sea = water(crest + profile.real, level + slope * (crest - hull.midship) + profile.imag)
        parts = [(shell ^ sea, SEA), *((solid ^ sea, -SEA * share) for solid, share in flooded)]
        buoyancy = sum(density * part.volume() * centre_of(part) for part, density in parts)
        apart = (fixed_moment + sum(liquid(*tank, slope) for tank in tanks) - buoyancy) / mass
        lacking = 1 - sum(density * part.volume() for part, density in parts) / mass
        return lacking, apart @ (1, slope * sin, slope * cos), apart @ (0, cos, -sin)

    level, slope = fsolve(lambda at: balance(at[0], at[1] - 1)[:2], [4 * cos, 1], epsfcn=1e-10) - (0, 1)
    return balance(level, slope)[2], level / cos, -slope * hull.lpp / cos


@pytest.mark.parametrize(("heel", "crest"), [(35, 65), (-55, 30), (70, 110)])
def test_a_curved_hull_at_large_heel_agrees_with_mesh_booleans(series60, heel, crest):
    load = {"displacement": 14000, "cog": (67, 0.2, 6.5)}
    found = hullgeom.gz_curve(series60, **load, heels=heel, wave_crest=crest)
    lever, draft, trim = by_booleans(series60, 14000, 14000 * np.array(load["cog"]), heel, crest, 6.5, 130)
    assert abs(found.gz[0] - found.still_gz[0]) > 0.02
    assert found.gz[0] == approx(lever, abs=2e-5)
    assert (found.draft[0], found.trim[0]) == approx((draft, trim), abs=1e-3)


def test_laying_the_wave_off_along_the_trimmed_ship_changes_the_lever_by_about_a_millimetre(series60):
    cog = np.array([67, 0.2, 6.5])
    found = hullgeom.gz_curve(series60, displacement=14000, cog=cog, heels=35, wave_crest=32.5)
    assert found.trim[0] < -7
    turned = by_booleans(series60, 14000, 14000 * cog, 35, 32.5, 6.5, 130, is_turned=True)
    assert found.gz[0] == approx(turned[0], abs=1.2e-3)


def test_a_damaged_ship_with_a_slack_tank_agrees_with_mesh_booleans(ship):
    loaded = ship(*TANKS, condition(mass=7000, cog=(46, 0, 5), fill="wing = 40"))
    found = hullgeom.gz_curve(loaded, damage="hold", heels=40, wave_crest=70)
    wing, hold = (loaded.spaces[name].inner.solid for name in ("wing", "hold"))
    liquid = 0.4 * 35 * 8 * 6 * 0.9 * 0.97
    lever, draft, trim = by_booleans(
        loaded.hull, 7000 + liquid, 7000 * np.array([46, 0, 5]), 40, 70, 5, 100, [(hold, 0.8)], [(wing, 0.873, liquid)]
    )
    assert found.gz[0] == approx(lever, abs=2e-5)
    assert (found.draft[0], found.trim[0]) == approx((draft, trim), abs=1e-3)


@settings(max_examples=15)
@given(st.integers(0, 99), st.floats(0.1, 0.9), st.floats(-180, 180), st.floats(0, 100), st.floats(20, 200))
def test_the_levers_keep_to_a_mirror_a_move_and_the_next_crest(seed, share, heel, crest, length):
    hull, cog, away = convex_body(seed), np.array([49, 1, 4]), np.array([3000, -200, 50])
    image = hull_of(trimesh.Trimesh(hull.vertices * (1, -1, 1) + away, hull.faces[:, ::-1]))
    both = {"displacement": share * SEA * hull.volume, "wave_length": length}
    found = hullgeom.gz_curve(hull, **both, cog=cog, heels=heel, wave_crest=min(max(crest, hull.ap), hull.fp - 1))
    next_crest = found.wave_crest + length + away[0]
    mirrored = hullgeom.gz_curve(image, **both, cog=cog * (1, -1, 1) + away, heels=-heel, wave_crest=next_crest)
    assert mirrored.gz == approx(-found.gz, abs=1e-6)


@pytest.fixture(scope="module")
def open_barge(tmp_path_factory):
    """A file of the barge without its deck, which then has points only at its four corners."""
    mesh, path = box_mesh((0, -10, 0), (100, 10, 10)), tmp_path_factory.mktemp("open") / "open.stl"
    mesh.update_faces(mesh.face_normals[:, 2] < 0.5)
    mesh.export(path)
    return path


def test_a_crest_wets_an_added_deck_between_its_dry_corners(open_barge):
    hull, wave = hullgeom.load(open_barge), {"wave": "hogging", "wave_height": 4, "wave_shape": "sine"}
    onset = brentq(lambda heel: 10 * np.tan(heel) + 2 / np.cos(heel) - 5, 0, 1)
    assert "cap-immersed" not in codes(hullgeom.gz_curve(hull, **BARGE, heels=[0, 15], **wave))
    found = hullgeom.gz_curve(hull, **BARGE, heels=[0, 20], **wave)
    assert f"from heel {np.degrees(onset):.1f}° on the wave" in message(found, "cap-immersed")
    assert codes(found).count("cap-immersed") == 1
    both = message(hullgeom.gz_curve(hull, **BARGE, heels=[0, 30], **wave), "cap-immersed")
    assert "In still water: The deck that was added is under water in 1 of 2 cases, from heel 26.6°" in both


def test_a_crest_over_an_added_deck_is_pointed_out_in_a_condition_and_in_strength(open_barge):
    weights = [{"name": "ship", "mass": 16400, "cog": [50, 0, 5], "extent": [0, 100]}]
    tables = {"format": 1, "conditions": [{"name": "deep", "weights": weights}]}
    loaded = hullgeom.build_ship(tables, hull=hullgeom.load(open_barge))
    found = hullgeom.gz_curve(loaded, heels=0, wave="hogging")
    assert 'from heel 0° on the wave in "deep"' in message(found, "cap-immersed")
    assert "cap-immersed" in codes(hullgeom.strength_curves(loaded, wave="hogging"))
    assert "cap-immersed" not in codes(hullgeom.strength_curves(loaded, wave="hogging", wave_height=3))


def test_the_first_opening_that_the_wave_reaches_is_named(ship):
    vents = (table("openings", name, at=[x, 10, 10], symmetric=True) for name, x in (("aft", 0), ("middle", 50)))
    found = hullgeom.gz_curve(
        ship(*vents, condition()), heels=[0, 20], wave="hogging", wave_height=4, wave_shape="sine"
    )
    onset = brentq(lambda heel: 10 * np.tan(heel) + 2 / np.cos(heel) - 5, 0, 1)
    assert f'"middle" is under water from heel {np.degrees(onset):.1f}°' in message(found, "wave-opening")


def test_a_crest_that_would_spread_the_flooding_is_a_warning(ship):
    rooms = space("one", x=[45, 55], permeability=1), space("next", x=[55, 65], permeability=1)
    loaded = ship(*rooms, table("openings", "door", at=[55, 0, 7], joins=["one", "next"]), condition())
    crest, trough = (hullgeom.gz_curve(loaded, damage="one", heels=0, wave=wave) for wave in ("hogging", "sagging"))
    assert "still counts next as dry" in message(crest, "wave-opening")
    assert "wave-opening" not in codes(trough)


def test_a_ship_that_sinks_has_no_lever_on_the_wave(ship):
    found = hullgeom.gz_curve(ship(space("hold", x=[10, 90]), condition()), damage="hold", heels=[0, 9], wave="hogging")
    assert np.isnan([found.gz, found.draft, found.trim]).all()
    assert "sinks on the wave" in message(found, "sinks")


def test_a_deck_that_drains_in_still_water_is_pointed_out_under_a_crest(barge):
    floor = Cap("The floor of the well", np.array([[50.0, 0, 6]]), "Give --wells dry.")
    hull = replace(barge, provenance=Provenance(Repairs(floors=(floor,))))
    crest, trough = (hullgeom.gz_curve(hull, **BARGE, heels=[0, 10], wave=wave) for wave in ("hogging", "sagging"))
    assert "The floor of the well is under water on the wave" in message(crest, "well")
    assert codes(trough) == []


def test_the_result_says_which_wave_it_is(ship):
    loaded = ship("[frames]\nspacing = { 0 = 0.5 }\n", condition())
    keys = ("wave", "wave_height", "wave_length", "wave_crest")
    for options, expected in (
        ({"wave": "hogging"}, ["hogging trochoid", 5, 100, 50]),
        ({"wave": "sagging", "wave_length": 80, "wave_shape": "sine"}, ["sagging sine", 4, 80, 10]),
        ({"wave_crest": "#60", "wave_height": 2}, ["trochoid", 2, 100, 30]),
    ):
        found = hullgeom.gz_curve(loaded, heels=0, **options).to_dict()
        assert [found[key] for key in keys] == expected
    assert not set(keys) & set(hullgeom.gz_curve(loaded, heels=0).to_dict())


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"wave_height": 3}, "size of a wave was given, but not its position"),
        ({"wave": "beam"}, "hogging or sagging"),
        ({"wave_shape": "square"}, "trochoid or sine"),
        ({"wave": "hogging", "wave_height": 30}, "breaks"),
        ({"wave": "hogging", "wave_height": 0}, "greater than zero"),
        ({"wave": "hogging", "wave_length": 5}, "too short"),
        ({"wave": "hogging", "exact": True}, "mesh"),
        ({"wave": "sagging", "wave_crest": 20}, "one of the two"),
        ({"wave_crest": 50_000}, "in metres"),
        ({"wave_crest": np.nan}, "finite"),
        ({"wave_crest": "#60"}, "finite"),
    ],
)
def test_a_wave_that_makes_no_sense_is_refused(barge, options, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.gz_curve(barge, **BARGE, **options)


def test_the_command_and_a_batch_take_the_wave(barge_stl):
    words = "--draft 5 --kg 6 --heel 10 --wave-crest 75 --wave-height 2 --wave-shape sine --json"
    [row] = json.loads(CliRunner().invoke(app, ["gz", str(barge_stl), *words.split()]).stdout)["rows"]
    assert row["gz"] == approx(wall_sided(10, 5, 6, 1, 75)[0], abs=1e-6)
    wave = {"wave_crest": 75, "wave_height": 2, "wave_shape": "sine"}
    [job] = hullgeom.run_batch("gz", barge_stl, draft=5, kg=6, heel=10, workers=1, **wave).to_records()
    assert (job["gz"], job["still_gz"], job["wave"]) == (approx(row["gz"]), approx(row["still_gz"]), "sine")


def test_still_water_loads_nothing_of_the_waves(barge_stl):
    program = (
        "import sys, hullgeom; hullgeom.gz_curve(hullgeom.load(sys.argv[1]), displacement=10250, cog=(50, 0, 6), "
        "heels=10); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", program, barge_stl], text=True).split()
    assert "hullgeom.stability.levers" in modules
    assert [name for name in modules if name.startswith(("numba", "hullgeom.geometry.waves", "hullgeom.ship"))] == []
