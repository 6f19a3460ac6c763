"""The inclining test: a worked case, the wall-sided barge, and a tanker whose readings come from the solver."""

import json
import math
import re
import tomllib

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx
from scipy.optimize import brentq

import hullgeom
from hullgeom.cli.main import app
from hullgeom.ship.loads import load_of
from hullgeom.ship.spaces import Attitude
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.draft_marks import mark_readings
from shapes import ROOT, box, message, warnings_of

# Two weights on each side cross in turn, and come back.
SEQUENCE = [("A", -1), ("B", -1), ("A", 1), ("B", 1), ("C", 1), ("D", 1), ("C", -1), ("D", -1)]
SHARES = np.array([0.5, 1, 0.5, 0, -0.5, -1, -0.5, 0])
LENGTHS = np.array([4.0, 5.0])


def weight(name, mass, *cog):
    return {"name": name, "mass": mass, "cog": cog}


def readings_of(tangents, mass, x, arm, z):
    tangents = np.reshape(tangents, (len(SEQUENCE), -1))
    return {
        "test_weights": [weight(name, mass, x, arm if name in "AB" else -arm, z) for name in "ABCD"],
        "pendulums": [{"name": name, "length": length} for name, length in zip(("aft", "fore"), LENGTHS, strict=True)],
        "movements": [
            {"weights": name, "y": side * arm, "readings": row * LENGTHS}
            for (name, side), row in zip(SEQUENCE, tangents, strict=True)
        ],
    }


def on_the_barge(barge, tangents=0.04 * SHARES, more=(), **keys):
    """10,000 t at a draft of 5 m, with KM 9.1667 m. The greatest moment is 800 t·m, so 0.04 means a GM of 2 m."""
    marks = [{"name": name, "x": x, "side": "both"} for name, x in (("aft", 0), ("mid", 50), ("fore", 100))]
    table = {"density": 1, "drafts": {mark["name"]: [5, 5] for mark in marks}, **readings_of(tangents, 25, 50, 8, 11)}
    return hullgeom.build_ship({"draft_marks": marks, "inclining": table | keys, **dict(more)}, hull=barge)


def test_the_worked_case():
    draft = 6 - math.sqrt(12)  # With a breadth of 12 m, KM is then 6 m.
    length = 2000 / (12 * draft)
    table = {
        "density": 1,
        "freeboards": [{"at": [x, 6, 7], "port": 7 - draft, "starboard": 7 - draft} for x in np.linspace(0, length, 5)],
        "test_weights": [weight("A", 10, length / 2, 3, 8), weight("B", 30, length / 2, -1, 8)],
        "pendulums": [{"name": "only", "length": 4}],
        "movements": [{"weights": "A", "y": -3, "readings": [0.150]}],
        "fill": {"tank": {"mass": 30}},
    }
    breadth = math.sqrt(32)  # 30 t stand 2 m deep in it, and its surface has 40 t·m.
    tank = {"name": "tank", "x": [20, 20 + 15 / breadth], "y": [-breadth / 2, breadth / 2], "z": [0, 4], "density": 1}
    ship = hullgeom.build_ship({"spaces": [tank], "inclining": table}, hull=box((0, -6, 0), (length, 6, 7)))
    found = hullgeom.inclining_test(ship)
    assert (found.displacement, found.kmt, found.gm, found.kg) == approx((2000, 6, 0.800, 5.180))
    assert (found.lightship, found.cog[2]) == approx((1930, 5.1865), abs=5e-5)
    assert not found.passed and "1 movement" in message(found, "inclining-procedure")


def test_a_sound_test_passes_and_accounts_for_every_weight(barge):
    moved = {"name": "boat", "mass": 10, "cog": [20, 0, 10], "to": [30, 5, 14]}
    lists = {"take_off": [weight("crew", 2, 60, 1, 12)], "add": [weight("mast", 7, 80, 0, 20)], "move": [moved]}
    found = hullgeom.inclining_test(on_the_barge(barge, **lists))
    kg = 2.5 + 400 / 60 - 2
    moment = np.array([50, 0, kg]) * 1e4 - [5000, 0, 1100] - [120, 2, 24] + [560, 0, 140] + [100, 50, 40]
    assert (found.gm, found.lightship, *found.cog) == approx((2, 9905, *moment / 9905))
    assert (found.passed, found.agrees, warnings_of(found)) == (True, None, [])
    assert found.residual == approx(0, abs=1e-6) and found.gm_error == approx(0, abs=1e-9)
    assert json.loads(json.dumps(found.to_dict()))["cog"] == approx(found.cog)


