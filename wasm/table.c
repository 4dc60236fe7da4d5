#include "table.h"

#include "calendar.h"

/* An excluded limit is written as the next double inside it. */
static const struct {
    double low, high;
    SpaStatus status;
} LIMITS[SPA_INPUTS] = {
    [SPA_IN_SHIFT_NS] = {-18 * 3600e9, 18 * 3600e9, SPA_BAD_TIMEZONE},
    [SPA_IN_DELTA_UT1] = {-1 + 0x1p-53, 1 - 0x1p-53, SPA_BAD_DELTA_UT1},
    [SPA_IN_DELTA_T] = {-100000, 100000, SPA_BAD_DELTA_T},
    [SPA_IN_LATITUDE] = {-90, 90, SPA_BAD_LATITUDE},
    [SPA_IN_LONGITUDE] = {-180, 360, SPA_BAD_LONGITUDE},
    [SPA_IN_ELEVATION] = {-6500000, __DBL_MAX__, SPA_BAD_ELEVATION},
    [SPA_IN_ATMOS_REFRACT] = {-5, 5, SPA_BAD_ATMOS_REFRACT},
    [SPA_IN_PRESSURE] = {0, 5000, SPA_BAD_PRESSURE},
    [SPA_IN_TEMPERATURE] = {-273 + 0x1p-44, 6000, SPA_BAD_TEMPERATURE},
    [SPA_IN_SLOPE] = {-360, 360, SPA_BAD_SLOPE},
    [SPA_IN_AZM_ROTATION] = {-360, 360, SPA_BAD_AZM_ROTATION},
    [SPA_IN_HORIZON] = {-90, 90, SPA_BAD_HORIZON},
};

SpaStatus check_value(int input, double value) {
    return value >= LIMITS[input].low && value <= LIMITS[input].high ? SPA_OK : LIMITS[input].status;
}

static uint32_t value_count(const Table *table, int input) {
    return index_of(table, input, table->outer - 1, table->inner - 1) + 1;
}

static SpaStatus check_reals(Table *table, int input) {
    const double *values = table->in[input];
    uint32_t count = value_count(table, input);
    f64x2 low = splat(LIMITS[input].low), high = splat(LIMITS[input].high);
    f64x2 last = splat(values[count - 1]);
    i64x2 outside = (last < low) | (last > high), missing = last != last;
    for (uint32_t i = 0; i + 1 < count; i += 2) {
        f64x2 pair = load(values + i);
        outside |= (pair < low) | (pair > high);
        missing |= pair != pair;
    }
    if (any(missing)) table->missing |= BIT(input);
    return any(outside) ? LIMITS[input].status : SPA_OK;
}

static SpaStatus check_ticks(Table *table) {
    const int64_t *ticks = table->in[SPA_IN_TICKS];
    uint32_t count = value_count(table, SPA_IN_TICKS);
    /* Short ticks cannot reach the limits. */
    int64_t per_day = DAY_NS / table->tick_ns;
    bool reaches = per_day <= INT64_MAX / LAST_UNIX_DAY;
    int64_t first = reaches ? FIRST_UNIX_DAY * per_day : INT64_MIN;
    int64_t last = reaches ? LAST_UNIX_DAY * per_day : INT64_MAX;
    i64x2 low = {first, first}, high = {last, last}, none = {SPA_NO_TIME, SPA_NO_TIME};
    i64x2 pair = {ticks[count - 1], ticks[count - 1]}, outside = {0}, missing = {0};
    for (uint32_t i = 0;; i += 2) {
        outside |= ((pair < low) | (pair > high)) & ~(pair == none);
        missing |= pair == none;
        if (i + 1 >= count) break;
        pair = (i64x2)load(ticks + i);
    }
    if (any(missing)) table->missing |= BIT(SPA_IN_TICKS);
    return any(outside) ? SPA_BAD_YEAR : SPA_OK;
}

SpaStatus check_inputs(Table *table, uint32_t used) {
    if ((uint64_t)table->outer * table->inner > SPA_MAX_ROWS) return SPA_BAD_REQUEST;
    if (table->tick_ns <= 0 || DAY_NS % table->tick_ns != 0) return SPA_BAD_REQUEST;
    table->missing = 0;
    if (table->outer == 0 || table->inner == 0) {
        table->outer = table->inner = 0;
        return SPA_OK;
    }
    SpaStatus status = check_ticks(table);
    for (int input = SPA_IN_TICKS + 1; input < SPA_INPUTS && status == SPA_OK; input++)
        if (used & BIT(input)) status = check_reals(table, input);
    return status;
}

static void blank_column(const Table *table, int input, void *column, f64x2 blank) {
    uint32_t step = inner_step(table, input);
    for (uint32_t outer = 0; outer < table->outer; outer++) {
        const double *values = reals_at(table, input, outer, 0);
        double *row = (double *)column + outer * table->inner;
        for (uint32_t i = 0; i < table->inner; i += 2) {
            /* Moved as bits: the ticks are integers, and a NaN must keep its pattern. */
            i64x2 pair = (i64x2)load(values + i * step);
            if (!step) pair[1] = pair[0];
            i64x2 missing = input == SPA_IN_TICKS ? pair == SPA_NO_TIME : (f64x2)pair != (f64x2)pair;
            if (i + 1 == table->inner) missing[1] = 0;
            store(row + i, choose(missing, blank, load(row + i)));
        }
    }
}

void blank_missing_rows(const Table *table, uint32_t whole_outputs) {
    const f64x2 no_time = (f64x2)(i64x2){SPA_NO_TIME, SPA_NO_TIME};
    for (int input = 0; input < SPA_INPUTS; input++) {
        if (!(table->missing & BIT(input))) continue;
        for (int output = 0; output < SPA_OUTPUTS; output++)
            if (table->fields & BIT(output))
                blank_column(table, input, table->out[output],
                             whole_outputs & BIT(output) ? no_time : splat(MISSING));
    }
}
