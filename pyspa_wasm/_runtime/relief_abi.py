"""The layouts and numbers of wasm/relief/relief.h."""

import numpy as np

SHEET_SIDE, SHEET_RIM, SQUAD_SIDE = 4096, 8, 4
SHEET_STRIDE = SHEET_SIDE + 4 * SHEET_RIM
MOST_TILE_CELLS = 32768
MOST_TILE_ALTITUDES = 72 * MOST_TILE_CELLS
MOST_SURFACES, MOST_POINTS, MOST_PERIODS = 4096, 3600, 16
MOST_SURFACE_ALTITUDES = 72 * MOST_SURFACES
SKY_COLUMNS, MOST_SKY_ROWS, MOST_SKY_LINES, MOST_ARCS = 720, 256, 2080, 16384
ARC_PARTS = ("hour_angle", "sweep", "declination", "climb", "watt_hours", "hours")

PERIOD = np.dtype(
    [
        ("rows", "i4"),
        ("first_line", "i4"),
        ("lowest_sine", "f4"),
        ("rows_per_sine", "f4"),
        ("moments", "f4", (MOST_SKY_ROWS + 1, 4)),
    ]
)
BLOCKS = {
    "skies": np.dtype(
        [("count", "i4"), ("spare", "i4", 3), ("periods", PERIOD, MOST_PERIODS), ("lines", "f4")]
    ),
    "arcs": np.dtype(
        [("count", "i4"), ("spare", "i4"), *((n, "f8", MOST_ARCS) for n in ARC_PARTS)]
    ),
    "sheet": np.dtype([("shape", "i4", 2), ("spare", "i4", 2), ("heights", "f4")]),
    "tile": np.dtype(
        [
            ("shape", "i4", 2),
            ("corner", "i4", 2),
            ("directions", "i4"),
            ("direction", "i4"),
            ("reach_m", "f8"),
            ("frames", "f8", (MOST_TILE_CELLS, 4)),
            ("eyes", "f4", MOST_TILE_CELLS),
            ("altitudes", "f4", MOST_TILE_ALTITUDES),
        ]
    ),
    "surfaces": np.dtype(
        [
            *((name, "i4") for name in ("count", "points", "is_shared", "spare")),
            *(
                (name, "f8", MOST_SURFACES)
                for name in ("slope", "azimuth", "latitude", "longitude")
            ),
            *((name, "f8", MOST_SURFACES) for name in ("north", "views")),
            ("sums", "f8", (MOST_PERIODS, 2, MOST_SURFACES)),
            ("azimuths", "f4", MOST_POINTS),
            ("altitudes", "f4", MOST_SURFACE_ALTITUDES),
        ]
    ),
}
