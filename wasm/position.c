/* The work that each row needs for itself. It goes over a strip in several short loops, because a
 * processor overlaps the turns of a short loop far better than those of one long one. */
#include "position.h"

#include "stages.h"

static Sightline sightlines[STRIP_PAIRS];
static f64x2 grounds[STRIP_PAIRS];
static f64x2 true_altitudes[STRIP_PAIRS], altitudes[STRIP_PAIRS], azimuths[STRIP_PAIRS];

INLINE void sightlines_with(uint32_t rows, uint32_t time_mask, uint32_t parallel_mask,
                            uint32_t meridian_mask) {
    EACH_PAIR(i, rows) {
        EarthFixed sun = shared.sun[i & time_mask];
        SinCos meridian = shared.meridian[i & meridian_mask];
        sightlines[i] = sightline(shared.parallel[i & parallel_mask],
                                  sun.greenwich * meridian.cos - sun.west * meridian.sin,
                                  sun.west * meridian.cos + sun.greenwich * meridian.sin, sun.axial);
    }
}

/* With a mask known to be zero, the compiler keeps that stage's values in registers. */
static void find_sightlines(uint32_t rows) {
    if (!(shared.parallel_mask | shared.meridian_mask))
        sightlines_with(rows, shared.time_mask, 0, 0);
    else if (!shared.time_mask)
        sightlines_with(rows, 0, shared.parallel_mask, shared.meridian_mask);
    else
        sightlines_with(rows, ~0u, shared.parallel_mask, shared.meridian_mask);
}

static void find_true_altitudes(uint32_t rows) {
    EACH_PAIR(i, rows) {
        grounds[i] = ground_distance(sightlines[i]);
        true_altitudes[i] = incline_tangent(sightlines[i].up, grounds[i]);
    }
    EACH_PAIR(i, rows) true_altitudes[i] = incline_from(true_altitudes[i], sightlines[i].up);
}

static void find_azimuths(uint32_t rows) {
    EACH_PAIR(i, rows) azimuths[i] = azimuth_tangent(sightlines[i]);
    EACH_PAIR(i, rows) azimuths[i] = azimuth_from(azimuths[i], sightlines[i]);
}

INLINE void refract(uint32_t rows, uint32_t air_mask) {
    /* Night needs no refraction. A list skips it without a branch that could be mispredicted. */
    static uint32_t lit[STRIP_PAIRS];
    uint32_t count = 0;
    EACH_PAIR(i, rows) {
        altitudes[i] = true_altitudes[i];
        lit[count] = i;
        count += any(true_altitudes[i] >= SMALL_BEND_ALTITUDE_DEG);
    }
    for (uint32_t n = 0; n < count; n++) {
        uint32_t i = lit[n];
        f64x2 bend = small_tan_deg(refraction_bend_deg(true_altitudes[i]));
        f64x2 cotangent = small_bend_cotangent(bend, sightlines[i].up, grounds[i]);
        altitudes[i] = refracted_altitude_deg(true_altitudes[i], cotangent, shared.air[i & air_mask]);
    }
    if (shared.has_low_horizon) EACH_PAIR(i, rows) {
        f64x2 altitude = true_altitudes[i];
        f64x2 low = refracted_altitude_deg(altitude, any_bend_cotangent(altitude), shared.air[i & air_mask]);
        altitudes[i] = choose(altitude < SMALL_BEND_ALTITUDE_DEG, low, altitudes[i]);
    }
}

INLINE f64x2 incidence_of_pair(uint32_t i) {
    Surface surface = shared.surface[i & shared.surface_mask];
    return incidence_deg(sincos_deg(altitudes[i]), sincos_deg(azimuths[i] - surface.azimuth),
                         surface.slope);
}

INLINE const TimeFields *time_fields(uint32_t i) { return &shared.time_fields[i & shared.time_mask]; }

INLINE f64x2 opposite_deg(f64x2 azimuth) {
    return below_360(azimuth + (where(azimuth < 180, splat(360)) - 180));
}

/* Writes `value`, an expression in the pair's index i, if the output is asked for. */
#define WRITE(output, value)                                                                       \
    if (table->fields & BIT(output)) {                                                             \
        double *to = (double *)table->out[output] + strip.outer * table->inner + strip.first;      \
        EACH_PAIR(i, strip.rows) store(to + 2 * i, value);                                         \
    }

static void finish_strip(const Table *table, Strip strip) {
    if (table->fields & NEEDS_SIGHTLINE) find_sightlines(strip.rows);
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
    WRITE(SPA_OUT_INCIDENCE, incidence_of_pair(i))
    WRITE(SPA_OUT_EOT, time_fields(i)->eot)
    WRITE(SPA_OUT_DECLINATION, time_fields(i)->declination)
    WRITE(SPA_OUT_RIGHT_ASCENSION, time_fields(i)->right_ascension)
    WRITE(SPA_OUT_HOUR_ANGLE, wrap_180(time_fields(i)->greenwich_hour_angle + shared.longitude[i & shared.meridian_mask]))
    WRITE(SPA_OUT_DISTANCE, time_fields(i)->distance)
}

void compute_positions(const Table *table) {
    /* Last strip first: an odd one spills into the start of the next line, which is written later. */
    for (uint32_t end = table->inner; end > 0;) {
        uint32_t first = (end - 1) / STRIP_ROWS * STRIP_ROWS;
        for (uint32_t outer = 0; outer < table->outer; outer++) {
            Strip strip = {outer, first, end - first};
            run_stages(table, strip);
            finish_strip(table, strip);
        }
        end = first;
    }
    blank_missing_rows(table, 0);
}
