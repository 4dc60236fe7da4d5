/* The sun from a place, at a moment of sundial time whose hour angle is known. */
#pragma once
#include "ephemeris/sundial.h"
#include "positions/observer.h"

INLINE Sightline sun_by_sundial(const Sundial *sundial, const Parallel *place, f64x2 time,
                                SinCos hour_angle) {
    f64x2 radial = 1 / cubic_at(&sundial->over_radial, time);
    return sightline(*place, radial * hour_angle.cos, radial * hour_angle.sin,
                     radial * cubic_at(&sundial->tangent, time));
}
