/* Prepares the sites of each strip, has its sums made, and writes the outputs from them. */
#include "sunlight.h"

#include "light.h"
#include "skyline.h"

enum {
    NORMAL_INPUTS = PARALLEL_INPUTS | MERIDIAN_INPUTS | SURFACE_INPUTS,
    WHOLE_OUTPUTS = BIT(SPA_LIGHT_TIME) | BIT(SPA_LIGHT_SUNLIT_US) | BIT(SPA_LIGHT_SURFACE_US),
};

Sites sites;
Sums sums;

static struct {
    uint32_t outputs; /* those asked for: the table's fields also have what these need */
    bool is_narrow;
    double lowest, highest; /* of the skyline */
} request;

static void site_stage(const Table *table, Strip strip) {
    Reader latitude = reader(table, strip, SPA_IN_LATITUDE);
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    Reader elevation = reader(table, strip, SPA_IN_ELEVATION);
    uint32_t mask = mask_for(table, PARALLEL_INPUTS);
    if (has_changed(table, strip, PARALLEL_INPUTS)) EACH_GROUP(i, mask ? strip.rows : 1) {
        sites.parallel[i] = parallel_at(group_of(latitude, i), group_of(elevation, i));
    }
    if (has_changed(table, strip, MERIDIAN_INPUTS)) EACH_GROUP(i, strip.rows) {
        sites.meridian[i] = sincos_deg(group_of(longitude, i));
        sites.longitude_turns[i] = group_of(longitude, i) * (1.0 / 360);
    }
    EACH_GROUP(i, strip.rows) {
        Parallel place = sites.parallel[i & mask];
        store(sites.vertical.x + 2 * i, place.cos * sites.meridian[i].cos);
        store(sites.vertical.y + 2 * i, -place.cos * sites.meridian[i].sin);
        store(sites.vertical.z + 2 * i, place.sin);
        store(sites.up_au + 2 * i, place.up);
    }
}

static void normal_stage(const Table *table, Strip strip) {
    Reader slopes = reader(table, strip, SPA_IN_SLOPE);
    Reader rotations = reader(table, strip, SPA_IN_AZM_ROTATION);
    uint32_t mask = mask_for(table, PARALLEL_INPUTS);
    SinCos slope = {0}, rotation = {0};
    EACH_GROUP(i, strip.rows) {
        if (i == 0 || mask_for(table, SURFACE_INPUTS))
            slope = sincos_deg(group_of(slopes, i)), rotation = sincos_deg(group_of(rotations, i));
        f64x2 west = slope.sin * rotation.sin, south = slope.sin * rotation.cos, up = slope.cos;
        store(sites.normal_west + 2 * i, west);
        store(sites.normal_south + 2 * i, south);
        store(sites.normal_up + 2 * i, up);

        /* The turn of sightline_from, backwards. */
        Parallel place = sites.parallel[i & mask];
        SinCos longitude = sites.meridian[i];
        f64x2 outward = place.cos * up + place.sin * south;
        store(sites.normal.x + 2 * i, outward * longitude.cos + west * longitude.sin);
        store(sites.normal.y + 2 * i, west * longitude.cos - outward * longitude.sin);
        store(sites.normal.z + 2 * i, place.sin * up - place.cos * south);
    }
}

static void horizon_stage(const Table *table, Strip strip) {
    Reader horizon = reader(table, strip, SPA_IN_HORIZON);
    f64x2 sine = splat(0);
    EACH_GROUP(i, strip.rows) {
        if (i == 0 || horizon.step) sine = sincos_deg(group_of(horizon, i)).sin;
        store(sites.dark_below + 2 * i, sine);
        store(sites.lit_above + 2 * i, at_least(sine, 0));
    }
}

static void skyline_stage(const Table *table, Strip strip) {
    Reader pressure = reader(table, strip, SPA_IN_PRESSURE);
    Reader temperature = reader(table, strip, SPA_IN_TEMPERATURE);
    Reader refract = reader(table, strip, SPA_IN_ATMOS_REFRACT);
    f64x2 dark_below = splat(0), lit_above = splat(0), daylight_above = splat(0);
    EACH_GROUP(i, strip.rows) {
        if (i == 0 || mask_for(table, AIR_INPUTS)) {
            Air air = air_with(group_of(pressure, i), group_of(temperature, i), group_of(refract, i));
            f64x2 limb = air.limb_horizon, lift = lifted_deg(limb, air) - limb;
            dark_below = sincos_deg(at_least(smaller(request.lowest - lift, limb), -90)).sin;
            lit_above = sincos_deg(at_least(limb, most(request.highest, 0))).sin;
            daylight_above = sincos_deg(limb).sin;
        }
        store(sites.dark_below + 2 * i, dark_below);
        store(sites.lit_above + 2 * i, lit_above);
        store(sites.daylight_above + 2 * i, daylight_above);
    }
}

