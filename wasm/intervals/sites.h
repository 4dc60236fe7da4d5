/* All about a strip's rows that does not depend on time. */
#pragma once
#include "rows/strip.h"
#include "skylines/outline.h"

/* Unit vectors on the axes of EarthFixed, one for each row. */
typedef struct {
    PerRow x, y, z;
    double spare_lane;
} Directions;

typedef struct {
    Parallel parallel[STRIP_GROUPS];
    SinCos meridian[STRIP_GROUPS];
    f64x2 longitude_turns[STRIP_GROUPS];
    Directions vertical, normal;
    PerRow normal_west, normal_south, normal_up; /* the same normal, on the axes of a Sightline */
    PerRow up_au;
    /* Sines of the true altitude. Between them, it takes a closer look to tell sun from shade.
     * With no skyline the first is the horizon, and the second is that or 0 if higher. */
    PerRow dark_below, lit_above;
    PerRow daylight_above; /* with a skyline: that of the upper limb's horizon */
    double spare_lane;
} Sites;

/* Brings `sites` up to date for a strip. The skyline may be null. */
void prepare_sites(const Table *table, Strip strip, const Outline *skyline, Sites *sites);
