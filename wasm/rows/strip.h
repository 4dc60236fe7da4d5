/* A strip is a run of rows along a table's inner axis, which the kernel works through at once. */
#pragma once
#include "rows/table.h"

/* Long enough to hide the start of each loop, and short enough to stay near the processor. */
enum { STRIP_ROWS = 512, STRIP_GROUPS = STRIP_ROWS / LANES };

typedef double PerRow[STRIP_ROWS];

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

/* Valid until the next reader of that input. */
static inline Reader reader(const Table *table, Strip strip, int input) {
    static Real scratch[SPA_ROW_INPUTS][STRIP_ROWS];
    Real *copy = scratch[input];
    uint32_t start = index_of(table, input, strip.outer, strip.first);
    if (!inner_step(table, input)) {
        store(copy, splat(real_at(table, input, strip.outer, 0)));
        return (Reader){copy, 0};
    }
    if (is_float32(table, input) == (LANES == 4))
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

INLINE Strip strip_ending_at(uint32_t end) {
    uint32_t first = end ? (end - 1) / STRIP_ROWS * STRIP_ROWS : 0;
    return (Strip){0, first, end - first};
}

INLINE Strip strip_after(const Table *table, Strip strip) {
    return ++strip.outer < table->outer ? strip : strip_ending_at(strip.first);
}

/* Strips of the same rows come in order of their outer index, so that what does not vary along that
 * axis is computed once. The last rows come first: spare lanes spill into the start of the next
 * line, which is written later. */
#define EACH_STRIP(strip, table) \
    for (Strip strip = strip_ending_at((table)->inner); strip.rows; strip = strip_after(table, strip))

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
#define WRITE(table, strip, output, value)                                                         \
    if (table->fields & BIT(output)) {                                                             \
        Real *to = output_at(table, strip, output);                                                \
        EACH_GROUP(i, strip.rows) store(to + LANES * i, value);                                    \
    }
