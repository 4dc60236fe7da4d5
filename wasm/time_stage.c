/* The stage that depends on time alone. */
#include "time_stage.h"

#include "ephemeris.h"

_Alignas(64) Suns suns;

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

static Instant instants[STRIP_GROUPS];
static f64x2 sidereal[STRIP_GROUPS], tt[STRIP_GROUPS];
static f64x2 ascensions[STRIP_GROUPS], equinoxes[STRIP_GROUPS];

/* The hour angle at Greenwich (3.11), and the rest of the sun's place. */
INLINE void keep(uint32_t i, Geocentric sun, bool in_full) {
    f64x2 angle = sidereal[i] - sun.ascension;
    store(suns.hour_angle + 2 * i, angle - 360 * nearest(angle * (1.0 / 360)));
    store(suns.radial + 2 * i, sun.radial);
    store(suns.axial + 2 * i, sun.axial);
    if (in_full) ascensions[i] = sun.ascension, equinoxes[i] = sun.equinoxes;
}

/* As geocentric_sun, but a run of pairs within one day needs no look-ups. The inner loop makes no
 * call, so its values stay in registers. */
INLINE void follow_sun(uint32_t rows, bool in_full) {
    for (uint32_t i = 0, pairs = (rows + 1) / 2; i < pairs;) {
        keep(i, geocentric_sun(instants[i].unix_day, tt[i]), in_full);
        f64x2 day = splat((instants[i].unix_day + nearest(tt[i]))[1]);
        const Expansion *expansion = &kept_expansions[slot_of((int32_t)day[0])];
        for (i++; i < pairs; i++) {
            f64x2 whole = nearest(tt[i]);
            if (any(instants[i].unix_day + whole != day)) break;
            keep(i, geocentric_within(expansion, tt[i] - whole), in_full);
        }
    }
}

INLINE Geocentric kept(uint32_t i) {
    return (Geocentric){ascensions[i], load(suns.radial + 2 * i), load(suns.axial + 2 * i), equinoxes[i]};
}

/* Fills a member of `suns` with an expression in the pair's index i, if its field is asked for. */
#define FILL(output, member, value) \
    if (table->fields & BIT(output)) EACH_GROUP(i, strip.rows) store(suns.member + 2 * i, value)

void locate_suns(const Table *table, Strip strip) {
    read_instants(table, strip, instants);
    Reader delta_ut1 = reader(table, strip, SPA_IN_DELTA_UT1);
    Reader delta_t = reader(table, strip, SPA_IN_DELTA_T);
    EACH_GROUP(i, strip.rows) {
        f64x2 ut = universal_time(instants[i].nanosecond, group_of(delta_ut1, i));
        sidereal[i] = mean_sidereal_deg(instants[i].unix_day, ut);
        tt[i] = clamp(ut + group_of(delta_t, i) * (1 / SECONDS_PER_DAY), -2, 3);
    }
    if (strip.rows % 2) { /* the spare lane must not cost an expansion of its own */
        uint32_t i = strip.rows / 2;
        instants[i].unix_day = splat(instants[i].unix_day[0]);
        tt[i] = splat(tt[i][0]);
    }
    if (table->fields & (BIT(SPA_OUT_EOT) | BIT(SPA_OUT_RIGHT_ASCENSION)))
        follow_sun(strip.rows, true);
    else
        follow_sun(strip.rows, false);

    FILL(SPA_OUT_EOT, eot, equation_of_time(instants[i].unix_day + tt[i], ascensions[i]));
    FILL(SPA_OUT_DECLINATION, declination, declination_deg(kept(i)));
    FILL(SPA_OUT_RIGHT_ASCENSION, right_ascension, right_ascension_deg(kept(i)));
    FILL(SPA_OUT_DISTANCE, distance, length(kept(i).radial, kept(i).axial));
}