static void clear_sums(uint32_t rows, uint32_t fields) {
#define CLEAR(sum) __builtin_memset(sums.sum, 0, rows * sizeof *sums.sum)
    if (fields & NEEDS_MEANS) CLEAR(cosine), CLEAR(flux);
    if (fields & NEEDS_SPANS) CLEAR(spans);
    if (fields & NEEDS_SURFACE) CLEAR(incidence), CLEAR(in_front);
    if (fields & NEEDS_SHADE) CLEAR(daylight), CLEAR(shaded);
}

static void make_sums(const Table *table, Strip strip) {
    bool shares_interval = !mask_for(table, INTERVAL_INPUTS);
    bool shares_piece = shares_interval && piece_count(intervals) == 1 && !sites.has_skyline;
    if (shares_piece && !(table->fields & ~NEEDS_MEANS)) {
        add_shared_piece(table, strip);
        return;
    }
    clear_sums(strip.rows, table->fields);
    if (table->fields & (NEEDS_SPANS | NEEDS_MEANS)) add_turns(table, strip);

    uint32_t left_by_turns = table->fields & NEEDS_SURFACE;
    uint32_t by_pieces = sites.has_skyline ? table->fields : table->fields & ~NEEDS_SHADE;
    if (shares_interval && goes_by_turns(intervals) && !left_by_turns) return;
    for (uint32_t row = 0; row < strip.rows; row++) {
        const Interval *interval = interval_of(table, row);
        uint32_t fields = goes_by_turns(interval) ? left_by_turns : by_pieces;
        for (uint32_t turn = 0; fields && turn < interval->turns; turn++)
            add_pieces(table, strip, row, turn, fields);
    }
}

/* `to` is a column of doubles or, if the request is narrow, of floats. */
INLINE void put_pair(void *to, uint32_t index, f64x2 pair) {
    if (!request.is_narrow) {
        store((double *)to + index, pair);
        return;
    }
    ((float *)to)[index] = (float)pair[0];
    ((float *)to)[index + 1] = (float)pair[1];
}

/* Writes `value`, an expression in the pair's index i, if the output is asked for. */
#define PUT(output, value)                                                                        \
    if (request.outputs & BIT(output)) EACH_GROUP(i, strip.rows) {                                \
        put_pair(table->out[output], strip.outer * table->inner + strip.first + 2 * i, value);    \
    }

/* For each pair of rows, what turns their sums into means and shares. */
static f64x2 over_pieces[STRIP_GROUPS], lengths_us[STRIP_GROUPS];

static void interval_stage(const Table *table, Strip strip) {
    read_intervals(table, strip);
    uint32_t rows = mask_for(table, INTERVAL_INPUTS) ? strip.rows : 1;
    EACH_GROUP(i, rows) {
        const Interval *a = &intervals[2 * i], *b = 2 * i + 1 < rows ? a + 1 : a;
        over_pieces[i] = 1 / (f64x2){piece_count(a), piece_count(b)};
        lengths_us[i] = (f64x2){a->length_us, b->length_us};
    }
}

static int64_t sunlit_time(const Interval *interval, const SunlitSpans *spans) {
    double middle_us = spans->longest_us > 0 ? spans->longest_start + spans->longest_us / 2
                                             : interval->length_us / 2;
    return (int64_t)interval->unix_day * (int64_t)DAY_US +
           (int64_t)__builtin_rint(interval->start_us + middle_us);
}

static int64_t sunlit_us(const Interval *interval, const SunlitSpans *spans) {
    return (int64_t)__builtin_rint(least(spans->earlier_us, interval->length_us));
}

/* Its crossings may come from another method than the sunlit time's, so that is its limit. */
static int64_t surface_us(const Interval *interval, uint32_t row) {
    int64_t in_front = (int64_t)__builtin_rint(sums.in_front[row] * interval->piece_us);
    int64_t sunlit = sunlit_us(interval, &sums.spans[row]);
    return in_front < sunlit ? in_front : sunlit;
}

