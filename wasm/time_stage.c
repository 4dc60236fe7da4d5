/* The stage that depends on time alone. */
#include "calendar.h"
#include "ephemeris.h"
#include "stages.h"

/* The day that the last tick fell in, so that a division is needed only when it changes. */
typedef struct {
    int64_t start, end, per_day;
    double unix_day;
} TickDay;

/* Ticks since the start of the day. A missing time borrows the day before it. */
INLINE int64_t ticks_into_day(TickDay *day, int64_t tick) {
    if (tick == SPA_NO_TIME) return 0;
    int64_t unix_day = floor_divide(tick, day->per_day);
    /* Unsigned, since the first and last days of nanosecond ticks reach beyond int64.
     * Their bounds then wrap, and match no tick. */
    uint64_t start = (uint64_t)unix_day * (uint64_t)day->per_day;
    day->start = (int64_t)start;
    day->end = (int64_t)(start + (uint64_t)day->per_day);
    day->unix_day = (double)unix_day;
    return (int64_t)((uint64_t)tick - start);
}

static void split_ticks(const Table *table, Strip strip, Instant *instants) {
    const int64_t *ticks = ticks_at(table, strip.outer, strip.first);
    uint32_t step = inner_step(table, SPA_IN_TICKS), last = (strip.rows - 1) * step;
    TickDay day = {.per_day = DAY_NS / table->tick_ns};
    f64x2 tick_ns = splat((double)table->tick_ns);
    for (uint32_t at = 0; at <= last; at += 2) {
        int64_t a = ticks[at], b = ticks[at < last ? at + 1 : at];
        f64x2 unix_day = splat(day.unix_day);
        u64x2 within = {(uint64_t)a - (uint64_t)day.start, (uint64_t)b - (uint64_t)day.start};
        if (a < day.start || b < day.start || a >= day.end || b >= day.end) {
            within[0] = (uint64_t)ticks_into_day(&day, a);
            unix_day[0] = day.unix_day;
            within[1] = (uint64_t)ticks_into_day(&day, b);
            unix_day[1] = day.unix_day;
        }
        instants[at / 2] = (Instant){unix_day, to_double(within) * tick_ns};
    }
    if (!step) EACH_PAIR(i, strip.rows) instants[i] = instants[0];
}

/* As geocentric_sun, but a pair within the day of the pair before it needs no look-up. */
static void locate_suns(uint32_t rows, const Instant *instants, const f64x2 *tt, Geocentric *suns) {
    const Expansion *expansion = kept_expansions;
    f64x2 expansion_day = splat(MISSING);
    EACH_PAIR(i, rows) {
        f64x2 whole = nearest(tt[i]), day = instants[i].unix_day + whole;
        if (any(day != expansion_day)) {
            suns[i] = geocentric_sun(instants[i].unix_day, tt[i]);
            expansion_day = splat(day[1]);
            expansion = expansion_for((int32_t)day[1]);
        } else {
            suns[i] = geocentric_within(expansion, tt[i] - whole);
        }
    }
}

void time_stage(const Table *table, Strip strip) {
    static Instant instants[STRIP_PAIRS];
    static Geocentric suns[STRIP_PAIRS];
    static f64x2 sidereal[STRIP_PAIRS], tt[STRIP_PAIRS];
    split_ticks(table, strip, instants);

    /* The clamps touch only missing rows and the spare lane, whose day must still be a number. */
    Reader shift = reader(table, strip, SPA_IN_SHIFT_NS);
    if (shift.step || *shift.values != 0) EACH_PAIR(i, strip.rows) {
        instants[i] = shifted(instants[i], clamp(nearest(pair_of(shift, i)), -DAY_NS, DAY_NS));
    }
    Reader delta_ut1 = reader(table, strip, SPA_IN_DELTA_UT1);
    Reader delta_t = reader(table, strip, SPA_IN_DELTA_T);
    EACH_PAIR(i, strip.rows) {
        f64x2 ut = universal_time(instants[i].nanosecond, pair_of(delta_ut1, i));
        sidereal[i] = mean_sidereal_deg(instants[i].unix_day, ut);
        tt[i] = clamp(ut + pair_of(delta_t, i) * (1 / SECONDS_PER_DAY), -2, 3);
    }
    if (strip.rows % 2) { /* the spare lane must not cost an expansion of its own */
        uint32_t i = strip.rows / 2;
        instants[i].unix_day = splat(instants[i].unix_day[0]);
        tt[i] = splat(tt[i][0]);
    }
    locate_suns(strip.rows, instants, tt, suns);

    uint32_t fields = table->fields;
    TimeFields *out = shared.time_fields;
    if (fields & NEEDS_SIGHTLINE) EACH_PAIR(i, strip.rows) {
        SinCos angle = sincos_deg(sidereal[i] - suns[i].ascension);
        f64x2 radial = suns[i].radial;
        shared.sun[i] = (EarthFixed){radial * angle.cos, radial * angle.sin, suns[i].axial};
    }
    if (fields & BIT(SPA_OUT_EOT)) EACH_PAIR(i, strip.rows) {
        out[i].eot = equation_of_time(instants[i].unix_day + tt[i], suns[i].ascension);
    }
    if (fields & BIT(SPA_OUT_DECLINATION))
        EACH_PAIR(i, strip.rows) out[i].declination = declination_deg(suns[i]);
    if (fields & BIT(SPA_OUT_RIGHT_ASCENSION))
        EACH_PAIR(i, strip.rows) out[i].right_ascension = right_ascension_deg(suns[i]);
    if (fields & BIT(SPA_OUT_HOUR_ANGLE))
        EACH_PAIR(i, strip.rows) out[i].greenwich_hour_angle = wrap_360(sidereal[i] - suns[i].ascension);
    if (fields & BIT(SPA_OUT_DISTANCE))
        EACH_PAIR(i, strip.rows) out[i].distance = length(suns[i].radial, suns[i].axial);
}
