/* Prepares the sites of each strip, has its sums made, and writes the outputs from them. */
#include "sunlight.h"

#include "light.h"
#include "skyline.h"

enum { HORIZON_INPUTS = BIT(SPA_IN_HORIZON) | BIT(SPA_IN_ATMOS_REFRACT) };

Sites sites;
Sums sums;

static struct {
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

/* Air lifts nothing that lies below the limb's horizon. */
static void horizon_stage(const Table *table, Strip strip) {
    Reader horizon = reader(table, strip, SPA_IN_HORIZON);
    Reader refract = reader(table, strip, SPA_IN_ATMOS_REFRACT);
    f64x2 dark_below = splat(0), lit_above = splat(0);
    EACH_GROUP(i, strip.rows) {
        if (i == 0 || mask_for(table, HORIZON_INPUTS)) {
            f64x2 low = group_of(horizon, i), high = low;
            if (sites.has_skyline) {
                low = at_most(limb_horizon_deg(group_of(refract, i)), request.lowest);
                high = splat(request.highest);
            }
            dark_below = sincos_deg(low).sin, lit_above = at_least(sincos_deg(high).sin, 0);
        }
        store(sites.dark_below + 2 * i, dark_below);
        store(sites.lit_above + 2 * i, lit_above);
    }
}

static void make_sums(const Table *table, Strip strip) {
    uint32_t fields = table->fields;
    bool shares_interval = !mask_for(table, INTERVAL_INPUTS);
    bool shares_piece = shares_interval && piece_count(intervals) == 1 && !sites.has_skyline;
    if (shares_piece && !(fields & ~NEEDS_MEANS)) {
        add_shared_piece(table, strip);
        return;
    }
    __builtin_memset(sums.cosine, 0, strip.rows * sizeof(double));
    __builtin_memset(sums.flux, 0, strip.rows * sizeof(double));
    if (fields & NEEDS_SPANS) __builtin_memset(sums.spans, 0, strip.rows * sizeof(SunlitSpans));
    add_turns(table, strip);
    if (shares_interval && goes_by_turns(intervals)) return;
    for (uint32_t row = 0; row < strip.rows; row++) {
        const Interval *interval = interval_of(table, row);
        if (goes_by_turns(interval)) continue;
        for (uint32_t turn = 0; turn < interval->turns; turn++)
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
    if (table->fields & BIT(output)) EACH_GROUP(i, strip.rows) {                                  \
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

static void write_outputs(const Table *table, Strip strip) {
    uint32_t time_mask = mask_for(table, INTERVAL_INPUTS);
    Reader solar_constant = reader(table, strip, SPA_IN_SOLAR_CONSTANT);
#define MEAN(sum) at_least(load(sums.sum + 2 * i) * over_pieces[i & time_mask], 0)
    PUT(SPA_LIGHT_MEAN_COS, at_most(MEAN(cosine), 1))
    PUT(SPA_LIGHT_TOA, MEAN(flux) * group_of(solar_constant, i))
    if (!(table->fields & NEEDS_SPANS)) return;

    for (uint32_t row = 0; row < strip.rows; row++) close_span(&sums.spans[row]);
#define SUNLIT_US ((f64x2){sums.spans[2 * i].earlier_us, sums.spans[2 * i + 1].earlier_us})
    PUT(SPA_LIGHT_FRACTION, at_most(SUNLIT_US / lengths_us[i & time_mask], 1))
    if (table->fields & BIT(SPA_LIGHT_TIME)) {
        int64_t *times = (int64_t *)output_at(table, strip, SPA_LIGHT_TIME);
        for (uint32_t row = 0; row < strip.rows; row++)
            times[row] = sunlit_time(interval_of(table, row), &sums.spans[row]);
    }
}

static void light_strip(const Table *table, Strip strip) {
    sites.has_new_times |= has_changed(table, strip, INTERVAL_INPUTS);
    sites.has_new_levels |= has_changed(table, strip, PARALLEL_INPUTS | HORIZON_INPUTS);
    if (has_changed(table, strip, INTERVAL_INPUTS)) interval_stage(table, strip);
    if (has_changed(table, strip, PARALLEL_INPUTS | MERIDIAN_INPUTS)) site_stage(table, strip);
    if (has_changed(table, strip, HORIZON_INPUTS)) horizon_stage(table, strip);
    make_sums(table, strip);
    write_outputs(table, strip);
}

SpaStatus compute_sunlight(Table *table, uint32_t flags) {
    request.is_narrow = flags & SPA_FLAG_FLOAT32;
    sites.has_skyline = flags & SPA_FLAG_SKYLINE;
    table->fields &= BIT(SPA_LIGHT_OUTPUTS) - 1;
    SpaStatus status = check_inputs(table, BIT(SPA_IN_SOLAR_CONSTANT + 1) - 1);
    if (status == SPA_OK && sites.has_skyline)
        status = check_skyline(&request.lowest, &request.highest);
    if (status != SPA_OK) return status;
    for_each_strip(table, light_strip);
    blank_missing_rows(table, BIT(SPA_LIGHT_TIME), request.is_narrow);
    return SPA_OK;
}
