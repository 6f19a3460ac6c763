"""The constants that several packages use."""

SEA_WATER = 1.025  # t/m³
GRAVITY = 9.81  # m/s²
KNOT = 1852 / 3600  # m/s
# The six motions of a rigid body, in the order of a stiffness matrix.
MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
# The clause of a criterion that a ship file sets itself.
OWN_CLAUSE = "Ship file"
# The suffix of a ship file.
SHIP_FILE = ".toml"
