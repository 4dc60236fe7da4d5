/* A skyline as the solvers see it: straight between its points, and closed through north. */
#pragma once
#include "arithmetic/trig.h"

typedef struct {
    uint32_t count;
    const double *azimuth, *altitude; /* as in SpaSkyline */
    double north;                     /* the true azimuth of its azimuth 0 */
    double lowest, highest;
} Outline;

/* Points are numbered on around the circle, from a turn before north. Their azimuths are true. */
INLINE double azimuth_of(const Outline *outline, uint32_t point) {
    double lap = 360.0 * (point / outline->count);
    return outline->azimuth[point % outline->count] + lap - 360 + outline->north;
}

INLINE double altitude_of(const Outline *outline, uint32_t point) {
    return outline->altitude[point % outline->count];
}

double height_at(const Outline *outline, double azimuth);

/* A part of the outline. Its points are those from `first` to just before `end`. */
typedef struct {
    uint32_t first, end;
    double lowest, highest;
} Heights;

/* Over at most a turn. */
Heights heights_within(const Outline *outline, double from, double width);
