/* The second module, relief.wasm: horizons, sky view, and sums over a cumulative sky.
 *
 * It is private to the Python package, and pyspa_wasm/_runtime/relief_abi.py mirrors this file. As
 * in spa.h, a function takes no arguments, and works on blocks whose addresses are asked for once.
 * The caller has checked the values. Sizes that do not fit give RELIEF_BAD_REQUEST.
 *
 * Angles are degrees, and azimuths run eastward from true north. docs/kernel.md has the methods. */
#pragma once
#include <stdint.h>

#ifdef __wasm__
#define RELIEF_EXPORT(name) __attribute__((export_name(#name))) name
#else
#define RELIEF_EXPORT(name) name
#endif

enum { RELIEF_OK = 0, RELIEF_BAD_REQUEST = 1 };

/* ---- Horizons: those of a tile of cells, from one sheet of ground after another ---- */

enum {
    SHEET_SIDE = 4096,
    SHEET_RIM = 8, /* of missing ground, which rays may overrun */
    SHEET_STRIDE = SHEET_SIDE + 4 * SHEET_RIM,
    SQUAD_SIDE = 4, /* so many rows and columns of cells follow their rays together */
    MOST_TILE_CELLS = 32768,
    MOST_TILE_ALTITUDES = 72 * MOST_TILE_CELLS,
};

typedef struct {
    int32_t rows, columns;
    int32_t spare[2];
    float heights[SHEET_SIDE + 3 * SHEET_RIM]
                 [SHEET_STRIDE]; /* from [SHEET_RIM][SHEET_RIM]; NaN if missing */
} Sheet;

/* How far a metre eastward and a metre northward lead on the map. */
typedef struct {
    double columns_east, columns_north, rows_east, rows_north;
} Frame;

typedef struct {
    int32_t rows, columns; /* multiples of SQUAD_SIDE */
    int32_t top, left;     /* its place in the sheet, which may lie outside it */
    int32_t directions, direction;
    double reach_m;
    Frame frames[MOST_TILE_CELLS];
    float eyes[MOST_TILE_CELLS];          /* heights; NaN for a missing cell */
    float altitudes[MOST_TILE_ALTITUDES]; /* out: one cell's directions after another's */
} Tile;

Sheet *RELIEF_EXPORT(sheet_block)(void);
Tile *RELIEF_EXPORT(tile_block)(void);
/* Call once the sheet's heights are written. */
int32_t RELIEF_EXPORT(index_sheet)(void);
/* Call once the tile's inputs are written. Its horizons are then level. */
int32_t RELIEF_EXPORT(begin_tile)(void);
/* Raises the horizons of one direction to the ground of the present sheet. */
int32_t RELIEF_EXPORT(raise_horizons)(void);
int32_t RELIEF_EXPORT(write_altitudes)(void);

/* ---- Surfaces: each has a slope, a direction, a place and perhaps a skyline ---- */

enum { MOST_SURFACES = 4096, MOST_POINTS = 3600, MOST_SURFACE_ALTITUDES = 72 * MOST_SURFACES };
enum { MOST_PERIODS = 16 };

typedef struct {
    int32_t count;
    int32_t points;    /* of each skyline; 0 for an open sky */
    int32_t is_shared; /* whether one skyline serves all */
    int32_t spare;
    double slope[MOST_SURFACES], azimuth[MOST_SURFACES];
    double latitude[MOST_SURFACES], longitude[MOST_SURFACES]; /* the second less the sky's own */
    double north[MOST_SURFACES];                 /* is added to its skyline's azimuths */
    double views[MOST_SURFACES];                 /* out of find_sky_views */
    double sums[MOST_PERIODS][2][MOST_SURFACES]; /* out of sum_skies: Wh/m2, and hours */
    float azimuths[MOST_POINTS];                 /* 0 to 360, in order */
    float altitudes[MOST_SURFACE_ALTITUDES];
} Surfaces;

Surfaces *RELIEF_EXPORT(surfaces_block)(void);
/* Converts the ground's rise eastward, in `slope`, and northward, in `azimuth`, into those angles. */
int32_t RELIEF_EXPORT(find_slopes)(void);
/* A surface with a NaN among its inputs gets NaN, here and from sum_skies. */
int32_t RELIEF_EXPORT(find_sky_views)(void);

/* ---- Cumulative skies: a period's direct light, by where in the sky the sun then stood ---- */

enum { SKY_COLUMNS = 720, MOST_SKY_ROWS = 256, MOST_SKY_LINES = 2080, MOST_ARCS = 16384 };

/* Rows run over the sine of the declination. Columns run over the hour angle at the sky's own
 * longitude, from midnight to midnight. Entry [r][c] is the sum over all rows before r and all
 * columns before c, so a table has one more of each. */
typedef struct {
    int32_t rows, first_line;
    float lowest_sine, rows_per_sine;
    /* For the rows before r: their light, and its moment about row 0. Then the light of row r. */
    float moments[MOST_SKY_ROWS + 1][4];
} Period;

/* An entry holds Wh/m2 times the unit vector to the sun, and then hours. The vector's parts point
 * to the equator on the sky's meridian, to the west of that, and to the north pole. */
typedef struct {
    int32_t count, spare[3];
    Period periods[MOST_PERIODS];
    float lines[MOST_SKY_LINES][SKY_COLUMNS + 1][4];
} Skies;

/* Parts of the sun's path, each of at most an hour. */
typedef struct {
    int32_t count, spare;
    double hour_angle[MOST_ARCS], sweep[MOST_ARCS], declination[MOST_ARCS], climb[MOST_ARCS];
    double watt_hours[MOST_ARCS], hours[MOST_ARCS];
} Arcs;

Skies *RELIEF_EXPORT(skies_block)(void);
Arcs *RELIEF_EXPORT(arcs_block)(void);
/* These three make the table of period 0, whose rows and range the caller has set. */
int32_t RELIEF_EXPORT(begin_sky)(void);
int32_t RELIEF_EXPORT(add_arcs)(void);
int32_t RELIEF_EXPORT(finish_sky)(void);
/* The direct light and the hours of sun of each surface, in each period. */
int32_t RELIEF_EXPORT(sum_skies)(void);
