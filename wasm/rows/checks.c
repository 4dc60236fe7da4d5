/* Checks a table's inputs, and blanks the rows that lack one. */
#include "rows/table.h"

#include "rows/instants.h"

/* An excluded limit is written as the next double inside it. */
static const struct {
    double low, high;
    SpaStatus status;
} LIMITS[SPA_ROW_INPUTS] = {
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
    [SPA_IN_INTERVAL_US] = {1, 366 * 86400e6, SPA_BAD_INTERVAL},
    [SPA_IN_LABEL] = {0, 1, SPA_BAD_REQUEST},
    [SPA_IN_SOLAR_CONSTANT] = {0, 100000, SPA_BAD_SOLAR_CONSTANT},
    [SPA_IN_GRID_NORTH] = {-360, 360, SPA_BAD_GRID_NORTH},
    [SPA_IN_CELL] = {-90, 90, SPA_BAD_SKYLINE},
};

SpaStatus check_value(int input, double value) {
    return value >= LIMITS[input].low && value <= LIMITS[input].high ? SPA_OK : LIMITS[input].status;
}

SpaStatus check_values(const NamedValue *values, int count) {
    SpaStatus status = SPA_OK;
    for (int i = 0; i < count && status == SPA_OK; i++)
        status = check_value(values[i].input, values[i].value);
    return status;
}

/* A value is missing unless its size is at most this. */
static double largest_present(const Table *table, int input) {
    double largest = is_float32(table, input) ? __FLT_MAX__ : __DBL_MAX__;
    return table->may_be_infinite & BIT(input) ? largest : __builtin_inf();
}

/* Takes the whole vectors of a column, and leaves `done` at the first value that it did not.
 * The first loop passes over four at a time, for as long as all are in range. */
#define SCAN(Number, Vector)                                                                       \
    {                                                                                              \
        const Vector *values = table->in[input];                                                   \
        uint32_t lanes = 16 / sizeof(Number);                                                      \
        for (; done + 4 * lanes <= count; done += 4 * lanes, values += 4)                          \
            if (any(~(INSIDE(Vector, Number, 0) & INSIDE(Vector, Number, 1) &                      \
                      INSIDE(Vector, Number, 2) & INSIDE(Vector, Number, 3))))                     \
                break;                                                                             \
        for (; done + lanes <= count; done += lanes, values++) {                                   \
            i64x2 inside = INSIDE(Vector, Number, 0);                                              \
            if (!any(~inside)) continue;                                                           \
            Vector x = (Vector)load(values);                                                       \
            i64x2 present = (i64x2)((x >= (Number)-largest) & (x <= (Number)largest));             \
            if (any(present & ~inside)) return LIMITS[input].status;                               \
            table->missing |= BIT(input);                                                          \
        }                                                                                          \
    }
#define INSIDE(Vector, Number, n) \
    (i64x2)(((Vector)load(values + n) >= (Number)low) & ((Vector)load(values + n) <= (Number)high))

static SpaStatus check_reals(Table *table, int input) {
    uint32_t count = value_count(table, input), done = 0;
    double low = LIMITS[input].low, high = LIMITS[input].high, largest = largest_present(table, input);
    bool as_floats = is_float32(table, input);
    if (as_floats) SCAN(float, f32x4) else SCAN(double, f64x2)
    for (; done < count; done++) {
        const void *values = table->in[input];
        double x = as_floats ? ((const float *)values)[done] : ((const double *)values)[done];
        if (!(__builtin_fabs(x) <= largest))
            table->missing |= BIT(input);
        else if (x < low || x > high)
            return LIMITS[input].status;
    }
    return SPA_OK;
}

/* Most inputs are one good double. For a table of one row, this saves a tenth of the time. */
INLINE bool is_good_constant(const Table *table, int input) {
    uint32_t others = table->varies_outer | table->varies_inner | table->float32_inputs;
    return !(others & BIT(input)) && check_value(input, *(const double *)table->in[input]) == SPA_OK;
}

static SpaStatus check_ticks(Table *table) {
    const int64_t *ticks = table->in[SPA_IN_TICKS];
    uint32_t count = value_count(table, SPA_IN_TICKS);
    /* Short ticks cannot reach the limits. */
    int64_t per_day = DAY_NS / table->tick_ns;
    bool reaches = per_day <= INT64_MAX / LAST_UNIX_DAY;
    int64_t first = reaches ? FIRST_UNIX_DAY * per_day : INT64_MIN;
    int64_t last = reaches ? LAST_UNIX_DAY * per_day : INT64_MAX;
    if (first < table->first_tick) first = table->first_tick;
    if (last > table->last_tick) last = table->last_tick;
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

SpaStatus check_more_inputs(Table *table, uint32_t inputs) {
    SpaStatus status = SPA_OK;
    EACH_BIT(input, table->outer ? inputs : 0) {
        if (status == SPA_OK && !is_good_constant(table, input)) status = check_reals(table, input);
    }
    return status;
}

SpaStatus check_inputs(Table *table) {
    if ((uint64_t)table->outer * table->inner > SPA_MAX_ROWS) return SPA_BAD_REQUEST;
    if (table->tick_ns <= 0 || DAY_NS % table->tick_ns != 0) return SPA_BAD_REQUEST;
    table->missing = 0;
    if (table->outer == 0 || table->inner == 0) {
        table->outer = table->inner = 0;
        return SPA_OK;
    }
    SpaStatus status = check_ticks(table);
    return status == SPA_OK ? check_more_inputs(table, table->inputs & ~BIT(SPA_IN_TICKS)) : status;
}

INLINE bool is_missing(const Table *table, int input, uint32_t outer, uint32_t inner) {
    if (input == SPA_IN_TICKS) return *ticks_at(table, outer, inner) == SPA_NO_TIME;
    return !(__builtin_fabs(real_at(table, input, outer, inner)) <= largest_present(table, input));
}

bool is_missing_row(const Table *table, uint32_t outer, uint32_t inner) {
    EACH_BIT(input, table->missing) if (is_missing(table, input, outer, inner)) return true;
    return false;
}

void blank_missing_rows(const Table *table, uint32_t whole_outputs, bool as_floats) {
    if (!table->missing) return;
    for (uint32_t outer = 0, row = 0; outer < table->outer; outer++)
        for (uint32_t inner = 0; inner < table->inner; inner++, row++) {
            if (!is_missing_row(table, outer, inner)) continue;
            EACH_BIT(output, table->fields) {
                if (whole_outputs & BIT(output))
                    ((int64_t *)table->out[output])[row] = SPA_NO_TIME;
                else if (as_floats)
                    ((float *)table->out[output])[row] = __builtin_nanf("");
                else
                    ((double *)table->out[output])[row] = MISSING;
            }
        }
}
