"""Scantlings of box-shaped tankers, whose sections can be worked by hand."""

import json
import math

import numpy as np
import pytest
import trimesh
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from hullgeom.ship.profiles import profile_of
from shapes import box, box_mesh, codes, hull_of, message, prism, warnings_of

INF = math.inf
LOADS = {"roll": 25, "accelerations": [3, 4, 0], "deck_pressure": 60}
PLATES = dict.fromkeys(("bottom", "side", "deck", "inner bottom", "inner side", "centre girder"), 20)


def tanker(length=200, breadth=32, depth=16, *, hull=None, wing=2, floor=2, tables=None, **keys):
    """A box with five cargo tanks inside a double hull."""
    ends = np.linspace(0.1 * length, 0.9 * length, 6)
    inside = {"y": [wing - breadth / 2, breadth / 2 - wing], "z": [floor, INF], "cargo": True, "density": 0.8}
    ship = {
        "name": "box",
        "summer_draft": 0.6 * depth,
        "spaces": [{"name": f"tank {k}", "x": ends[k : k + 2], **inside} for k in range(5)],
        "scantlings": {"spacing": 800, "span": 4, "length": length, **(LOADS if length > 100 else {}), **keys},
    }
    hull = hull or box((0, -breadth / 2, 0), (length, breadth / 2, depth))
    return hullgeom.build_ship(ship | (tables or {}), hull=hull)


def with_tanks(*others, **keys):
    """The tables of a ship with one long cargo tank, and other spaces."""
    tank = {"name": "tank", "x": [60, 140], "y": [-14, 14], "z": [2, INF], "cargo": True, "density": 0.8}
    return {"spaces": [tank | keys, *others]}


def mirrored(port):
    """A prism of 200 m, from the corners of its port side."""
    ring = port + [(-y, z) for y, z in reversed(port)]
    return prism([(0, ring), (200, ring)])


def members(thicknesses=PLATES, profile="T 500x150x12x25"):
    return [
        {"name": name, "thickness": thickness, "profile": None if name == "centre girder" else profile}
        for name, thickness in thicknesses.items()
    ]


def rows(result):
    return {row["name"]: row for row in result.to_records()}


def values(result):
    return {step.step: step.value for step in result.steps}


def adopted(result):
    """A proposal as the entries of a ship file."""
    return [{"name": s.member, "thickness": s.thickness, "profile": s.profile} for s in result.strakes]


def plated(**changes):
    """The box's plates, with the side in two strakes."""
    plates = {
        "bottom": {"on": {"z": 0}},
        "lower side": {"on": "hull", "z": [0, 8], "strict": True, "x": [1, 199]},
        "upper side": {"on": "hull", "z": [8, 16], "strict": True, "x": [1, 199]},
        "deck": {"on": {"z": 16}},
        "tank top": {"on": {"z": 2}, "y": [-14, 14]},
        "wing": {"on": {"y": 14}, "z": [2, INF], "twin": True},
        "girder": {"on": {"y": 0}, "z": [0, 2]},
    }
    keys = {
        name: {"thickness": 24} | plate | (changes.get(name.replace(" ", "_")) or {}) for name, plate in plates.items()
    }
    kept = [
        {"name": name, **plate} for name, plate in keys.items() if changes.get(name.replace(" ", "_"), {}) is not None
    ]
    return tanker(tables={"plates": kept}, members=members(dict.fromkeys(PLATES)))


