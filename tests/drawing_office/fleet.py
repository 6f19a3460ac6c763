"""The ships. The numbers are each design's own, chosen by eye for fair lines."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from .ship import Ship, Tier

TWENTY = tuple(sorted([*range(21), 0.5, 1.5, 18.5, 19.5]))
TEN = tuple(range(11))
TEN_WITH_HALVES = tuple(sorted([*TEN, 0.5, 1.5, 8.5, 9.5]))


def batten(pins):
    """A curve through {place: value} that does not overshoot, and is level past its ends."""
    curve = PchipInterpolator(list(pins), list(pins.values()))
    return lambda place: curve(np.clip(place, min(pins), max(pins)))


def ramp(x, start, end):
    """0 at `start`, 1 at `end`, and level beyond both."""
    return np.clip((x - start) / (end - start), 0, 1)


def parabolic_sheer(depth, lowest, aft, fore, lpp):
    def sheer(x):
        return depth + np.where(x < lowest, aft * (1 - x / lowest) ** 2, fore * ((x - lowest) / (lpp - lowest)) ** 2)

    return sheer


def ship_end(profile, shoulder, fullness, bluntness):
    """Waterlines that narrow from 1 at the shoulder to 0 at the profile. Each argument is {z: value}."""
    # Against the root of the height the sections leave the flat of bottom at a tangent.
    battens = [
        batten({np.sqrt(z): value for z, value in pins.items()}) for pins in (profile, shoulder, fullness, bluntness)
    ]

    lean = np.polynomial.Polynomial.fit(list(profile), list(profile.values()), 1)

    def narrowing(x, z):
        end, start, power, root = (curve(np.sqrt(np.maximum(z, 0))) for curve in battens)
        # The profile's bends fade out along the waterline, or the aperture would show in every buttock.
        shifted = x - (end - lean(z)) * ramp(x, start, end) ** 4
        return np.where(ramp(x, start, end) < 1, (1 - ramp(shifted, start, lean(z)) ** power) ** root, 0)

    return narrowing


def midship_section(z, breadth, bilge_radius):
    return breadth / 2 - bilge_radius * (1 - np.sqrt(1 - ramp(z, bilge_radius, 0) ** 2))


def swelling(x, z, tail, widest, nose, axis, half_height, half_width):
    """A bulb or a boss: an elliptic nose, and a tail that fades into the hull."""
    girth = 1 - ramp(x, widest, nose) ** 2 - ((z - axis) / half_height) ** 2
    return half_width * np.sqrt(np.maximum(girth, 0)) * (1 - ramp(x, widest, tail) ** 2) ** 2


def cargo_ship():
    run = ship_end(
        profile={0: 9, 1: 6.2, 2.6: 5.4, 4.4: 5.2, 5.4: 3.2, 6.2: -1.5, 7.2: -6, 9: -10, 14: -13},
        shoulder={0: 50, 3: 46, 7: 36, 10.5: 26, 14: 22},
        fullness={0: 1.8, 3: 1.9, 7: 2.3, 10.5: 2.6, 14: 2.7},
        bluntness={0: 1.6, 2.6: 1.35, 5: 1.05, 7: 0.72, 10.5: 0.55, 14: 0.5},
    )
    entrance = ship_end(
        profile={0: 115, 1.5: 118.8, 4: 119.6, 7: 120, 10.5: 122.2, 15: 126},
        shoulder={0: 72, 3: 77, 7: 80, 15: 88},
        fullness={0: 1.8, 3: 2.1, 7: 2.2, 15: 2.7},
        bluntness={0: 1.4, 3: 1.15, 7: 1.0, 10.5: 0.78, 15: 0.6},
    )

    def shell(x, z):
        body = midship_section(z, 20, 2.0) * run(x, z) * entrance(x, z)
        bulb = swelling(x, z, tail=96, widest=117.5, nose=124, axis=3.2, half_height=3.0, half_width=1.9)
        boss = swelling(x, z, tail=24, widest=8, nose=3.3, axis=2.6, half_height=1.5, half_width=1.15)
        return np.cbrt(body**3 + bulb**3 + boss**3)

    return Ship(
        "cargo",
        lpp=120,
        breadth=20,
        draft=7,
        shell=shell,
        sheer=parabolic_sheer(10.5, 60, 0, 0.9, 120),
        limits=(-3.6, 128),
        stations=TWENTY,
        end_stations=(-0.5, 0.75, 19.75, 20.25),
        waterline_spacing=1,
        buttock_spacing=2,
        transom=((-3.6, 0), (-3.6, 20)),
        camber=0.4,
        propeller=(2.7, 2.6, 4.6),
        is_merchant=True,
    )


def tanker():
    run = ship_end(
        profile={0: 3.2, 1.5: 2.5, 3.2: 2.3, 3.9: 1.2, 4.4: -0.6, 5: -1.8, 6.5: -3, 10: -3.9},
        shoulder={0: 31, 2.5: 28, 5: 22, 10: 16},
        fullness={0: 1.9, 2.5: 2.1, 5: 2.3, 10: 2.5},
        bluntness={0: 1.6, 2.5: 1.2, 4: 0.9, 5: 0.66, 6.5: 0.54, 10: 0.5},
    )
    entrance = ship_end(
        profile={0: 75.5, 0.8: 78.1, 2.5: 79.1, 5: 80, 8: 81.5, 12: 84},
        shoulder={0: 53, 2.5: 57, 5: 58.5, 12: 63},
        fullness={0: 2.0, 2.5: 2.4, 5: 2.5, 12: 2.6},
        bluntness={0: 1.3, 2.5: 1.0, 5: 0.88, 12: 0.6},
    )
    return Ship(
        "tanker",
        lpp=80,
        breadth=13.6,
        draft=5,
        shell=lambda x, z: midship_section(z, 13.6, 1.3) * run(x, z) * entrance(x, z),
        sheer=parabolic_sheer(6.4, 40, 0.4, 0.9, 80),
        limits=(-6, 87),
        stations=TWENTY,
        end_stations=(-0.5, 0.25, 19.75, 20.25),
        waterline_spacing=1,
        buttock_spacing=1.5,
        erections=(Tier("POOP DECK", -np.inf, 18.6, 2.3), Tier("FORECASTLE DECK", 70.8, np.inf, 2.2)),
        bulwark=1.0,
        camber=0.27,
        propeller=(1.6, 1.8, 3.0),
        is_merchant=True,
    )


def round_bilge(keel, sheer, deck_edge, fullness, bluntness):
    """Sections that rise from the keel and are upright at the sheer. Each argument is a function of x."""

    def shell(x, z):
        bottom = keel(x)
        rise = ramp(z, bottom, np.maximum(sheer(x), bottom + 1e-9))
        return deck_edge(x) * (1 - (1 - rise) ** fullness(x)) ** bluntness(x)

    return shell


def yacht():
    sheer = parabolic_sheer(1.75, 3, 0.06, 0.3, 10)
    shell = round_bilge(
        keel=batten({-2: 1.06, 0: 0.6, 2.5: 0.14, 5.2: 0, 8: 0.13, 9.2: 0.32, 10: 0.6, 10.7: 1.17, 11.3: sheer(11.3)}),
        sheer=sheer,
        deck_edge=lambda x: 1.8 * (1 - 0.4 * ramp(x, 4.2, -2) ** 2 - ramp(x, 4.2, 11.3) ** 2.1),
        fullness=batten({-2: 3.0, 4: 3.0, 8: 2.1, 11.3: 1.3}),
        bluntness=batten({-2: 0.6, 4: 0.6, 8: 0.68, 11.3: 0.85}),
    )
    return Ship(
        "yacht",
        lpp=10,
        breadth=3.6,
        draft=0.6,
        shell=shell,
        sheer=sheer,
        limits=(-2, 11.6),
        stations=TEN,
        end_stations=(-0.5, 0.5, 9.5, 10.5),
        waterline_spacing=0.2,
        buttock_spacing=0.4,
        transom=((-0.5, 0), (-1.75, 2.5)),
        camber=0.12,
    )


def launch(name, collar=0.0):
    """A hard-chine boat. A collar is a fender under the sheer, and overhangs the transom."""
    sheer = parabolic_sheer(1.15, 0.5, 0, 0.27, 7)
    stem_head = 7.6
    keel = batten({-1: 0, 3.6: 0, 5.4: 0.07, 6.5: 0.27, 7: 0.56, 7.3: 0.95, stem_head: sheer(stem_head)})

    def chine(x):
        return 0.3 + (keel(7.18) - 0.3) * ramp(x, 1.5, 7.18) ** 2.2

    def shell(x, z):
        bottom = keel(x)
        knuckle = np.maximum(chine(x), bottom + 1e-9)
        at_chine = 1.08 * (1 - 0.05 * ramp(x, 2.2, -1) ** 2 - ramp(x, 2.2, 7.18) ** 2.6)
        at_sheer = 1.28 * (1 - 0.07 * ramp(x, 2.8, -1) ** 2 - ramp(x, 2.8, stem_head) ** 2.9)
        topside = ramp(z, knuckle, np.maximum(sheer(x), knuckle + 1e-9))
        planking = at_chine * ramp(z, bottom, knuckle) + (at_sheer - at_chine) * topside
        tube = np.sqrt(np.maximum(1 - ((z - sheer(x) + 0.17) / 0.19) ** 2, 0))
        return planking + collar * tube * ramp(planking, 0, 0.25)

    transom = ((0, 0), (-0.16, 0.78), (-0.7, 0.7801), (-0.7, 2)) if collar else ((0, 0), (-0.42, 2))
    return Ship(
        name,
        lpp=7,
        breadth=2.8 if collar else 2.56,
        draft=0.45,
        shell=shell,
        sheer=sheer,
        limits=(-1, 7.9),
        stations=TEN,
        end_stations=(8.5, 9.5, 10.5),
        waterline_spacing=0.15,
        buttock_spacing=0.25,
        transom=transom,
        chines=(chine,),
    )


def pontoon():
    def keel(x):
        return 1.7 * ramp(x, 5, 0) + 2.3 * ramp(x, 42.5, 50)

    def shell(x, z):
        return np.where(z >= keel(x), 7.5 - 0.5 * ramp(x, 5, 0) - 1.1 * ramp(x, 42.5, 50), 0.0)

    return Ship(
        "pontoon",
        lpp=50,
        breadth=15,
        draft=2,
        shell=shell,
        sheer=parabolic_sheer(3.5, 25, 0, 0, 50),
        limits=(0, 50),
        stations=tuple(sorted([*np.arange(0, 10.5, 0.5).tolist(), 0.25, 0.75, 9.25, 9.75])),
        waterline_spacing=1,
        buttock_spacing=2,
        transom=((0, 0), (0, 9)),
        chines=(keel,),
        camber=0.15,
    )


def canoe():
    sheer = parabolic_sheer(0.34, 2.3, 0.12, 0.17, 4.8)

    def keel(x):
        rocker = 0.03 * ((x - 2.4) / 2.4) ** 2
        into_stem = np.maximum(ramp(x, 0.3, -0.15), ramp(x, 4.5, 4.95))
        return rocker + (sheer(x) - rocker) * (1 - (1 - into_stem**2.5) ** 0.6)

    shell = round_bilge(
        keel=keel,
        sheer=sheer,
        deck_edge=lambda x: 0.44 * (1 - ramp(x, 2.25, -0.15) ** 2.2 - ramp(x, 2.25, 4.95) ** 2),
        fullness=batten({-0.15: 1.7, 2.3: 4.2, 4.95: 1.6}),
        bluntness=batten({-0.15: 0.8, 2.3: 0.42, 4.95: 0.85}),
    )
    return Ship(
        "canoe",
        lpp=4.8,
        breadth=0.88,
        draft=0.15,
        shell=shell,
        sheer=sheer,
        limits=(-0.4, 5.2),
        stations=TEN_WITH_HALVES,
        waterline_spacing=0.05,
        buttock_spacing=0.1,
    )


SHIPS = {
    ship.name: ship
    for ship in (cargo_ship(), tanker(), yacht(), launch("launch"), launch("collared_launch", 0.14), pontoon(), canoe())
}


def ship_for(seed):
    """The name of the ship that a random mix of habits is drawn on. Merchant ships come twice as often."""
    names = [*SHIPS, "cargo", "tanker"]
    return names[seed % len(names)]
