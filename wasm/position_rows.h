/* The work that each row needs for itself, written once and compiled for each precision.
 * It goes over a strip in several short loops, because a processor overlaps the turns of a short
 * loop far better than those of one long one. */
#pragma once
#include "stages.h"

static Sightline sightlines[STRIP_GROUPS];
static Reals grounds[STRIP_GROUPS];
static Reals true_altitudes[STRIP_GROUPS], altitudes[STRIP_GROUPS], azimuths[STRIP_GROUPS];

/* With `cosines`, writes the cosine of each zenith there instead of keeping the sightlines. */
INLINE void sight_with(uint32_t rows, Real *cosines, uint32_t time_mask, uint32_t parallel_mask,
                       uint32_t meridian_mask) {
    EarthFixed sun = shared.sun[0];
    Parallel parallel = shared.parallel[0];
    SinCos meridian = shared.meridian[0];
    EACH_GROUP(i, rows) {
        if (time_mask) sun = shared.sun[i];
        if (parallel_mask) parallel = shared.parallel[i];
        if (meridian_mask) meridian = shared.meridian[i];
        Sightline line = sightline_from(parallel, meridian, sun);
        if (cosines)
            store(cosines + LANES * i, cos_zenith(line));
        else
            sightlines[i] = line;
    }
}

/* The usual shapes get loops of their own, in which what does not vary stays in registers. */
INLINE void sight(uint32_t rows, Real *cosines) {
    uint32_t time = shared.time_mask, parallel = shared.parallel_mask, meridian = shared.meridian_mask;
    if (time && !parallel && !meridian)
        sight_with(rows, cosines, ~0u, 0, 0);
    else if (!time && !parallel && meridian)
        sight_with(rows, cosines, 0, 0, ~0u);
    else if (!time && parallel && meridian)
        sight_with(rows, cosines, 0, ~0u, ~0u);
    else
        sight_with(rows, cosines, time, parallel, meridian);
}

static void find_true_altitudes(uint32_t rows) {
    EACH_GROUP(i, rows) {
        grounds[i] = ground_distance(sightlines[i]);
        true_altitudes[i] = incline_tangent(sightlines[i].up, grounds[i]);
    }
    EACH_GROUP(i, rows) true_altitudes[i] = incline_from(true_altitudes[i], sightlines[i].up);
}

static void find_azimuths(uint32_t rows) {
    EACH_GROUP(i, rows) azimuths[i] = azimuth_tangent(sightlines[i]);
    EACH_GROUP(i, rows) azimuths[i] = azimuth_from(azimuths[i], sightlines[i]);
}

INLINE void refract(uint32_t rows, uint32_t air_mask) {
    /* Night needs no refraction. A list skips it without a branch that could be mispredicted. */
    static uint32_t lit[STRIP_GROUPS];
    uint32_t count = 0;
    EACH_GROUP(i, rows) {
        altitudes[i] = true_altitudes[i];
        lit[count] = i;
        count += any(true_altitudes[i] >= splat(SMALL_BEND_ALTITUDE_DEG));
    }
    for (uint32_t n = 0; n < count; n++) {
        uint32_t i = lit[n];
        Reals bend = small_tan_deg(refraction_bend_deg(true_altitudes[i]));
        Reals cotangent = small_bend_cotangent(bend, sightlines[i].up, grounds[i]);
        altitudes[i] = refracted_altitude_deg(true_altitudes[i], cotangent, shared.air[i & air_mask]);
    }
    if (shared.has_low_horizon) EACH_GROUP(i, rows) {
        Reals low = refracted_deg(true_altitudes[i], shared.air[i & air_mask]);
        altitudes[i] = choose(true_altitudes[i] < splat(SMALL_BEND_ALTITUDE_DEG), low, altitudes[i]);
    }
}

INLINE Reals incidence_of_group(uint32_t i) {
    Surface surface = shared.surface[i & shared.surface_mask];
    /* Subtracting the angles themselves would round away too much in single precision. */
    SinCos sun = sincos_deg(azimuths[i]), face = surface.rotation;
    SinCos turn = {sun.cos * face.sin - sun.sin * face.cos, -(sun.cos * face.cos + sun.sin * face.sin)};
    return incidence_deg(sincos_deg(altitudes[i]), turn, surface.slope);
}

INLINE Reals of_time(const double *values, uint32_t i) {
    return load_rounded(values + LANES * (i & shared.time_mask));
}

INLINE Reals opposite_deg(Reals azimuth) {
    return below_360(azimuth + (where(azimuth < 180, splat(360)) - 180));
}

static void compute_strip(const Table *table, Strip strip) {
    run_stages(table, strip);
    if (table->fields & BIT(SPA_OUT_COS_ZENITH)) {
        Real *cosines = output_at(table, strip, SPA_OUT_COS_ZENITH);
        if (cosines) sight(strip.rows, cosines); /* the test only tells the compiler so */
    }
    if (table->fields & (NEEDS_ALTITUDE | NEEDS_AZIMUTH)) sight(strip.rows, 0);
    if (table->fields & NEEDS_ALTITUDE) find_true_altitudes(strip.rows);
    if (table->fields & NEEDS_REFRACTION)
        shared.air_mask ? refract(strip.rows, ~0u) : refract(strip.rows, 0);
    if (table->fields & NEEDS_AZIMUTH) find_azimuths(strip.rows);

    WRITE(SPA_OUT_ZENITH, 90 - altitudes[i])
    WRITE(SPA_OUT_ALTITUDE, altitudes[i])
    WRITE(SPA_OUT_TRUE_ZENITH, 90 - true_altitudes[i])
    WRITE(SPA_OUT_TRUE_ALTITUDE, true_altitudes[i])
    WRITE(SPA_OUT_AZIMUTH, azimuths[i])
    WRITE(SPA_OUT_AZIMUTH_ASTRO, opposite_deg(azimuths[i]))
    WRITE(SPA_OUT_INCIDENCE, incidence_of_group(i))
    WRITE(SPA_OUT_EOT, of_time(suns.eot, i))
    WRITE(SPA_OUT_DECLINATION, of_time(suns.declination, i))
    WRITE(SPA_OUT_RIGHT_ASCENSION, below_360(of_time(suns.right_ascension, i)))
    WRITE(SPA_OUT_HOUR_ANGLE,
          wrap_180(of_time(suns.hour_angle, i) + shared.longitude[i & shared.meridian_mask]))
    WRITE(SPA_OUT_DISTANCE, of_time(suns.distance, i))
}
