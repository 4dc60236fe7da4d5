"""The layouts and numbers of wasm/spa.h."""

from struct import Struct

JULIAN_THEN_GREGORIAN, PROLEPTIC_GREGORIAN = 0, 1

SINGLE_CLOCK = Struct("<8d")
SINGLE_INPUTS = Struct("<19d")
SINGLE_OUTPUTS = Struct("<9d")
SINGLE_OUTPUTS_AT = 152
SINGLE_INSTANT = Struct("<2d")
SINGLE_INSTANT_AT = 224
SINGLE_SIZE = 240

DAY_INPUTS = Struct("<8d")
DAY_EVENTS = Struct("<5q3d")
DAY_CROSSINGS = Struct("<8xq48x10q")  # the transit, then starts_up and what follows it
DAY_SIZE = 208

MAX_ROWS = 32768
COLUMN_LENGTH = MAX_ROWS + 40
NO_TIME = -(2**63)
BATCH_HEADER = Struct("<5I4xq")
BATCH_COLUMNS_AT = 64

INPUTS = (
    "ticks",
    "shift_ns",
    "delta_ut1",
    "delta_t",
    "latitude",
    "longitude",
    "elevation",
    "atmos_refract",
    "pressure",
    "temperature",
    "slope",
    "azm_rotation",
    "horizon",
)
POSITION_OUTPUTS = (
    "zenith",
    "altitude",
    "true_zenith",
    "true_altitude",
    "azimuth",
    "azimuth_astro",
    "incidence",
    "eot",
    "declination",
    "right_ascension",
    "hour_angle",
    "distance",
)
BATCH_SIZE = BATCH_COLUMNS_AT + (len(INPUTS) + len(POSITION_OUTPUTS)) * COLUMN_LENGTH * 8
