/* All about a strip's rows that does not depend on time. */
#pragma once
#include "positions/observer.h"
#include "rows/strip.h"
#include "skylines/terrain.h"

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
    Air air[STRIP_GROUPS]; /* with a skyline */
} Sites;

/* Brings `sites` up to date for a strip. The terrain may be null. */
void prepare_sites(const Table *table, Strip strip, const Terrain *terrain, Sites *sites);

INLINE f64x2 lane_of(f64x2 pair, uint32_t row) { return splat(row % 2 ? pair[1] : pair[0]); }

/* One row's values, in both lanes. */
INLINE Parallel place_of(const Table *table, const Sites *sites, uint32_t row) {
    Parallel both = sites->parallel[row / 2 & mask_for(table, PARALLEL_INPUTS)];
    return (Parallel){lane_of(both.sin, row), lane_of(both.cos, row), lane_of(both.up, row),
                      lane_of(both.north, row)};
}

INLINE Air air_of(const Sites *sites, uint32_t row) {
    Air both = sites->air[row / 2];
    return (Air){lane_of(both.refraction_scale, row), lane_of(both.limb_horizon, row)};
}

INLINE Mask is_level(const Sites *sites, uint32_t row) {
    return (load(sites->normal_west + row) == 0) & (load(sites->normal_south + row) == 0) &
           (load(sites->normal_up + row) > 0);
}
