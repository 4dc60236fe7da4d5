/* A table of rows whose inputs may be shared along either axis, and the checks on those inputs.
 * A single call is a table of one row. */
#pragma once
#include "simd.h"
#include "spa.h"

#define BIT(index) (1u << (index))

/* Each column has room for one value past its end, so that rows can go in pairs. */
typedef struct {
    uint32_t outer, inner, varies_outer, varies_inner, fields;
    int64_t tick_ns;
    const void *in[SPA_INPUTS];
    void *out[SPA_OUTPUTS];
    uint32_t missing; /* a bit for each input that has missing values; set by check_inputs */
} Table;

INLINE uint32_t inner_step(const Table *table, int input) {
    return table->varies_inner >> input & 1;
}

/* Where an input holds its value for a row. */
INLINE uint32_t index_of(const Table *table, int input, uint32_t outer, uint32_t inner) {
    uint32_t step = inner_step(table, input);
    uint32_t start = (table->varies_outer >> input & 1) * outer * (step ? table->inner : 1);
    return start + inner * step;
}

INLINE const double *reals_at(const Table *table, int input, uint32_t outer, uint32_t inner) {
    return (const double *)table->in[input] + index_of(table, input, outer, inner);
}

INLINE const int64_t *ticks_at(const Table *table, uint32_t outer, uint32_t inner) {
    return (const int64_t *)table->in[SPA_IN_TICKS] + index_of(table, SPA_IN_TICKS, outer, inner);
}

/* The status for one value of a real input. NaN is refused. */
SpaStatus check_value(int input, double value);

/* Checks the shape, the tick, and the inputs whose bits are in `used`. */
SpaStatus check_inputs(Table *table, uint32_t used);

/* Blanks the rows that have a missing input, in the outputs that `fields` names.
 * Those whose bits are in `whole_outputs` get SPA_NO_TIME, the others NaN. */
void blank_missing_rows(const Table *table, uint32_t whole_outputs);
