/* A skyline as the solvers see it: straight between its points, and closed through north. */
#pragma once
#include "positions/observer.h"
#include "spa.h"

typedef struct {
    uint32_t count;
    const double *azimuth, *altitude; /* as in SpaSkyline */
    double lowest, highest;
} Outline;

/* Checks the block. If it is in order, `outline` then stands for it. */
SpaStatus read_outline(const SpaSkyline *block, Outline *outline);

/* The altitude that is compared with a skyline. Below the cut-off of refraction the sun keeps the
 * lift that it had there, so that a summit's sunset moves smoothly with its horizon. */
INLINE f64x2 lifted_deg(f64x2 true_altitude, Air air) {
    f64x2 in_air = larger(true_altitude, air.limb_horizon);
    return refracted_deg(in_air, air) + (true_altitude - in_air);
}

/* At an azimuth from 0 to under 360. */
double height_at(const Outline *outline, double azimuth);

typedef struct {
    double lowest, highest;
    bool has_corner;
} Heights;

/* Over at most a turn. */
Heights heights_within(const Outline *outline, double from, double width);