INLINE Mask is_level(uint32_t i) {
    return (load(sites.normal_west + 2 * i) == 0) & (load(sites.normal_south + 2 * i) == 0) &
           (load(sites.normal_up + 2 * i) > 0);
}

/* As PUT, for a whole number and an expression in `row` and its `interval`. */
#define PUT_WHOLE(output, value)                                                                  \
    if (request.outputs & BIT(output))                                                            \
        for (uint32_t row = 0; row < strip.rows; row++) {                                         \
            const Interval *interval = interval_of(table, row);                                   \
            ((int64_t *)output_at(table, strip, output))[row] = value;                            \
        }

static void write_outputs(const Table *table, Strip strip) {
    uint32_t time_mask = mask_for(table, INTERVAL_INPUTS);
    Reader solar_constant = reader(table, strip, SPA_IN_SOLAR_CONSTANT);
#define SUM(sum) load(sums.sum + 2 * i)
#define MEAN(sum) at_least(SUM(sum) * over_pieces[i & time_mask], 0)
    PUT(SPA_LIGHT_MEAN_COS, at_most(MEAN(cosine), 1))
    PUT(SPA_LIGHT_TOA, MEAN(flux) * group_of(solar_constant, i))
    /* A level surface has the very bits of the zenith's mean. */
    PUT(SPA_LIGHT_MEAN_COS_INCIDENCE, at_most(choose(is_level(i), MEAN(cosine), MEAN(incidence)), 1))
    PUT(SPA_LIGHT_SHADED, at_most(SUM(shaded) / at_least(SUM(daylight), TINY), 1))
    if (!(table->fields & NEEDS_SPANS)) return;

    for (uint32_t row = 0; row < strip.rows; row++) close_span(&sums.spans[row]);
#define SUNLIT_US ((f64x2){sums.spans[2 * i].earlier_us, sums.spans[2 * i + 1].earlier_us})
    PUT(SPA_LIGHT_FRACTION, at_most(SUNLIT_US / lengths_us[i & time_mask], 1))
    PUT_WHOLE(SPA_LIGHT_TIME, sunlit_time(interval, &sums.spans[row]))
    PUT_WHOLE(SPA_LIGHT_SUNLIT_US, sunlit_us(interval, &sums.spans[row]))
    PUT_WHOLE(SPA_LIGHT_SURFACE_US, surface_us(interval, row))
}

static void light_strip(const Table *table, Strip strip) {
    sites.has_new_times |= has_changed(table, strip, INTERVAL_INPUTS);
    sites.has_new_levels |= has_changed(table, strip, PARALLEL_INPUTS | BIT(SPA_IN_HORIZON));
    if (has_changed(table, strip, INTERVAL_INPUTS)) interval_stage(table, strip);
    if (has_changed(table, strip, PARALLEL_INPUTS | MERIDIAN_INPUTS)) site_stage(table, strip);
    if (table->fields & NEEDS_SURFACE && has_changed(table, strip, NORMAL_INPUTS))
        normal_stage(table, strip);
    if (has_changed(table, strip, sites.has_skyline ? AIR_INPUTS : BIT(SPA_IN_HORIZON)))
        (sites.has_skyline ? skyline_stage : horizon_stage)(table, strip);
    make_sums(table, strip);
    write_outputs(table, strip);
}

SpaStatus compute_sunlight(Table *table, uint32_t flags) {
    request.is_narrow = flags & SPA_FLAG_FLOAT32;
    sites.has_skyline = flags & SPA_FLAG_SKYLINE;
    request.outputs = table->fields &= BIT(SPA_LIGHT_SHADED + 1) - 1;
    if (request.outputs & BIT(SPA_LIGHT_SURFACE_US)) table->fields |= BIT(SPA_LIGHT_SUNLIT_US);
    if (request.outputs & BIT(SPA_LIGHT_MEAN_COS_INCIDENCE)) table->fields |= BIT(SPA_LIGHT_MEAN_COS);
    SpaStatus status = check_inputs(table, BIT(SPA_IN_SOLAR_CONSTANT + 1) - 1);
    if (status == SPA_OK && sites.has_skyline)
        status = check_skyline(&request.lowest, &request.highest);
    if (status != SPA_OK) return status;
    for_each_strip(table, light_strip);
    table->fields = request.outputs;
    blank_missing_rows(table, WHOLE_OUTPUTS, request.is_narrow);
    return SPA_OK;
}
