/* The exports that serve a table of rows, from the batch block or the rows block. */
#include "almanac.h"
#include "calendar.h"
#include "days.h"
#include "position.h"
#include "solar_day.h"
#include "strip.h"
#include "sunlight.h"

static _Alignas(64) SpaBatch batch;
static _Alignas(64) SpaRows rows;

SpaBatch *spa_batch_block(void) { return &batch; }
SpaRows *spa_rows_block(void) { return &rows; }

static Table batch_table(void) {
    Table table = {
        .outer = batch.outer,
        .inner = batch.inner,
        .varies_outer = batch.varies_outer,
        .varies_inner = batch.varies_inner,
        .fields = batch.fields & (BIT(SPA_OUTPUTS) - 1),
        .tick_ns = batch.tick_ns,
        .first_tick = INT64_MIN,
        .last_tick = INT64_MAX,
    };
    for (int input = 0; input < SPA_INPUTS; input++) table.in[input] = &batch.in[input];
    for (int output = 0; output < SPA_OUTPUTS; output++) table.out[output] = &batch.out[output];
    return table;
}

static Table rows_table(void) {
    uint32_t varies = rows.varies_outer | rows.varies_inner;
    uint32_t coordinates = varies & (BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_LONGITUDE));
    Table table = {
        .outer = rows.outer,
        .inner = rows.inner,
        .varies_outer = rows.varies_outer,
        .varies_inner = rows.varies_inner,
        .fields = rows.fields,
        .narrow = rows.float32_inputs & coordinates,
        .may_be_infinite = coordinates,
        .tick_ns = rows.tick_ns,
        .first_tick = rows.first_tick,
        .last_tick = rows.last_tick,
    };
    for (int input = 0; input < SPA_ROW_INPUTS; input++)
        table.in[input] = varies & BIT(input) ? (void *)&rows.in[input] : &rows.constants[input];
    for (int output = 0; output < SPA_ROW_OUTPUTS; output++) table.out[output] = &rows.out[output];
    return table;
}

static SpaStatus positions(Table table, bool narrow) {
    table.fields &= BIT(POSITION_OUTPUTS) - 1;
    SpaStatus status = check_inputs(&table, POSITION_INPUTS);
    if (status != SPA_OK) return status;
    (narrow ? compute_narrow_positions : compute_positions)(&table);
    blank_missing_rows(&table, 0, narrow);
    return SPA_OK;
}

SpaStatus spa_position(void) { return positions(batch_table(), false); }
SpaStatus spa_rows_position(void) { return positions(rows_table(), rows.flags & SPA_FLAG_FLOAT32); }

SpaStatus spa_rows_sunlight(void) {
    Table table = rows_table();
    return compute_sunlight(&table, rows.flags);
}

SpaStatus spa_rows_days(void) {
    Table table = rows_table();
    return compute_days(&table);
}

SpaStatus spa_rows_events(void) {
    Table table = rows_table();
    table.fields = BIT(SPA_EVENT_OUTPUTS) - 1;
    return compute_days(&table);
}

typedef struct {
    const Table *table;
    uint32_t outer, inner, index;
    Instant instant;
} Row;

/* Checks the inputs in `used`, and calls `compute` for each row in which none is missing. */
static SpaStatus for_each_day(Table table, uint32_t used, int outputs, uint32_t whole_outputs,
                              void compute(const Row *row)) {
    table.fields = BIT(outputs) - 1;
    used |= BIT(SPA_IN_SHIFT_NS);
    SpaStatus status = check_inputs(&table, used);
    if (status != SPA_OK) return status;
    for (uint32_t index = 0; index < table.outer * table.inner; index++) {
        uint32_t outer = index / table.inner, inner = index % table.inner;
        if (is_missing_row(&table, outer, inner)) continue;
        /* A negative time of day is made good by the shift. */
        int64_t ticks = *ticks_at(&table, outer, inner), per_day = DAY_NS / table.tick_ns;
        Instant instant = {splat((double)(ticks / per_day)),
                           splat((double)(ticks % per_day * table.tick_ns))};
        f64x2 shift_ns = nearest(splat(real_at(&table, SPA_IN_SHIFT_NS, outer, inner)));
        compute(&(Row){&table, outer, inner, index, shifted(instant, shift_ns)});
    }
    blank_missing_rows(&table, whole_outputs, false);
    return SPA_OK;
}

static void day_row(const Row *row) {
    SpaDay day = day_of_row(row->table, row->outer, row->inner, row->instant.unix_day[0],
                            row->instant.nanosecond[0]);
    search_solar_day(&day, false);
    put_day(row->table, row->table->fields, row->index, &day);
}

SpaStatus spa_events(void) {
    uint32_t whole_outputs = BIT(SPA_EVENT_TRANSIT_ALTITUDE) - 1;
    return for_each_day(batch_table(), DAY_INPUTS, SPA_EVENT_OUTPUTS, whole_outputs, day_row);
}

INLINE double input_of(const Row *row, int input) {
    return real_at(row->table, input, row->outer, row->inner);
}

INLINE void put_real(const Row *row, int output, double value) {
    ((double *)row->table->out[output])[row->index] = value;
}

static void almanac_row(const Row *row) {
    Almanac day = almanac_for((int32_t)row->instant.unix_day[0], input_of(row, SPA_IN_LATITUDE),
                              input_of(row, SPA_IN_LONGITUDE), input_of(row, SPA_IN_DELTA_T),
                              input_of(row, SPA_IN_ATMOS_REFRACT));
    put_real(row, SPA_EVENT_SUNRISE, day.sunrise);
    put_real(row, SPA_EVENT_TRANSIT, day.transit);
    put_real(row, SPA_EVENT_SUNSET, day.sunset);
}

static SpaStatus almanac(Table table) {
    uint32_t used = BIT(SPA_IN_DELTA_T) | BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_LONGITUDE) |
                    BIT(SPA_IN_ATMOS_REFRACT);
    return for_each_day(table, used, SPA_EVENT_SUNSET + 1, 0, almanac_row);
}

SpaStatus spa_almanac(void) { return almanac(batch_table()); }
SpaStatus spa_rows_almanac(void) { return almanac(rows_table()); }
