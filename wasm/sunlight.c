/* Has the sums of each strip made, and writes the outputs from them. */
#include "sunlight.h"

#include "light.h"
#include "skyline.h"

enum {
    WHOLE_OUTPUTS = BIT(SPA_LIGHT_TIME) | BIT(SPA_LIGHT_SUNLIT_US) | BIT(SPA_LIGHT_SURFACE_US),
};

Sums sums;

static struct {
    uint32_t outputs; /* those asked for: the table's fields also have what these need */
    bool is_narrow;
} request;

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
    if (has_changed(table, strip, INTERVAL_INPUTS)) interval_stage(table, strip);
    prepare_sites(table, strip);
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
        status = check_skyline(&sites.lowest, &sites.highest);
    if (status != SPA_OK) return status;
    for_each_strip(table, light_strip);
    table->fields = request.outputs;
    blank_missing_rows(table, WHOLE_OUTPUTS, request.is_narrow);
    return SPA_OK;
}