def test_a_box_has_the_section_of_its_closed_form():
    result = hullgeom.scantlings(tanker(members=members(profile="FB 400x20")))
    t, bar = 0.02, 0.4 * 0.02
    # Each part is its area, the z of its centre and its own second moment.
    parts = [(32 * t, 0, 0), (32 * t, 16, 0), (28 * t, 2, 0), (2 * t, 1, t * 2**3 / 12)]
    parts += [(2 * 16 * t, 8, 2 * t * 16**3 / 12), (2 * 14 * t, 9, 2 * t * 14**3 / 12)]
    # The bays: 16 m twice in the bottom; 2, 28 and 2 m in the deck; 14 m twice in the inner bottom.
    parts += [(38 * bar, 0.2, 0), (38 * bar, 15.8, 0), (34 * bar, 1.8, 0)]
    parts += [(2 * bar, z, 0) for z in (*np.linspace(0, 16, 21)[1:-1], *np.linspace(2, 16, 19)[1:-1])]
    area, z, own = np.transpose(parts)
    axis = area @ z / area.sum()
    inertia = area @ (z - axis) ** 2 + own.sum()
    found = rows(result)
    assert (result.neutral_axis, found["inertia"]["actual"]) == approx((axis, inertia))
    assert (found["deck modulus"]["actual"], found["keel modulus"]["actual"]) == approx(
        (inertia / (16 - axis), inertia / axis)
    )
    assert result.longitudinal_mass == approx(7.85 * area.sum())
    assert found["deck buckling"]["required"] == approx(-result.design_sagging_moment * (16 - axis) / inertia / 1000)
    assert found["bottom buckling"]["required"] == approx(result.design_hogging_moment * axis / inertia / 1000)


def test_the_steel_of_webs_and_bulkheads_is_measured():
    across = [{"name": n, "thickness": t} for n, t in (("floors", 12), ("webs", 10), ("transverse bulkheads", 15))]
    result = hullgeom.scantlings(tanker(members=members() + across))
    frame, bulkhead = 7.85 * (32 * 2 * 0.012 + 4 * 14 * 0.010), 7.85 * 28 * 14 * 0.015
    assert result.mass_per_metre - result.longitudinal_mass == approx(frame / 4 + bulkhead / 32)


def test_the_head_and_the_density_are_the_tanks():
    step = values(hullgeom.scantlings(tanker(floor=3)))
    assert step["inner bottom.pressure"] == approx(0.8 * (9.81 + 5) * 13)
    heavy = [{"name": "acid", "weights": [{"name": "w", "mass": 9000, "cog": [100, 0, 8]}]}]
    heavy[0]["fill"] = {"tank 2": {"percent": 50, "density": 1.5}}
    step = values(hullgeom.scantlings(tanker(floor=3, tables={"conditions": heavy})))
    assert step["inner bottom.pressure"] == approx(1.5 * (9.81 + 5) * 13)


@pytest.mark.parametrize("radius", [1.0, 2.5])
def test_the_radius_of_the_bilge_is_measured(radius):
    angles = np.linspace(0, np.pi / 2, 25)
    port = [(16 - radius + radius * np.sin(a), radius - radius * np.cos(a)) for a in angles] + [(16, 16)]
    result = hullgeom.scantlings(tanker(hull=mirrored(port)))
    assert values(result)["bilge.radius"] == approx(radius, rel=1e-3)
    assert "bilge" not in rows(hullgeom.scantlings(tanker()))


def test_the_span_comes_from_the_frames():
    frames = {"frames": {"spacing": {0: 0.6, 50: 0.8, 200: 0.6}}}
    assert values(hullgeom.scantlings(tanker(tables=frames, span=None, web_frames=4)))["span"] == approx(3.2)
    with pytest.raises(hullgeom.InputError, match=r"web_frames.*0\.8 m apart"):
        hullgeom.scantlings(tanker(tables=frames, span=None))
    with pytest.raises(hullgeom.InputError, match="the web frames would be 32 m apart"):
        hullgeom.scantlings(tanker(tables=frames, span=None, web_frames=40))


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    length=st.floats(61, 90) | st.floats(150, 300),
    slenderness=st.floats(10, 15),
    spacing=st.floats(550, 950),
    yield_stress=st.sampled_from([235, 315, 355]),
)
def test_a_proposal_passes_when_it_is_adopted(length, slenderness, spacing, yield_stress):
    size = {"length": length, "breadth": length / 6, "depth": length / slenderness, "wing": 1.2, "floor": 1.2}
    keys = size | {"spacing": spacing, "yield_stress": yield_stress, "span": 3}
    proposal = hullgeom.scantlings(tanker(**keys))
    assert proposal.proposed
    assert proposal.passed
    assert (proposal.actual >= proposal.required).all()
    built = hullgeom.scantlings(tanker(**keys, members=adopted(proposal)))
    assert (built.proposed, built.passed) == (False, True)
    assert built.actual == approx(proposal.actual)


