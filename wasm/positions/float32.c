/* Positions in single precision, four rows at a time. */
#define SINGLE_PRECISION
#include "positions/positions.h"

#include "positions/pipeline.h"

enum { FRAGILE_INPUTS = AIR_INPUTS | BIT(SPA_IN_ELEVATION) };

/* Air twice as dense as usual, refraction far below the horizon, and heights beyond the moon
 * magnify rounding past 1e-4 degrees. So does a tenth more air where the sun can pass overhead:
 * the formula lowers it there, toward an azimuth that rounding decides.
 *
 * Usual air has 3.5 mbar to the kelvin, hence 7 and 3.9. The sun is overhead within 24 degrees of
 * the equator. An atmos_refract over 1.33 reaches below SMALL_BEND_ALTITUDE_DEG. */
static bool is_fragile(const Table *table, uint32_t outer, uint32_t inner, double latitude) {
    double kelvin = 273 + real_at(table, SPA_IN_TEMPERATURE, outer, inner);
    double densest = __builtin_fabs(latitude) < 25 ? 3.9 : 7;
    return real_at(table, SPA_IN_PRESSURE, outer, inner) > densest * kelvin || kelvin < 50 ||
           real_at(table, SPA_IN_ATMOS_REFRACT, outer, inner) > 1.3 ||
           real_at(table, SPA_IN_ELEVATION, outer, inner) > 1e9;
}

static bool has_fragile_row(const Table *table) {
    uint32_t outers = table->varies_outer & FRAGILE_INPUTS ? table->outer : table->outer > 0;
    uint32_t inners = table->varies_inner & FRAGILE_INPUTS ? table->inner : 1;
    for (uint32_t outer = 0; outer < outers; outer++)
        for (uint32_t inner = 0; inner < inners; inner++)
            if (is_fragile(table, outer, inner, 0)) return true;
    return false;
}

static void round_from_double(const Table *table, uint32_t outer, uint32_t inner) {
    double in[SPA_ROW_INPUTS], out[SPA_ROW_OUTPUTS][2];
    uint32_t reals = table->fields & ~BIT(SPA_OUT_PHASE);
    Table row = {.outer = 1, .inner = 1, .fields = reals, .tick_ns = table->tick_ns};
    row.in[SPA_IN_TICKS] = ticks_at(table, outer, inner);
    EACH_BIT(input, table->inputs & ~BIT(SPA_IN_TICKS)) {
        in[input] = real_at(table, input, outer, inner);
        row.in[input] = &in[input];
    }
    for (int output = 0; output < SPA_ROW_OUTPUTS; output++) row.out[output] = out[output];
    compute_positions(&row);
    EACH_BIT(output, reals) {
        float value = (float)out[output][0];
        bool wraps = value == (output == SPA_OUT_HOUR_ANGLE ? 180 : 360);
        *output_at(table, (Strip){outer, inner, 1}, output) = wraps ? value - 360 : value;
    }
}

void compute_float32_positions(const Table *table) {
    compute_strips(table);
    if (!has_fragile_row(table)) return;
    for (uint32_t outer = 0; outer < table->outer; outer++)
        for (uint32_t inner = 0; inner < table->inner; inner++)
            if (is_fragile(table, outer, inner, real_at(table, SPA_IN_LATITUDE, outer, inner)))
                round_from_double(table, outer, inner);
}