def test_readings_count_from_a_pendulum_s_zero_and_two_weights_may_move_at_once(barge):
    pendulums = [{"name": "aft", "length": 4, "zero": 0.5}, {"name": "fore", "length": 5}]
    movements = [{"weights": ["A", "B"], "y": -8, "readings": [0.66, 0.2]}]
    assert hullgeom.inclining_test(on_the_barge(barge, pendulums=pendulums, movements=movements)).gm == approx(2)


def test_an_initial_heel_gives_the_tcg_and_a_warning(barge):
    drafts, bm = {name: [4.8, 5.2] for name in ("aft", "mid", "fore")}, 400 / 60
    levers = 0.02 * (2 + bm * 0.02**2 / 2) + 0.08 * SHARES  # The barge is wall-sided, and has a GM of 2 m upright.
    tangents = [brentq(lambda t, m=m: t * (2 + bm * t**2 / 2) - m, -1, 1, xtol=1e-14) - 0.02 for m in levers]
    found = hullgeom.inclining_test(on_the_barge(barge, tangents, drafts=drafts, method="hull"))
    assert (found.kg, found.account[0].tcg) == approx((2.5 + bm - 2, -levers[-1]), abs=1e-6)
    assert "1.15° of heel at the start" in message(found, "inclining-heel") and found.passed


def test_g_is_plumb_over_b_on_a_trimmed_waterplane(barge):
    found = hullgeom.inclining_test(on_the_barge(barge, drafts={"aft": [6, 6], "mid": [5, 5], "fore": [4, 4]}))
    lcb, kb = 50 - 100 * 2 / 60, 2.5 + 4 / 120
    assert found.kmt == approx(kb + 400 / 60)
    assert found.account[0].lcg == approx(lcb + (found.kg - kb) * 2 / 100)


def test_the_hull_method_undoes_the_wall_sided_term_which_flatters_gm(barge):
    gm, bm = 1.15, 400 / 60
    tangents = [brentq(lambda t, m=m: t * (gm + bm * t**2 / 2) - m, -1, 1, xtol=1e-14) for m in 0.08 * SHARES]
    by_line, by_hull = (hullgeom.inclining_test(on_the_barge(barge, tangents, method=m)) for m in ("line", "hull"))
    assert by_line.gm > gm + 0.01 and warnings_of(by_line) == ["inclining-form"]
    assert (by_hull.gm, by_hull.kg, by_line.kg_by_hull) == approx((gm, 2.5 + bm - gm, 2.5 + bm - gm), abs=1e-6)
    assert by_hull.residual == approx(0, abs=1e-3) and warnings_of(by_hull) == []


def simulated(ship, fill, others, mass=4.0, density=1.012):
    """The table of a test on a ship with its own lightship, as the solver floats it."""
    table, positions = readings_of(SHARES, mass, 30, 5, 6), []
    places = {item["name"]: item for item in table["test_weights"]}
    for name, side in [("A", 1), *SEQUENCE]:
        places[name] = weight(name, mass, 30, 5 * side, 6)
        loaded = ship.with_condition("test", weights=[*places.values(), *others], fill=fill, density=density)
        afloat = Afloat(loaded, load_of(loaded, "test"))
        positions.append(afloat.at(brentq(lambda heel, afloat=afloat: afloat.at(heel).lever, -8, 8, xtol=1e-10)))
    tangents = [math.tan(position.heel) - math.tan(positions[0].heel) for position in positions[1:]]
    drafts = {mark.name: mark.reading for mark in mark_readings(ship, positions[0])}
    table = readings_of(tangents, mass, 30, 5, 6) | {"density": density, "drafts": drafts}
    return table | {"fill": fill, "take_off": others}, positions[0]


def inclined(ship, table):
    return hullgeom.inclining_test(hullgeom.build_ship(ship.to_dict() | {"inclining": table}))


@pytest.fixture(scope="module")
def trial(ships):
    fill = {"FOREPEAK": 100, "CARGO TANK 4": 30, "WING TK 3 PORT": 10, "WING TK 3 STBD": 14}
    return ships["tanker1450"], *simulated(ships["tanker1450"], fill, [weight("gear", 3, 12, -2, 9)], mass=7.0)


def lightship_of(ship):
    masses, centres = zip(*((w.mass, w.cog) for w in ship.inner.tables.lightship.weights), strict=True)
    return sum(masses), np.average(centres, axis=0, weights=masses)


def test_the_lightship_of_a_trimmed_and_heeled_tanker_with_slack_tanks_is_recovered(trial):
    ship, table, _ = trial
    (mass, cog), by_line, by_hull = (
        lightship_of(ship),
        inclined(ship, table),
        inclined(ship, table | {"method": "hull"}),
    )
    assert by_line.trim > 0.01 * ship.hull.lpp and by_line.initial_heel > 0.1 and by_line.free_surface_correction > 0.3
    assert (by_line.lightship, by_hull.lightship) == approx((mass, mass), rel=1e-7)
    assert by_hull.cog == approx(cog, abs=1e-5) and by_line.cog == approx(cog, abs=0.002)
    assert by_hull.passed and by_hull.agrees and by_line.passed


