/* The work that rows can share. A strip is a run of rows along a table's inner axis; each stage
 * fills its part of the strip from its own inputs, and only when those have changed. */
#pragma once
#include "observer.h"
#include "table.h"

/* Long enough to hide the start of each loop, and short enough to stay near the processor. */
enum { STRIP_ROWS = 512, STRIP_PAIRS = STRIP_ROWS / 2 };

typedef struct {
    uint32_t outer, first, rows;
} Strip;

typedef struct {
    f64x2 greenwich, west; /* AU from the axis: toward Greenwich's meridian, and west of it */
    f64x2 axial;           /* AU north of the equator's plane */
} EarthFixed;

typedef struct {
    f64x2 eot, declination, right_ascension, greenwich_hour_angle, distance;
} TimeFields;

typedef struct {
    SinCos slope;
    f64x2 azimuth;
} Surface;

typedef struct {
    EarthFixed sun[STRIP_PAIRS];
    TimeFields time_fields[STRIP_PAIRS];
    Parallel parallel[STRIP_PAIRS];
    SinCos meridian[STRIP_PAIRS];
    f64x2 longitude[STRIP_PAIRS];
    Air air[STRIP_PAIRS];
    Surface surface[STRIP_PAIRS];
    /* Pair i finds its value at i & mask. A stage that is constant along the strip has mask 0. */
    uint32_t time_mask, parallel_mask, meridian_mask, air_mask, surface_mask;
    bool has_low_horizon; /* some air refracts below SMALL_BEND_ALTITUDE_DEG */
} Shared;

extern Shared shared;

enum {
    NEEDS_REFRACTION = BIT(SPA_OUT_ZENITH) | BIT(SPA_OUT_ALTITUDE) | BIT(SPA_OUT_INCIDENCE),
    NEEDS_ALTITUDE = NEEDS_REFRACTION | BIT(SPA_OUT_TRUE_ZENITH) | BIT(SPA_OUT_TRUE_ALTITUDE),
    NEEDS_AZIMUTH = BIT(SPA_OUT_AZIMUTH) | BIT(SPA_OUT_AZIMUTH_ASTRO) | BIT(SPA_OUT_INCIDENCE),
    NEEDS_SIGHTLINE = NEEDS_ALTITUDE | NEEDS_AZIMUTH,
};

#define EACH_PAIR(i, rows) for (uint32_t i = 0, pairs_ = ((rows) + 1) / 2; i < pairs_; i++)

/* Pairs of an input's values along a strip. A constant is read again and again from a copy. */
typedef struct {
    const double *values;
    uint32_t step;
} Reader;

Reader reader(const Table *table, Strip strip, int input);
INLINE f64x2 pair_of(Reader from, uint32_t pair) { return load(from.values + pair * from.step); }

/* Fills `sun` and `time_fields`. */
void time_stage(const Table *table, Strip strip);

/* Brings `shared` up to date. Strips of the same rows must come in order of their outer index. */
void run_stages(const Table *table, Strip strip);