def test_a_shallow_ship_gets_a_deck_and_a_bottom_just_thick_enough_for_its_modulus():
    keys = {"length": 280, "breadth": 40, "depth": 17, "spacing": 600}
    proposal = rows(result := hullgeom.scantlings(tanker(**keys)))
    assert proposal["deck"]["actual"] > proposal["deck"]["required"] + 5
    assert proposal["bottom"]["actual"] > proposal["bottom"]["required"] + 5
    thinner = [e | {"thickness": e["thickness"] - 1} if e["name"] == "deck" else e for e in adopted(result)]
    assert rows(hullgeom.scantlings(tanker(**keys, members=thinner)))["deck modulus"]["status"] == "fail"


def test_a_girder_that_no_plate_can_save_fails():
    result = hullgeom.scantlings(tanker(300, 40, 7, floor=1))
    assert (result.passed, rows(result)["inertia"]["status"]) == (False, "fail")


def test_the_ships_own_plates_are_checked_strake_by_strake():
    assert hullgeom.scantlings(plated()).passed
    result = hullgeom.scantlings(plated(lower_side={"thickness": 9}))
    side = rows(result)["side"]
    assert (side["actual"], side["status"], side["detail"], result.passed) == (9, "fail", "lower side", False)
    strakes = [(s.plate, s.bottom, s.top, s.status) for s in result.strakes if s.member == "side"]
    assert strakes == [
        ("lower side", approx(0, abs=1e-3), approx(8, abs=1e-3), "fail"),
        ("upper side", approx(8, abs=1e-3), approx(14.2), "pass"),
    ]


@pytest.mark.parametrize(
    ("changes", "member"),
    [
        ({"wing": {"twin": False}}, "inner side"),
        ({"girder": None}, "centre girder"),
        ({"deck": {"y": [-9, INF]}}, "deck"),
    ],
)
def test_a_missing_plate_does_not_pass(changes, member):
    result = hullgeom.scantlings(plated(**changes))
    assert not result.passed
    assert rows(result)[member]["status"] == rows(result)["deck modulus"]["status"] == "not-evaluated"
    assert member in message(result, "proposed")


def test_a_plate_of_aluminium_does_not_pass():
    result = hullgeom.scantlings(plated(deck={"density": 2.7}))
    assert not result.passed
    assert "deck are not of steel" in message(result, "not-applied")


def test_propose_passes_over_the_ships_own_scantlings():
    afresh = hullgeom.scantlings(plated(lower_side={"thickness": 9}), propose=True)
    assert afresh.actual == approx(
        hullgeom.scantlings(tanker()).actual, rel=1e-5
    )  # Plates end a hair short of their limits.


def test_a_given_thickness_does_not_hide_a_thinner_plate():
    result = hullgeom.scantlings(plated(lower_side={"thickness": 9}), given={"members": members()})
    assert "side 9" in message(result, "thinner-plates")


def test_entries_with_heights_grade_a_member():
    upper = {"name": "inner side", "z": [10, 20], "thickness": 19, "profile": "HP 260x11"}
    result = hullgeom.scantlings(tanker(members=[*members(), upper]))
    lower, higher = (strake for strake in result.strakes if strake.member == "inner side")
    assert (lower.top, higher.bottom, higher.thickness, higher.profile) == (10, 10, 19, "HP 260x11")
    assert higher.required_modulus / lower.required_modulus == approx(6 / 14)


def test_a_station_at_a_bulkhead_moves_into_a_tank():
    inside = {"y": [-14, 14], "z": [2, INF], "cargo": True, "density": 0.8}
    spaces = [{"name": "aft", "x": [70, 99], **inside}, {"name": "fore", "x": [101, 120], **inside}]
    assert hullgeom.scantlings(tanker(tables={"spaces": spaces})).x == 110.5
    with pytest.raises(hullgeom.InputError, match="no cargo tank at x = 100"):
        hullgeom.scantlings(tanker(tables={"spaces": spaces}, x=100))