def test_freeboards_and_soundings_at_the_test_s_trim_give_the_same(trial):
    ship, table, start = trial
    up, tank = Attitude(start.heel, start.pitch).up, ship.spaces["CARGO TANK 4"].inner
    freeboards = [
        {"at": [x, 5, 5.3], "port": up @ (x, 5, 5.3) - start.height, "starboard": up @ (x, -5, 5.3) - start.height}
        for x in (5, 18, 32, 44, 55)
    ]
    sounding = (tank.height_at(0.3, Attitude(start.heel, start.pitch)) - tank.pipe[0] @ up) / up[2]
    fill = table["fill"] | {"CARGO TANK 4": {"sounding": sounding}}
    found = inclined(ship, table | {"drafts": {}, "freeboards": freeboards, "fill": fill, "method": "hull"})
    assert found.lightship == approx(lightship_of(ship)[0], rel=1e-6) and found.passed
    assert found.cog == approx(lightship_of(ship)[1], abs=1e-4)


def one_reading_off(by):
    tangents = np.column_stack([0.04 * SHARES] * 2)
    tangents[2, 1] += by
    return tangents


@pytest.mark.parametrize(
    ("tangents", "code", "words"),
    [
        (0.015 * SHARES, "inclining-heel", "0.86° to port"),
        (0.075 * SHARES, "inclining-heel", "4.29° to starboard"),
        (0.04 * SHARES + 0.0012 * SHARES**2, "inclining-bent", "departs from a straight line by"),
        (0.04 * SHARES - 0.003 * SHARES**3, "inclining-bent", "departs from a straight line by"),
        (one_reading_off(0.0015), "inclining-scatter", 'After movement 3, the pendulum "fore"'),
        (np.outer(SHARES, [0.04, 0.041]), "inclining-pendulums", '"fore" shows 2.5 % more heel than "aft"'),
        (np.outer(SHARES, [0.04, -0.04]), "inclining-sign", '"fore"'),
        (-0.04 * SHARES, "inclining-sign", '"aft"'),
    ],
)
def test_a_bad_plot_is_named_and_does_not_pass(barge, tangents, code, words):
    found = hullgeom.inclining_test(on_the_barge(barge, tangents))
    assert set(warnings_of(found)) - {"inclining-form"} == {code} and words in message(found, code)
    assert not found.passed and found.gm > 0


def test_readings_within_a_millimetre_pass_and_the_standard_error_is_of_their_size(barge):
    noise = np.random.default_rng(1).uniform(-1e-3, 1e-3, (30, len(SHARES), 2)) / LENGTHS
    tests = [hullgeom.inclining_test(on_the_barge(barge, 0.04 * SHARES[:, None] + errors)) for errors in noise]
    assert all(test.passed for test in tests)
    assert 0.7 < np.mean([test.gm_error for test in tests]) / np.std([test.gm for test in tests]) < 2


def test_too_few_movements_pendulums_or_drafts_do_not_pass(barge):
    whole = readings_of(0.04 * SHARES, 25, 50, 8, 11)
    assert hullgeom.inclining_test(on_the_barge(barge, movements=whole["movements"][:7])).passed
    alone = [movement | {"readings": movement["readings"][:1]} for movement in whole["movements"]]
    for keys, words in (
        ({"movements": whole["movements"][:6]}, "6 movements"),
        ({"movements": alone, "pendulums": whole["pendulums"][:1]}, "one pendulum"),
        ({"drafts": {"aft": [5, 5], "fore": [5, 5]}}, "too few readings"),
        ({"drafts": {"aft port": 5, "mid port": 5, "fore port": 5}}, "too few readings"),
    ):
        found = hullgeom.inclining_test(on_the_barge(barge, **keys))
        assert not found.passed and words in message(found, "inclining-procedure")
    assert hullgeom.inclining_test(on_the_barge(barge, 0.015 * SHARES, least_heel=0.8)).passed


def test_a_hog_is_allowed_for_and_a_misread_draft_does_not_pass(barge):
    hogged = hullgeom.inclining_test(on_the_barge(barge, drafts={"aft": [5, 5], "mid": [4.91, 4.91], "fore": [5, 5]}))
    assert hogged.displacement == approx(2000 * 4.94) and warnings_of(hogged) == ["hog"] and hogged.passed
    misread = hullgeom.inclining_test(on_the_barge(barge, drafts={"aft": [5, 5.1], "mid": [5, 5], "fore": [5, 5]}))
    assert "waterline-misfit" in warnings_of(misread) and not misread.passed


