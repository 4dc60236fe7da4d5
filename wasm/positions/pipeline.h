/* The work that each row needs for itself, written once and compiled for each precision.
 * It goes over a strip in several short loops, because a processor overlaps the steps of a short
 * loop far better than those of one long one. */
#pragma once
#include "positions/stages.h"

/* Each group's sun, as the loops hand it on. */
typedef struct {
    Sightline sightlines[STRIP_GROUPS];
    Reals grounds[STRIP_GROUPS];
    Reals true_altitudes[STRIP_GROUPS], altitudes[STRIP_GROUPS], azimuths[STRIP_GROUPS];
    uint32_t lit[STRIP_GROUPS]; /* the groups that need refraction */
} Sky;

/* What to do with each sightline. Cosines go straight to their outputs. */
typedef struct {
    enum { KEEP, WRITE_COS_ZENITH, WRITE_VECTOR } action;
    Sightline *kept;
    Real *east, *north, *up;
} Use;

INLINE void sight_with(const Shared *shared, uint32_t rows, Use use, uint32_t time_mask,
                       uint32_t parallel_mask, uint32_t meridian_mask) {
    EarthFixed sun = shared->sun[0];
    Parallel parallel = shared->parallel[0];
    SinCos meridian = shared->meridian[0];
    EACH_GROUP(i, rows) {
        if (time_mask) sun = shared->sun[i];
        if (parallel_mask) parallel = shared->parallel[i];
        if (meridian_mask) meridian = shared->meridian[i];
        Sightline line = sightline_from(parallel, meridian, sun);
        if (use.action == KEEP) {
            use.kept[i] = line;
            continue;
        }
        store(use.up + LANES * i, cos_zenith(line));
        if (use.action != WRITE_VECTOR) continue;
        store(use.east + LANES * i, cos_east(line));
        store(use.north + LANES * i, cos_north(line));
    }
}

/* The usual shapes get loops of their own, in which what does not vary stays in registers. */
INLINE void sight(const Shared *shared, uint32_t rows, Use use) {
    uint32_t time = shared->time_mask, parallel = shared->parallel_mask;
    uint32_t meridian = shared->meridian_mask;
    if (time && !parallel && !meridian)
        sight_with(shared, rows, use, ~0u, 0, 0);
    else if (!time && !parallel && meridian)
        sight_with(shared, rows, use, 0, 0, ~0u);
    else if (!time && parallel && meridian)
        sight_with(shared, rows, use, 0, ~0u, ~0u);
    else
        sight_with(shared, rows, use, time, parallel, meridian);
}

static void write_cosines(const Table *table, Strip strip, const Shared *shared) {
    Real *up = output_at(table, strip, SPA_OUT_COS_ZENITH);
    Real *east = output_at(table, strip, SPA_OUT_COS_EAST);
    Real *north = output_at(table, strip, SPA_OUT_COS_NORTH);
    if (table->fields & NEEDS_VECTOR)
        sight(shared, strip.rows, (Use){WRITE_VECTOR, .east = east, .north = north, .up = up});
    else
        sight(shared, strip.rows, (Use){WRITE_COS_ZENITH, .up = up});
}

static void find_true_altitudes(Sky *sky, uint32_t rows) {
    Reals *altitudes = sky->true_altitudes;
    EACH_GROUP(i, rows) {
        sky->grounds[i] = ground_distance(sky->sightlines[i]);
        altitudes[i] = incline_tangent(sky->sightlines[i].up, sky->grounds[i]);
    }
    EACH_GROUP(i, rows) altitudes[i] = incline_from(altitudes[i], sky->sightlines[i].up);
}

static void find_azimuths(Sky *sky, uint32_t rows) {
    EACH_GROUP(i, rows) sky->azimuths[i] = azimuth_tangent(sky->sightlines[i]);
    EACH_GROUP(i, rows) sky->azimuths[i] = azimuth_from(sky->azimuths[i], sky->sightlines[i]);
}

