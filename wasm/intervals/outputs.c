#include "intervals/outputs.h"

/* The mean over each interval of a pair, from the sums of its pieces' means. */
INLINE f64x2 mean_of(const Intervals *intervals, const double *sums, uint32_t i) {
    return at_least(load(sums + 2 * i) * intervals->over_pieces[i & intervals->row_mask], 0);
}

/* A level surface has the very bits of the zenith's mean. */
INLINE f64x2 mean_cos_incidence(const StripInputs *inputs, const Sums *sums, uint32_t i) {
    return choose(is_level(inputs->sites, 2 * i), mean_of(inputs->intervals, sums->cosine, i),
                  mean_of(inputs->intervals, sums->incidence, i));
}

INLINE f64x2 sunlit_fraction(const Intervals *intervals, const Sums *sums, uint32_t i) {
    f64x2 sunlit_us = {sums->spans[2 * i].closed_us, sums->spans[2 * i + 1].closed_us};
    return sunlit_us / intervals->lengths_us[i & intervals->row_mask];
}

INLINE f64x2 shaded_fraction(const Sums *sums, uint32_t i) {
    return load(sums->shaded + 2 * i) / at_least(load(sums->daylight + 2 * i), TINY);
}

INLINE f64x2 real_output(int output, const StripInputs *inputs, const Sums *sums, Reader solar_constant,
                         uint32_t i) {
    switch (output) {
    case SPA_LIGHT_FRACTION: return at_most(sunlit_fraction(inputs->intervals, sums, i), 1);
    case SPA_LIGHT_MEAN_COS: return at_most(mean_of(inputs->intervals, sums->cosine, i), 1);
    case SPA_LIGHT_MEAN_COS_INCIDENCE: return at_most(mean_cos_incidence(inputs, sums, i), 1);
    case SPA_LIGHT_SHADED: return at_most(shaded_fraction(sums, i), 1);
    case SPA_LIGHT_TOA: return mean_of(inputs->intervals, sums->flux, i) * group_of(solar_constant, i);
    default: __builtin_trap(); /* a field with no case here */
    }
}

INLINE void write_reals(int output, StripInputs inputs, const Sums *sums, uint32_t outputs, bool is_float32) {
    if (!(outputs & BIT(output))) return;
    Reader solar_constant = reader(inputs.table, inputs.strip, SPA_IN_SOLAR_CONSTANT);
    uint32_t first = inputs.strip.outer * inputs.table->inner + inputs.strip.first;
    double *doubles = (double *)inputs.table->out[output] + first;
    float *floats = (float *)inputs.table->out[output] + first;
    EACH_GROUP(i, inputs.strip.rows) {
        f64x2 pair = real_output(output, &inputs, sums, solar_constant, i);
        if (is_float32)
            floats[2 * i] = (float)pair[0], floats[2 * i + 1] = (float)pair[1];
        else
            store(doubles + 2 * i, pair);
    }
}

static int64_t sunlit_time(const Interval *interval, const Sums *sums, uint32_t row) {
    const SunlitSpans *spans = &sums->spans[row];
    double middle_us = spans->longest_us > 0 ? spans->longest_start + spans->longest_us / 2
                                             : interval->length_us / 2;
    return (int64_t)interval->unix_day * (int64_t)DAY_US +
           (int64_t)__builtin_rint(interval->start_us + middle_us);
}

static int64_t sunlit_us(const Interval *interval, const Sums *sums, uint32_t row) {
    return (int64_t)__builtin_rint(least(sums->spans[row].closed_us, interval->length_us));
}

/* Its crossings may come from another method than the sunlit time's, so that is its limit. */
static int64_t surface_us(const Interval *interval, const Sums *sums, uint32_t row) {
    int64_t in_front = (int64_t)__builtin_rint(sums->in_front[row] * interval->piece_us);
    int64_t sunlit = sunlit_us(interval, sums, row);
    return in_front < sunlit ? in_front : sunlit;
}

INLINE void write_wholes(int output, int64_t value(const Interval *, const Sums *, uint32_t row),
                         StripInputs inputs, const Sums *sums, uint32_t outputs) {
    if (!(outputs & BIT(output))) return;
    int64_t *to = (int64_t *)output_at(inputs.table, inputs.strip, output);
    for (uint32_t row = 0; row < inputs.strip.rows; row++)
        to[row] = value(interval_of(inputs.intervals, row), sums, row);
}

void write_outputs(const StripInputs *inputs, Sums *sums, uint32_t outputs, bool is_float32) {
    if (inputs->table->fields & NEEDS_SPANS)
        for (uint32_t row = 0; row < inputs->strip.rows; row++) close_span(&sums->spans[row]);
    write_reals(SPA_LIGHT_FRACTION, *inputs, sums, outputs, is_float32);
    write_reals(SPA_LIGHT_MEAN_COS, *inputs, sums, outputs, is_float32);
    write_reals(SPA_LIGHT_MEAN_COS_INCIDENCE, *inputs, sums, outputs, is_float32);
    write_reals(SPA_LIGHT_SHADED, *inputs, sums, outputs, is_float32);
    write_reals(SPA_LIGHT_TOA, *inputs, sums, outputs, is_float32);
    write_wholes(SPA_LIGHT_TIME, sunlit_time, *inputs, sums, outputs);
    write_wholes(SPA_LIGHT_SUNLIT_US, sunlit_us, *inputs, sums, outputs);
    write_wholes(SPA_LIGHT_SURFACE_US, surface_us, *inputs, sums, outputs);
}
