/* When the sun stands above the skyline block. */
#pragma once
#include "piece.h"
#include "spa.h"

/* The block's status. If it is in order, also its lowest and highest altitude. */
SpaStatus check_skyline(double *lowest, double *highest);

/* The altitude that is compared with a skyline. Below the cut-off of refraction the sun keeps the
 * lift that it had there, so that a summit's sunset moves smoothly with its horizon. */
INLINE f64x2 lifted_deg(f64x2 true_altitude, Air air) {
    f64x2 in_air = larger(true_altitude, air.limb_horizon);
    return refracted_deg(in_air, air) + (true_altitude - in_air);
}

/* Calls `visit` for stretches of u in which the sun is seen, in order. They may adjoin. */
typedef void Visit(void *context, double from, double to);
void visit_unshaded(const Path *path, Air air, Visit *visit, void *context);