@pytest.mark.parametrize(
    ("mass", "lcg", "kg", "agrees"),
    [
        (1.015, 0.49, 1.009, True),
        (1.016, 0, 1, False),
        (0.984, 0, 1, False),
        (1, -0.51, 1, False),
        (1, 0, 1.011, False),
    ],
)
def test_the_lightship_of_the_file_is_held_to_the_limits_of_solas(barge, mass, lcg, kg, agrees):
    vcg = ((2.5 + 400 / 60 - 2) * 1e4 - 1100) / 9900
    listed = {"lightship": {"weights": [weight("all", 9900 / mass, 50 - lcg, 0, vcg / kg)]}}
    found = hullgeom.inclining_test(on_the_barge(barge, more=listed))
    assert found.mass_limit == approx(2 - 50 / 110) and (found.agrees, found.passed) == (agrees, agrees)
    assert (found.mass_deviation, found.lcg_deviation) == approx((100 * (mass - 1), lcg), abs=1e-9)
    assert "mass = 9900" in message(found, "lightship-differs") and bool(warnings_of(found)) != agrees


@pytest.mark.parametrize(("tcg", "agrees"), [(0.09, True), (-0.11, False)])
def test_a_lightship_that_lies_to_one_side_of_the_test_s_does_not_agree(barge, tcg, agrees):
    vcg = ((2.5 + 400 / 60 - 2) * 1e4 - 1100) / 9900
    listed = {"lightship": {"weights": [weight("all", 9900, 50, tcg, vcg)]}}
    found = hullgeom.inclining_test(on_the_barge(barge, more=listed))
    assert (found.tcg_deviation, found.agrees) == (approx(-100 * tcg / 20), agrees)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"density": None}, r"inclining.density: this key is needed"),
        ({"drafts": None}, r"inclining.drafts: this key is needed"),
        ({"pendulums": None}, r"inclining.pendulums: this key is needed"),
        ({"drafts": {"stem": 5}}, r"inclining.drafts.stem: there is no draft mark"),
        ({"movements": [{"weights": "E", "y": 0, "readings": [0, 0]}]}, r'weights: there is no test weight "E"'),
        ({"movements": [{"weights": "A", "y": 8, "readings": [0, 0]}]}, "no movement shifts a weight"),
        ({"movements": [{"weights": "A", "y": -8, "readings": [0.1]}]}, "1 reading for 2 pendulums"),
        ({"movements": [{"weights": "A", "y": -8, "readings": [80, 100]}]}, "in metres"),
        (
            {"movements": [{"weights": "A", "y": -8, "readings": [0.1, 0]}]},
            r'\["fore"\]: the readings of this pendulum do not follow',
        ),
        ({"test_weights": [weight("A", 1, 0, 0, 0)] * 2}, "is already used"),
        ({"take_off": [weight("crew", -2, 0, 0, 0)]}, "negative"),
        ({"take_off": [weight("crew", 20_000, 0, 0, 0)]}, "to take off come to"),
        ({"fill": {"tnak": 50}}, 'Did you mean "tank"'),
        ({"fill": {"tank": 50}}, r"fill.tank.density: this key is needed"),
        ({"fill": {"tank": {"volume": 9000, "density": 1}}}, "Reduce the mass or the volume"),
        ({"fill": {"tank": {"sounding": 11, "density": 1}}}, "has a sounding depth of"),
        ({"fill": {"tank": {"percent": 5, "free_surface": "maximum"}}}, "actual free surfaces"),
        ({"freeboards": [{"at": [0, 10, 10]}]}, "no reading"),
    ],
)
def test_bad_input_names_its_key(barge, keys, words):
    with pytest.raises(hullgeom.InputError, match=words):
        hullgeom.inclining_test(on_the_barge(barge, more={"spaces": [{"name": "tank", "x": [0, 10]}]}, **keys))


def test_a_ship_without_readings_is_told_so(ship):
    with pytest.raises(hullgeom.InputError, match=r"under \[inclining\]"):
        hullgeom.inclining_test(ship())


def test_the_example_of_the_manual_passes_with_the_figures_that_it_states(tmp_path):
    page = (ROOT / "docs/how-to/inclining-test.md").read_text(encoding="utf-8")
    [example] = [text for text in re.findall(r"```toml\n(.*?)```", page, re.S) if "inclining" in tomllib.loads(text)]
    hullgeom.copy_samples(tmp_path)
    with (file := tmp_path / "tanker1450/ship.toml").open("a", encoding="utf-8") as text:
        text.write(f"\n{example}")
    run = CliRunner().invoke(app, ["inclining", str(file), "--json", "--plot", str(tmp_path / "plot.png")])
    found = json.loads(run.stdout)
    assert run.exit_code == 0 and (tmp_path / "plot.png").exists()
    for figure in (f"{found['gm']:.3f} m", f"{found['lightship']:.1f} t", f"{found['cog'][2]:.3f} m"):
        assert figure in page
