/* The exports that serve a table of rows. */
#include <stddef.h>

#include "almanac.h"
#include "calendar.h"
#include "position.h"
#include "solar_day.h"

_Static_assert(offsetof(SpaBatch, in) == 64, "ABI");

static _Alignas(64) SpaBatch batch;

static Table batch_table(uint32_t fields) {
    Table table = {
        .outer = batch.outer,
        .inner = batch.inner,
        .varies_outer = batch.varies_outer,
        .varies_inner = batch.varies_inner,
        .fields = fields,
        .tick_ns = batch.tick_ns,
    };
    for (int input = 0; input < SPA_INPUTS; input++) table.in[input] = &batch.in[input];
    for (int output = 0; output < SPA_OUTPUTS; output++) table.out[output] = &batch.out[output];
    return table;
}

SpaBatch *spa_batch_block(void) { return &batch; }

SpaStatus spa_position(void) {
    Table table = batch_table(batch.fields);
    SpaStatus status = check_inputs(&table, POSITION_INPUTS);
    if (status == SPA_OK) compute_positions(&table);
    return status;
}

/* Checks the inputs in `used`, and calls `compute` for each row in which none is missing. */
static SpaStatus for_each_day(uint32_t used, int outputs, uint32_t whole_outputs,
                              void compute(const double *in, Instant instant, uint32_t row)) {
    Table table = batch_table(BIT(outputs) - 1);
    used |= BIT(SPA_IN_SHIFT_NS);
    SpaStatus status = check_inputs(&table, used);
    if (status != SPA_OK) return status;
    for (uint32_t row = 0; row < table.outer * table.inner; row++) {
        uint32_t outer = row / table.inner, inner = row % table.inner;
        int64_t ticks = *ticks_at(&table, outer, inner), per_day = DAY_NS / table.tick_ns;
        bool missing = ticks == SPA_NO_TIME;
        double in[SPA_INPUTS];
        for (int input = 0; input < SPA_INPUTS; input++) {
            in[input] = used & BIT(input) ? *reals_at(&table, input, outer, inner) : 0;
            missing |= in[input] != in[input];
        }
        if (missing) continue;
        /* A negative time of day is made good by the shift. */
        Instant instant = {splat((double)(ticks / per_day)),
                           splat((double)(ticks % per_day * table.tick_ns))};
        compute(in, shifted(instant, nearest(splat(in[SPA_IN_SHIFT_NS]))), row);
    }
    blank_missing_rows(&table, whole_outputs);
    return SPA_OK;
}

static void events_row(const double *in, Instant instant, uint32_t row) {
    SpaDay day = {
        .unix_day = instant.unix_day[0],
        .nanosecond_of_day = instant.nanosecond[0],
        .latitude = in[SPA_IN_LATITUDE],
        .longitude = in[SPA_IN_LONGITUDE],
        .elevation = in[SPA_IN_ELEVATION],
        .delta_ut1 = in[SPA_IN_DELTA_UT1],
        .delta_t = in[SPA_IN_DELTA_T],
        .horizon = in[SPA_IN_HORIZON],
    };
    solve_solar_day(&day);
    batch.out[SPA_EVENT_SUNRISE].whole[row] = day.sunrise;
    batch.out[SPA_EVENT_TRANSIT].whole[row] = day.transit;
    batch.out[SPA_EVENT_SUNSET].whole[row] = day.sunset;
    batch.out[SPA_EVENT_KIND].whole[row] = day.kind;
    batch.out[SPA_EVENT_DAY_LENGTH].whole[row] = day.day_length;
    batch.out[SPA_EVENT_TRANSIT_ALTITUDE].real[row] = day.transit_altitude;
    batch.out[SPA_EVENT_SUNRISE_AZIMUTH].real[row] = day.sunrise_azimuth;
    batch.out[SPA_EVENT_SUNSET_AZIMUTH].real[row] = day.sunset_azimuth;
}

SpaStatus spa_events(void) {
    uint32_t used = BIT(SPA_IN_DELTA_UT1) | BIT(SPA_IN_DELTA_T) | BIT(SPA_IN_LATITUDE) |
                    BIT(SPA_IN_LONGITUDE) | BIT(SPA_IN_ELEVATION) | BIT(SPA_IN_HORIZON);
    return for_each_day(used, SPA_EVENT_OUTPUTS, BIT(SPA_EVENT_TRANSIT_ALTITUDE) - 1, events_row);
}

static void almanac_row(const double *in, Instant instant, uint32_t row) {
    Almanac day = almanac_for((int32_t)instant.unix_day[0], in[SPA_IN_LATITUDE],
                              in[SPA_IN_LONGITUDE], in[SPA_IN_DELTA_T], in[SPA_IN_ATMOS_REFRACT]);
    batch.out[SPA_EVENT_SUNRISE].real[row] = day.sunrise;
    batch.out[SPA_EVENT_TRANSIT].real[row] = day.transit;
    batch.out[SPA_EVENT_SUNSET].real[row] = day.sunset;
}

SpaStatus spa_almanac(void) {
    uint32_t used = BIT(SPA_IN_DELTA_T) | BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_LONGITUDE) |
                    BIT(SPA_IN_ATMOS_REFRACT);
    return for_each_day(used, SPA_EVENT_SUNSET + 1, 0, almanac_row);
}
