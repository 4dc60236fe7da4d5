/* The sun from a place on the earth. The report's parallax formulas amount to subtracting the
 * observer's position from the sun's and turning the result to the horizon, which is done here. */
#pragma once
#include "trig.h"

#define SUN_RADIUS_DEG 0.26667

/* All that depends on latitude and height. The observer's offset from the earth's centre is in AU. */
typedef struct {
    f64x2 sin, cos, up, north;
} Parallel;

/* From the observer to the sun, in AU. */
typedef struct {
    f64x2 west, south, up;
} Sightline;

typedef struct {
    f64x2 refraction_scale, limb_horizon;
} Air;

INLINE Parallel parallel_at(f64x2 latitude_deg, f64x2 elevation_m) {
    const double earth_radius_au = 8.794 / 3600 * RADIANS_PER_DEGREE;
    const double eccentricity2 = 1 - 0.99664719 * 0.99664719;
    SinCos latitude = sincos_deg(latitude_deg);
    /* Binomial series for sqrt(1 - k) and its reciprocal, good to 1e-12 AU. */
    f64x2 k = eccentricity2 * latitude.sin * latitude.sin;
    f64x2 radius = 1 - k * (0.5 + 0.125 * k), over_radius = 1 + k * (0.5 + 0.375 * k);
    /* From 1e100 m the sun is straight below already; the cap keeps squares finite. */
    f64x2 height = at_most(elevation_m, 1e100) * (1.0 / 6378140);
    return (Parallel){latitude.sin, latitude.cos, (radius + height) * earth_radius_au,
                      latitude.sin * latitude.cos * over_radius * (-eccentricity2 * earth_radius_au)};
}

/* The sun lies `meridian` AU from the axis toward the observer's meridian, `west` AU to the west
 * of that, and `axial` AU north of the equator's plane. */
INLINE Sightline sightline(Parallel place, f64x2 meridian, f64x2 west, f64x2 axial) {
    return (Sightline){west, place.sin * meridian - place.cos * axial + place.north,
                       place.cos * meridian + place.sin * axial - place.up};
}

INLINE f64x2 ground_distance(Sightline sun) { return length(sun.west, sun.south); }
INLINE f64x2 true_altitude_deg(Sightline sun) { return incline_deg(sun.up, ground_distance(sun)); }

/* Eastward from north, 0 to under 360. */
INLINE f64x2 azimuth_tangent(Sightline sun) { return atan2_tangent(sun.west, sun.south); }
INLINE f64x2 azimuth_from(f64x2 tangent, Sightline sun) {
    return below_360(180 + atan2_from(tangent, sun.west, sun.south));
}
INLINE f64x2 azimuth_deg(Sightline sun) { return azimuth_from(azimuth_tangent(sun), sun); }

/* The true altitude of the sun's centre when its upper limb is seen to touch the horizon. */
INLINE f64x2 limb_horizon_deg(f64x2 atmos_refract) { return -(SUN_RADIUS_DEG + atmos_refract); }

INLINE f64x2 refraction_scale_deg(f64x2 pressure_mbar, f64x2 temperature_c) {
    return pressure_mbar * (283 * 1.02 / (1010 * 60)) / (273 + temperature_c);
}

/* Refraction is scale x cot(true altitude + bend). The bend has a pole at -5.11 degrees. */
INLINE f64x2 refraction_bend_deg(f64x2 true_altitude) { return 10.3 / (true_altitude + 5.11); }

/* From this true altitude up the bend is under 3 degrees. Only a large atmos_refract goes lower. */
#define SMALL_BEND_ALTITUDE_DEG (-1.6)

/* That cotangent for a small bend, by the addition theorem: tan(true altitude) is up / ground. */
INLINE f64x2 small_bend_cotangent(f64x2 bend_tangent, f64x2 up, f64x2 ground) {
    return (ground - up * bend_tangent) / (up + ground * bend_tangent);
}

/* The same for any bend, and finite at the pole too. */
INLINE f64x2 any_bend_cotangent(f64x2 true_altitude) {
    SinCos sum = sincos_deg(true_altitude + clamp(refraction_bend_deg(true_altitude), -1e12, 1e12));
    return clamp(sum.cos / sum.sin, -1e30, 1e30);
}

/* The altitude of the sun's image. The air lifts it only until the upper limb has set. The clamp
 * matters near the formula's pole, and in air close to absolute zero. */
INLINE f64x2 refracted_altitude_deg(f64x2 true_altitude, f64x2 cotangent, Air air) {
    f64x2 lift = where(true_altitude >= air.limb_horizon, air.refraction_scale * cotangent);
    return clamp(true_altitude + lift, -90, 90);
}

/* `turn` is the sun's azimuth less the surface's. An arctangent keeps the precision near 0. */
INLINE f64x2 incidence_deg(SinCos altitude, SinCos turn, SinCos slope) {
    f64x2 ahead = altitude.cos * turn.cos, aside = altitude.cos * turn.sin;
    f64x2 normal = altitude.sin * slope.cos + ahead * slope.sin;
    return 90 - incline_deg(normal, length(ahead * slope.cos - altitude.sin * slope.sin, aside));
}
