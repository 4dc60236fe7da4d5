/* The stage that depends on time alone. */
#include "calendar.h"
#include "ephemeris.h"
#include "stages.h"

/* A pair within the day of the pair before it needs no division. */
static void split_ticks(const Table *table, Strip strip, Instant *instants) {
    const int64_t *ticks = ticks_at(table, strip.outer, strip.first);
    uint32_t step = inner_step(table, SPA_IN_TICKS);
    int64_t per_day = DAY_NS / table->tick_ns;
    f64x2 tick_ns = splat((double)table->tick_ns), unix_day = splat(0);
    i64x2 first = {1, 1}, last = {0, 0}; /* the ticks of that day: none yet */
    EACH_PAIR(i, strip.rows) {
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

/* As geocentric_sun, but a run of pairs within one day needs no look-ups. The inner loop makes no
 * call, so its values stay in registers. */
INLINE void locate_suns(uint32_t rows, const Instant *instants, const f64x2 *tt, Geocentric *suns,
                        bool with_equinoxes) {
    for (uint32_t i = 0, pairs = (rows + 1) / 2; i < pairs;) {
        suns[i] = geocentric_sun(instants[i].unix_day, tt[i]);
        f64x2 day = splat((instants[i].unix_day + nearest(tt[i]))[1]);
        const Expansion *expansion = &kept_expansions[slot_of((int32_t)day[0])];
        for (i++; i < pairs; i++) {
            f64x2 whole = nearest(tt[i]);
            if (any(instants[i].unix_day + whole != day)) break;
            Geocentric sun = geocentric_within(expansion, tt[i] - whole);
            suns[i].ascension = sun.ascension;
            suns[i].radial = sun.radial;
            suns[i].axial = sun.axial;
            if (with_equinoxes) suns[i].equinoxes = sun.equinoxes;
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
    locate_suns(strip.rows, instants, tt, suns, table->fields & BIT(SPA_OUT_RIGHT_ASCENSION));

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
