#include "stages.h"

#include "calendar.h"
#include "ephemeris.h"

Shared shared;

/* Pairs of an input's values along a strip. A constant is read again and again from a copy. */
typedef struct {
    const double *values;
    uint32_t step;
} Reader;

static Reader reader(const Table *table, Strip strip, int input) {
    static double constants[SPA_INPUTS][2];
    const double *values = reals_at(table, input, strip.outer, strip.first);
    if (inner_step(table, input)) return (Reader){values, 2};
    store(constants[input], splat(*values));
    return (Reader){constants[input], 0};
}

INLINE f64x2 pair_of(Reader from, uint32_t pair) { return load(from.values + pair * from.step); }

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

static void time_stage(const Table *table, Strip strip) {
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

static void parallel_stage(const Table *table, Strip strip) {
    Reader latitude = reader(table, strip, SPA_IN_LATITUDE);
    Reader elevation = reader(table, strip, SPA_IN_ELEVATION);
    EACH_PAIR(i, strip.rows) {
        shared.parallel[i] = parallel_at(pair_of(latitude, i), pair_of(elevation, i));
    }
}

static void meridian_stage(const Table *table, Strip strip) {
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    EACH_PAIR(i, strip.rows) shared.meridian[i] = sincos_deg(pair_of(longitude, i));
}

static void longitude_stage(const Table *table, Strip strip) {
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    EACH_PAIR(i, strip.rows) {
        f64x2 degrees = pair_of(longitude, i);
        shared.longitude[i] = degrees - where(degrees > 180, splat(360));
    }
}

static void air_stage(const Table *table, Strip strip) {
    Reader pressure = reader(table, strip, SPA_IN_PRESSURE);
    Reader temperature = reader(table, strip, SPA_IN_TEMPERATURE);
    Reader atmos_refract = reader(table, strip, SPA_IN_ATMOS_REFRACT);
    i64x2 low = {0};
    EACH_PAIR(i, strip.rows) {
        shared.air[i] = (Air){refraction_scale_deg(pair_of(pressure, i), pair_of(temperature, i)),
                              limb_horizon_deg(pair_of(atmos_refract, i))};
        low |= shared.air[i].limb_horizon < SMALL_BEND_ALTITUDE_DEG;
    }
    shared.has_low_horizon = any(low);
}

static void surface_stage(const Table *table, Strip strip) {
    Reader slope = reader(table, strip, SPA_IN_SLOPE);
    Reader rotation = reader(table, strip, SPA_IN_AZM_ROTATION);
    EACH_PAIR(i, strip.rows) {
        shared.surface[i] = (Surface){sincos_deg(pair_of(slope, i)), pair_of(rotation, i) + 180};
    }
}

/* Runs a stage if `fields` need it and its `inputs` have changed. When they are the same all along
 * the strip, it runs for one row and is true: the caller then repeats that row. */
INLINE bool run_for_one_row(void stage(const Table *, Strip), const Table *table, Strip strip,
                            uint32_t inputs, uint32_t fields) {
    if (!(table->fields & fields)) return false;
    if (strip.outer > 0 && !(table->varies_outer & inputs)) return false;
    bool constant = !(table->varies_inner & inputs);
    if (constant) strip.rows = 2;
    stage(table, strip);
    return constant;
}

#define REPEAT_FIRST(array)                                                                        \
    do {                                                                                           \
        EACH_PAIR(i, strip.rows)(array)[i] = *(array);                                             \
    } while (0)

void run_stages(const Table *table, Strip strip) {
    enum {
        TIME = BIT(SPA_IN_TICKS) | BIT(SPA_IN_SHIFT_NS) | BIT(SPA_IN_DELTA_UT1) | BIT(SPA_IN_DELTA_T),
        PARALLEL = BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_ELEVATION),
        MERIDIAN = BIT(SPA_IN_LONGITUDE),
        AIR = BIT(SPA_IN_PRESSURE) | BIT(SPA_IN_TEMPERATURE) | BIT(SPA_IN_ATMOS_REFRACT),
        SURFACE = BIT(SPA_IN_SLOPE) | BIT(SPA_IN_AZM_ROTATION),
    };
    if (run_for_one_row(time_stage, table, strip, TIME, ~0u)) {
        if (table->fields & NEEDS_SIGHTLINE) REPEAT_FIRST(shared.sun);
        if (table->fields & ~NEEDS_SIGHTLINE) REPEAT_FIRST(shared.time_fields);
    }
    if (run_for_one_row(parallel_stage, table, strip, PARALLEL, NEEDS_SIGHTLINE))
        REPEAT_FIRST(shared.parallel);
    if (run_for_one_row(meridian_stage, table, strip, MERIDIAN, NEEDS_SIGHTLINE))
        REPEAT_FIRST(shared.meridian);
    if (run_for_one_row(longitude_stage, table, strip, MERIDIAN, BIT(SPA_OUT_HOUR_ANGLE)))
        REPEAT_FIRST(shared.longitude);
    if (run_for_one_row(air_stage, table, strip, AIR, NEEDS_REFRACTION)) REPEAT_FIRST(shared.air);
    if (run_for_one_row(surface_stage, table, strip, SURFACE, BIT(SPA_OUT_INCIDENCE)))
        REPEAT_FIRST(shared.surface);
}
