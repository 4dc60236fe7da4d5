/* A strip is a run of rows along a table's inner axis, which the kernel works through at once. */
#pragma once
#include "table.h"

/* Long enough to hide the start of each loop, and short enough to stay near the processor. */
enum { STRIP_ROWS = 512, STRIP_GROUPS = STRIP_ROWS / LANES };

typedef struct {
    uint32_t outer, first, rows;
} Strip;

/* A group is the LANES rows of one vector. The last may have spare lanes, which hold anything. */
#define EACH_GROUP(i, rows) \
    for (uint32_t i = 0, groups_ = ((rows) + LANES - 1) / LANES; i < groups_; i++)

/* Those rows of group i, among the strip's `rows`, whose lanes a mask marks. */
#define EACH_LANE(row, i, rows, mask)                                               \
    for (uint32_t row = LANES * (i); row < LANES * ((i) + 1) && row < (rows); row++) \
        if ((mask)[row % LANES])

/* Groups of an input's values along a strip. A constant is read again and again from a copy. */
typedef struct {
    const Real *values;
    uint32_t step;
} Reader;

static inline Reader reader(const Table *table, Strip strip, int input) {
    static Real copies[SPA_ROW_INPUTS][STRIP_ROWS];
    Real *copy = copies[input];
    uint32_t start = index_of(table, input, strip.outer, strip.first);
    if (!inner_step(table, input)) {
        store(copy, splat(real_at(table, input, strip.outer, 0)));
        return (Reader){copy, 0};
    }
    if (is_narrow(table, input) == (LANES == 4))
        return (Reader){(const Real *)table->in[input] + start, LANES};
    const double *doubles = table->in[input];
    const float *floats = table->in[input];
    if (LANES == 4)
        EACH_GROUP(i, strip.rows) store(copy + LANES * i, load_rounded(doubles + start + LANES * i));
    else
        for (uint32_t row = 0; row < strip.rows; row++) copy[row] = floats[start + row];
    return (Reader){copy, LANES};
}

INLINE Reals group_of(Reader from, uint32_t group) { return load(from.values + group * from.step); }

/* Visits every strip. Those of the same rows come in order of their outer index, so that what
 * does not vary along that axis is computed once. The last rows come first: spare lanes spill
 * into the start of the next line, which is written later. */
INLINE void for_each_strip(const Table *table, void visit(const Table *, Strip)) {
    for (uint32_t end = table->inner; end > 0;) {
        uint32_t first = (end - 1) / STRIP_ROWS * STRIP_ROWS;
        for (uint32_t outer = 0; outer < table->outer; outer++)
            visit(table, (Strip){outer, first, end - first});
        end = first;
    }
}

/* Whether what was computed from `inputs` for the strip before no longer holds. */
INLINE bool has_changed(const Table *table, Strip strip, uint32_t inputs) {
    return strip.outer == 0 || table->varies_outer & inputs;
}

/* For values computed from `inputs`: group i finds its own at i & mask. */
INLINE uint32_t mask_for(const Table *table, uint32_t inputs) {
    return table->varies_inner & inputs ? ~0u : 0;
}

/* The rows for which such values must be computed. */
INLINE Strip distinct_rows(const Table *table, Strip strip, uint32_t inputs) {
    if (!mask_for(table, inputs)) strip.rows = LANES;
    return strip;
}

INLINE Real *output_at(const Table *table, Strip strip, int output) {
    return (Real *)table->out[output] + strip.outer * table->inner + strip.first;
}

/* Writes `value`, an expression in the group's index i, if the output is asked for. */
#define WRITE(output, value)                                                                       \
    if (table->fields & BIT(output)) {                                                             \
        Real *to = output_at(table, strip, output);                                                \
        EACH_GROUP(i, strip.rows) store(to + LANES * i, value);                                    \
    }

enum {
    TIME_INPUTS =
        BIT(SPA_IN_TICKS) | BIT(SPA_IN_SHIFT_NS) | BIT(SPA_IN_DELTA_UT1) | BIT(SPA_IN_DELTA_T),
    PARALLEL_INPUTS = BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_ELEVATION),
    MERIDIAN_INPUTS = BIT(SPA_IN_LONGITUDE),
    AIR_INPUTS = BIT(SPA_IN_PRESSURE) | BIT(SPA_IN_TEMPERATURE) | BIT(SPA_IN_ATMOS_REFRACT),
    SURFACE_INPUTS = BIT(SPA_IN_SLOPE) | BIT(SPA_IN_AZM_ROTATION),
};