INLINE void refract(const Shared *shared, Sky *sky, uint32_t rows, uint32_t air_mask) {
    const Reals *true_altitudes = sky->true_altitudes;
    Reals *altitudes = sky->altitudes;
    /* Night needs no refraction. A list skips it without a branch that could be mispredicted. */
    uint32_t count = 0;
    EACH_GROUP(i, rows) {
        altitudes[i] = true_altitudes[i];
        sky->lit[count] = i;
        count += any(true_altitudes[i] >= splat(SMALL_BEND_ALTITUDE_DEG));
    }
    for (uint32_t n = 0; n < count; n++) {
        uint32_t i = sky->lit[n];
        Reals bend = small_tan_deg(refraction_bend_deg(true_altitudes[i]));
        Reals cotangent = small_bend_cotangent(bend, sky->sightlines[i].up, sky->grounds[i]);
        altitudes[i] = refracted_altitude_deg(true_altitudes[i], cotangent, shared->air[i & air_mask]);
    }
    if (shared->has_low_horizon) EACH_GROUP(i, rows) {
        Reals low = refracted_deg(true_altitudes[i], shared->air[i & air_mask]);
        altitudes[i] = choose(true_altitudes[i] < splat(SMALL_BEND_ALTITUDE_DEG), low, altitudes[i]);
    }
}

INLINE Reals incidence_on(Surface surface, Reals altitude, Reals azimuth) {
    /* Subtracting the angles themselves would round away too much in single precision. */
    SinCos sun = sincos_deg(azimuth), face = surface.rotation;
    SinCos apart = {sun.cos * face.sin - sun.sin * face.cos, -(sun.cos * face.cos + sun.sin * face.sin)};
    return incidence_deg(sincos_deg(altitude), apart, surface.slope);
}

INLINE Reals of_time(const Shared *shared, const double *values, uint32_t i) {
    return load_rounded(values + LANES * (i & shared->time_mask));
}

INLINE Reals opposite_deg(Reals azimuth) {
    return below_360(azimuth + (where(azimuth < 180, splat(360)) - 180));
}

INLINE void write_outputs(const Table *table, Strip strip, const Shared *shared, const Sky *sky) {
    const Suns *suns = &shared->suns;
    WRITE(table, strip, SPA_OUT_ZENITH, 90 - sky->altitudes[i])
    WRITE(table, strip, SPA_OUT_ALTITUDE, sky->altitudes[i])
    WRITE(table, strip, SPA_OUT_TRUE_ZENITH, 90 - sky->true_altitudes[i])
    WRITE(table, strip, SPA_OUT_TRUE_ALTITUDE, sky->true_altitudes[i])
    WRITE(table, strip, SPA_OUT_AZIMUTH, sky->azimuths[i])
    WRITE(table, strip, SPA_OUT_AZIMUTH_ASTRO, opposite_deg(sky->azimuths[i]))
    WRITE(table, strip, SPA_OUT_INCIDENCE,
          incidence_on(shared->surface[i & shared->surface_mask], sky->altitudes[i], sky->azimuths[i]))
    WRITE(table, strip, SPA_OUT_EOT, of_time(shared, suns->eot, i))
    WRITE(table, strip, SPA_OUT_DECLINATION, of_time(shared, suns->declination, i))
    WRITE(table, strip, SPA_OUT_RIGHT_ASCENSION, below_360(of_time(shared, suns->right_ascension, i)))
    WRITE(table, strip, SPA_OUT_HOUR_ANGLE,
          wrap_180(of_time(shared, suns->hour_angle, i) + shared->longitude[i & shared->meridian_mask]))
    WRITE(table, strip, SPA_OUT_DISTANCE, of_time(shared, suns->distance, i))
}

static void compute_strip(const Table *table, Strip strip, Shared *shared, Sky *sky) {
    run_stages(table, strip, shared);
    if (table->fields & (NEEDS_VECTOR | BIT(SPA_OUT_COS_ZENITH))) write_cosines(table, strip, shared);
    if (table->fields & (NEEDS_ALTITUDE | NEEDS_AZIMUTH))
        sight(shared, strip.rows, (Use){KEEP, .kept = sky->sightlines});
    if (table->fields & NEEDS_ALTITUDE) find_true_altitudes(sky, strip.rows);
    if (table->fields & NEEDS_REFRACTION)
        shared->air_mask ? refract(shared, sky, strip.rows, ~0u) : refract(shared, sky, strip.rows, 0);
    if (table->fields & NEEDS_AZIMUTH) find_azimuths(sky, strip.rows);
    write_outputs(table, strip, shared, sky);
}

INLINE void compute_strips(const Table *table) {
    static _Alignas(64) struct {
        Shared shared;
        Sky sky;
    } scratch;
    EACH_STRIP(strip, table) compute_strip(table, strip, &scratch.shared, &scratch.sky);
}