def test_bulkheads_girders_and_stringers_are_found():
    cargo = {"x": [60, 140], "z": [2, INF], "cargo": True, "density": 0.8}
    spaces = [{"name": "centre", "y": [-6, 6], **cargo}, {"name": "port", "y": [6, 14], **cargo}]
    spaces += [{"name": "starboard", "mirror": "port"}, {"name": "duct", "y": [-1, 1], "z": [0, 2]}]
    result = hullgeom.scantlings(tanker(tables={"spaces": spaces}, side_girders=[6, 14], side_stringers=[9]))
    girths = {}
    for line in result.layout.lines:
        girths[line.member] = girths.get(line.member, 0) + math.dist(*line.ends)
    inner = {"longitudinal bulkhead": 28, "inner side": 28, "inner bottom": 28, "centre girder": 4, "side girders": 8}
    outer = {"keel": 1.8, "bottom": 30.2, "side": 28.4, "sheer strake": 3.6, "deck": 32, "side stringers": 4}
    assert girths == approx(inner | outer)


def test_a_corrugation_bears_no_bending():
    cargo = {"x": [60, 140], "z": [2, INF], "cargo": True, "density": 0.8}
    halves = {"spaces": [{"name": "port", "y": [0, 14], **cargo}, {"name": "starboard", "mirror": "port"}]}
    corrugation = {"name": "corrugation", "thickness": 20, "panel": 900}
    plain = hullgeom.scantlings(tanker(members=members()))
    divided = hullgeom.scantlings(tanker(tables=halves, members=[*members(), corrugation]))
    assert divided.longitudinal_mass > plain.longitudinal_mass + 7.85 * 14 * 0.02
    assert rows(divided)["inertia"]["actual"] == approx(rows(plain)["inertia"]["actual"], rel=3e-3)


@pytest.mark.parametrize(
    "tables",
    [
        with_tanks(z=[2, 15.9]),
        with_tanks({"name": "ballast", "subtract": [{"y": [-14.1, 14.1], "z": [1.9, INF]}]}),
        with_tanks({"name": "over", "x": [60, 140], "y": [-14.2, 14.2], "z": [1.8, INF]}),
    ],
)
def test_a_slit_between_spaces_or_under_the_deck_is_no_second_wall(tables):
    plain, loose = (hullgeom.scantlings(tanker(tables=t, members=members())) for t in (with_tanks(), tables))
    assert loose.names == plain.names
    assert loose.longitudinal_mass == approx(plain.longitudinal_mass, rel=0.005)


def test_two_tanks_with_a_slit_between_them_share_one_bulkhead():
    result = hullgeom.scantlings(tanker(tables=with_tanks({"name": "twin", "mirror": "tank"}, y=[0.1, 14])))
    (wall,) = (line for line in result.layout.lines if line.member == "longitudinal bulkhead")
    assert (math.dist(*wall.ends), len(wall.tanks)) == (approx(14), 2)


def test_nothing_that_is_given_hides_the_ships_own_conditions():
    light = {"name": "w", "mass": 9000, "cog": [100, 0, 8], "extent": [0, 200]}
    conditions = [
        {"name": "acid", "weights": [light], "fill": {"tank 1": {"percent": 90, "density": 1.5}, "tank 2": 100}}
    ]
    own = hullgeom.scantlings(tanker(tables={"conditions": conditions}))
    told = hullgeom.scantlings(tanker(tables={"conditions": conditions}, sagging_moment=-1000, cargo_density=0.85))
    assert own.design_sagging_moment < hullgeom.scantlings(tanker()).design_sagging_moment
    assert (told.design_sagging_moment, values(told)["density"]) == (own.design_sagging_moment, 1.5)


def test_a_low_trunk_has_the_decks_modulus_at_its_top():
    trunk = hull_of(trimesh.boolean.union([box_mesh((0, -16, 0), (200, 16, 16)), box_mesh((0, -10, 1), (200, 10, 17))]))
    result = hullgeom.scantlings(tanker(hull=trunk))
    assert rows(result)["deck modulus"]["actual"] == approx(
        rows(result)["inertia"]["actual"] / (17 - result.neutral_axis)
    )


def test_cargo_in_a_superstructure_has_its_whole_head_and_does_not_pass():
    trunk = {"superstructures": [{"name": "trunk", "x": [50, 150], "y": [-10, 10], "z": [-INF, 19]}]}
    result = hullgeom.scantlings(tanker(tables=trunk | with_tanks(within=["hull", "trunk"])))
    assert (values(result)["inner bottom.head"], result.passed) == (approx(17), False)


