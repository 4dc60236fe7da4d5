#include "rows/instants.h"

/* For whole numbers below 2^52, which fit in the fraction bits of 2^52 itself. */
INLINE f64x2 to_double(u64x2 x) { return (f64x2)(x | (u64x2)splat(0x1p52)) - 0x1p52; }

/* A pair within the day of the pair before it needs no division. */
static void split_ticks(const Table *table, Strip strip, Instant *instants) {
    const int64_t *ticks = ticks_at(table, strip.outer, strip.first);
    uint32_t step = inner_step(table, SPA_IN_TICKS);
    int64_t per_day = DAY_NS / table->tick_ns;
    f64x2 tick_ns = splat((double)table->tick_ns), unix_day = splat(0);
    i64x2 first = {1, 1}, last = {0, 0}; /* the ticks of that day: none yet */
    EACH_GROUP(i, strip.rows) {
        i64x2 pair = step ? (i64x2)load(ticks + 2 * i) : (i64x2){*ticks, *ticks};
        if (!any((pair < first) | (pair > last))) {
            instants[i] = (Instant){unix_day, to_double((u64x2)(pair - first)) * tick_ns};
            continue;
        }
        if (2 * i + 1 == strip.rows) pair[1] = pair[0]; /* the spare lane is not checked */
        pair &= ~(pair == SPA_NO_TIME);
        i64x2 days = {floor_divide(pair[0], per_day), floor_divide(pair[1], per_day)};
        /* Unsigned, since the first and last days of nanosecond ticks reach beyond int64.
         * Their bounds then wrap, and match no tick. */
        uint64_t start = (uint64_t)days[1] * (uint64_t)per_day, end = start + (uint64_t)per_day;
        u64x2 within = (u64x2)pair - (u64x2){(uint64_t)days[0] * (uint64_t)per_day, start};
        instants[i] = (Instant){{(double)days[0], (double)days[1]}, to_double(within) * tick_ns};
        unix_day = splat((double)days[1]);
        first = (i64x2)(u64x2){start, start};
        last = (i64x2)(u64x2){end - 1, end - 1};
    }
}

void read_instants(const Table *table, Strip strip, Instant *instants) {
    split_ticks(table, strip, instants);
    /* The clamp touches only missing rows and the spare lane, whose day must still be a number. */
    Reader shift = reader(table, strip, SPA_IN_SHIFT_NS);
    if (shift.step || *shift.values != 0) EACH_GROUP(i, strip.rows) {
        instants[i] = shifted(instants[i], clamp(nearest(group_of(shift, i)), -DAY_NS, DAY_NS));
    }
}

void for_each_instant(const Table *table,
                      void compute(const Table *, uint32_t outer, uint32_t inner, Instant)) {
    int64_t per_day = DAY_NS / table->tick_ns;
    for (uint32_t outer = 0; outer < table->outer; outer++)
        for (uint32_t inner = 0; inner < table->inner; inner++) {
            if (is_missing_row(table, outer, inner)) continue;
            /* A negative time of day is made good by the shift. */
            int64_t ticks = *ticks_at(table, outer, inner);
            Instant instant = {splat((double)(ticks / per_day)),
                               splat((double)(ticks % per_day * table->tick_ns))};
            f64x2 shift_ns = nearest(splat(real_at(table, SPA_IN_SHIFT_NS, outer, inner)));
            compute(table, outer, inner, shifted(instant, shift_ns));
        }
}
