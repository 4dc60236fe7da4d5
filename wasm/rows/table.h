/* A table of rows whose inputs may be shared along either axis, and the checks on those inputs.
 * A single call is a table of one row. */
#pragma once
#include "arithmetic/simd.h"
#include "spa.h"

#define BIT(index) (1u << (index))

/* Visits the numbers of the bits that are set. */
#define EACH_BIT(index, bits) \
    for (uint32_t rest_ = (bits), index; rest_ && (index = __builtin_ctz(rest_), true); rest_ &= rest_ - 1)

/* Inputs that are worked on together. */
enum {
    INSTANT_INPUTS = BIT(SPA_IN_TICKS) | BIT(SPA_IN_SHIFT_NS),
    TIME_INPUTS = INSTANT_INPUTS | BIT(SPA_IN_DELTA_UT1) | BIT(SPA_IN_DELTA_T),
    INTERVAL_INPUTS = TIME_INPUTS | BIT(SPA_IN_INTERVAL_US) | BIT(SPA_IN_LABEL),
    PARALLEL_INPUTS = BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_ELEVATION),
    MERIDIAN_INPUTS = BIT(SPA_IN_LONGITUDE),
    PLACE_INPUTS = PARALLEL_INPUTS | MERIDIAN_INPUTS,
    AIR_INPUTS = BIT(SPA_IN_PRESSURE) | BIT(SPA_IN_TEMPERATURE) | BIT(SPA_IN_ATMOS_REFRACT),
    SURFACE_INPUTS = BIT(SPA_IN_SLOPE) | BIT(SPA_IN_AZM_ROTATION),
};

/* Each column has room past its end, so that rows can go in groups. */
typedef struct {
    uint32_t outer, inner, varies_outer, varies_inner, fields;
    uint32_t inputs;          /* a bit for each input that the call reads */
    uint32_t float32_inputs;  /* and for each that holds floats */
    uint32_t may_be_infinite; /* and for each in which infinity is missing data, as NaN is */
    uint32_t missing;         /* and for each that has missing values; set by check_inputs */
    int64_t tick_ns, first_tick, last_tick;
    const void *in[SPA_ROW_INPUTS];
    void *out[SPA_ROW_OUTPUTS];
} Table;

INLINE uint32_t inner_step(const Table *table, int input) {
    return table->varies_inner >> input & 1;
}

INLINE bool is_float32(const Table *table, int input) { return table->float32_inputs >> input & 1; }

/* Where an input holds its value for a row. */
INLINE uint32_t index_of(const Table *table, int input, uint32_t outer, uint32_t inner) {
    uint32_t step = inner_step(table, input);
    uint32_t start = (table->varies_outer >> input & 1) * outer * (step ? table->inner : 1);
    return start + inner * step;
}

/* How many values an input holds, in a table that has rows. */
INLINE uint32_t value_count(const Table *table, int input) {
    return index_of(table, input, table->outer - 1, table->inner - 1) + 1;
}

INLINE double real_at(const Table *table, int input, uint32_t outer, uint32_t inner) {
    uint32_t index = index_of(table, input, outer, inner);
    const void *values = table->in[input];
    return is_float32(table, input) ? ((const float *)values)[index] : ((const double *)values)[index];
}

INLINE const int64_t *ticks_at(const Table *table, uint32_t outer, uint32_t inner) {
    return (const int64_t *)table->in[SPA_IN_TICKS] + index_of(table, SPA_IN_TICKS, outer, inner);
}

/* The status for one value of a real input, or for several. NaN is refused. */
SpaStatus check_value(int input, double value);

typedef struct {
    int input;
    double value;
} NamedValue;

SpaStatus check_values(const NamedValue *values, int count);

/* Checks the shape, the tick, and the inputs that the call reads. */
SpaStatus check_inputs(Table *table);

/* Further real inputs of a table that has passed. */
SpaStatus check_more_inputs(Table *table, uint32_t inputs);

bool is_missing_row(const Table *table, uint32_t outer, uint32_t inner);

/* Blanks the rows that have a missing input, in the outputs that `fields` names. Those whose bits
 * are in `whole_outputs` get SPA_NO_TIME, and the others NaN: a float's, if `as_floats`. */
void blank_missing_rows(const Table *table, uint32_t whole_outputs, bool as_floats);