def test_a_section_with_a_fitting_does_not_pass():
    fender = hull_of(
        trimesh.boolean.union([box_mesh((0, -16, 0), (200, 16, 16)), box_mesh((9, -16.3, 13), (190, 16.3, 14))])
    )
    result = hullgeom.scantlings(tanker(hull=fender))
    assert not result.passed
    assert "a fitting or a recess" in message(result, "not-applied")


def test_the_small_ships_method_does_not_pass_a_heavy_cargo():
    keys = {"length": 70, "breadth": 12, "depth": 6, "wing": 1, "floor": 1, "span": 2.5}
    assert hullgeom.scantlings(tanker(**keys)).passed
    assert not hullgeom.scantlings(tanker(**keys, cargo_density=1.84)).passed


def test_a_plate_that_is_not_effective_weighs_and_bears_nothing_in_a_proposal_too():
    whole, idle = (hullgeom.scantlings(plated(wing={"effective": share})) for share in (1, 0))
    assert idle.longitudinal_mass == approx(whole.longitudinal_mass)
    assert rows(idle)["inertia"]["actual"] < 0.95 * rows(whole)["inertia"]["actual"]
    proposal = hullgeom.scantlings(ship := plated(wing={"effective": 0}), propose=True)
    assert hullgeom.scantlings(ship, given={"members": adopted(proposal)}).actual == approx(proposal.actual)


def test_a_stronger_steel_needs_less():
    mild, strong = (rows(hullgeom.scantlings(tanker(yield_stress=stress))) for stress in (235, 315))
    assert strong["deck modulus"]["required"] / mild["deck modulus"]["required"] == approx(0.78)
    assert strong["inertia"]["required"] == mild["inertia"]["required"]
    assert (strong["bottom"]["required"] - 3) / (mild["bottom"]["required"] - 3) == approx(math.sqrt(235 / 315))


def test_a_listed_section_is_the_one_that_is_checked_and_is_compared():
    flanges = [{"name": "bottom", "area": 4e4, "z": 0}, {"name": "deck", "area": 4e4, "z": 16}]
    result = hullgeom.scantlings(tanker(tables={"midship": {"members": flanges}}, members=members()))
    assert rows(result)["deck modulus"]["actual"] == approx(4 * 16)
    assert "modulus of 64 m³" in message(result, "section-differs")


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"length": 120}, "no method covers a rule length of 120 m"),
        ({"length": 320}, "no method covers a rule length of 320 m"),
        ({"wing": 0}, "for a double hull"),
        ({"tables": {"weights": {"type": "bulk-carrier"}}}, "is for tankers"),
        ({"tables": {"spaces": [{"name": "hold", "y": [-9, 9], "z": [2, INF], "cargo": True}]}}, "is for tankers"),
    ],
)
def test_a_ship_outside_the_methods_is_refused_and_with_a_named_method_does_not_pass(keys, reason):
    with pytest.raises(hullgeom.InputError, match=reason):
        hullgeom.scantlings(tanker(**keys))
    forced = hullgeom.scantlings(tanker(**keys, method="csr-2006"))
    assert not forced.passed
    assert "not-applied" in codes(forced)


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ({"spacing": None}, "spacing.*is needed"),
        ({"spacing": 0.8}, "Give millimetres"),
        ({"span": 4000}, "Give metres"),
        ({"x": 500}, "the hull reaches from x = 0 to 200 m"),
        ({"members": [{"name": "deck", "modulus": 300, "area": 3600}]}, "Check both units"),
        ({"members": [{"name": "deck", "profile": "HP 2600x10"}]}, "does not have the proportions of a stiffener"),
        ({"members": [{"name": "deck", "factor": 1.5}]}, "beyond its yield"),
        ({"roll": 0.437}, "not radians"),
        ({"roll": None, "deck_pressure": None}, "roll.*So is deck_pressure"),
        ({"draft": 17}, "more than the depth"),
        ({"tables": {"spaces": []}}, "cargo = true"),
        ({"side_stringers": [20]}, "no wing at 20 m"),
        ({"side_girders": [15]}, "no double bottom at 15 m"),
        ({"members": [{"name": "deck", "thickness": 0.014}]}, "Give millimetres"),
        ({"members": [{"name": "center girder"}]}, "centre girder"),
        ({"members": [{"name": "deck"}, {"name": "deck"}]}, "given twice"),
        ({"members": [{"name": "deck", "modulus": 200}]}, "modulus and area go together"),
        ({"members": [{"name": "deck", "profile": "L 12x250x16x90"}]}, "thicknesses last"),
        ({"members": [{"name": "deck", "profile": "angle 200"}]}, "is not a stiffener profile"),
    ],
)
def test_bad_input_is_refused_with_its_cause(keys, error):
    with pytest.raises(hullgeom.InputError, match=error):
        hullgeom.scantlings(tanker(**keys))


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        ({"members": [{"name": "side", "pressure": 40}]}, "given-load", "side 40 against"),
        ({"members": [{"name": "side stringers", "thickness": 12}]}, "unused-keys", "no side stringers"),
        ({"members": [{"name": "side", "z": [20, 30], "thickness": 12}]}, "unused-keys", "side from z = 20 to 30"),
        ({"members": [{"name": "side", "head": 4}]}, "unused-keys", "head of side"),
        ({"members": [{"name": "centre girder", "profile": "HP 200x10"}]}, "unused-keys", "profile of centre girder"),
        ({"members": [{"name": "side", "panel": 500}]}, "narrow-panel", "side 500 against 800"),
        ({"draft": 8}, "dimension-differs", "summer draft is 9.6"),
        ({"cb": 0.38}, "dimension-differs", "cb is 0.38, but the ship has 1"),
        ({"tables": {"frames": {"spacing": 5}}}, "dimension-differs", "span is 4 m, but the frame table gives 5"),
        ({"tables": with_tanks(y=[0, 14])}, "odd-section", "7 m off the centreline"),
        ({"tables": with_tanks(z=[2, 14])}, "odd-section", "28 m of a second deck"),
        ({"sagging_moment": 5000}, "sign", "negative"),
    ],
)
def test_doubtful_input_is_warned_of(keys, code, words):
    assert words in message(hullgeom.scantlings(tanker(**keys)), code)


def test_a_sound_ship_has_no_warning():
    result = hullgeom.scantlings(tanker(members=members(dict.fromkeys(PLATES, 26))))
    assert result.passed
    assert not warnings_of(result)


@pytest.mark.parametrize(("name", "area"), [("HP 160x9", 17.8), ("hp200 × 10", 25.66), ("HP 300x12", 49.7)])
def test_a_bulb_flats_equivalent_angle_has_a_little_less_than_the_area_of_en_10067(name, area):
    assert 0.985 * area < profile_of(name).area < area


def test_a_profile_with_plating_has_the_modulus_of_its_closed_form():
    # A tee whose flange is as large as its plating is a symmetric girder.
    girder = (100 * 220**3 - 90 * 200**3) / 12 / 110 / 1000
    assert profile_of("T 210x100x10").modulus(100, 10) == approx(girder)
    assert profile_of("T 213x100x13").modulus(100, 13, corrosion=3) == approx(girder)


def test_the_command_gives_json_a_table_and_a_picture(tmp_path):
    hullgeom.save_ship(plated(lower_side={"thickness": 9}), ship := tmp_path / "ship.toml")
    files = ["--plot", str(tmp_path / "section.svg"), "-o", str(tmp_path / "rows.xlsx")]
    done = CliRunner().invoke(app, ["scantlings", str(ship), "--json", *files], catch_exceptions=False)
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["passed"]) == (1, False)
    assert {"name", "required", "actual", "unit", "status", "clause"} <= answer["rows"][0].keys()
    assert len({row["name"] for row in answer["rows"]}) == len(answer["rows"])
    assert "#b42318" in (tmp_path / "section.svg").read_text(encoding="utf-8")
    shown = CliRunner().invoke(app, ["scantlings", str(ship)], catch_exceptions=False)
    assert "By strake:" in shown.stdout
    assert CliRunner().invoke(app, ["scantlings", str(ship), "--propose"]).exit_code == 0
