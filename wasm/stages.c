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

/* Divides only when the day changes. A missing time borrows the day before it. */
static void split_ticks(const Table *table, Strip strip, double *unix_days, double *nanoseconds) {
    const int64_t *ticks = ticks_at(table, strip.outer, strip.first);
    uint32_t step = inner_step(table, SPA_IN_TICKS);
    int64_t tick_ns = table->tick_ns, per_day = DAY_NS / tick_ns;
    int64_t day_start = 0, day_end = 0;
    double unix_day = 0;
    for (uint32_t row = 0; row < strip.rows; row++, ticks += step) {
        int64_t tick = *ticks, within = 0;
        if (tick >= day_start && tick < day_end) {
            within = tick - day_start;
        } else if (tick != SPA_NO_TIME) {
            int64_t day = floor_divide(tick, per_day);
            /* Unsigned, since the first and last days of nanosecond ticks reach beyond int64.
             * Their bounds then wrap, and match no tick. */
            uint64_t start = (uint64_t)day * (uint64_t)per_day;
            within = (int64_t)((uint64_t)tick - start);
            day_start = (int64_t)start;
            day_end = (int64_t)(start + (uint64_t)per_day);
            unix_day = (double)day;
        }
        unix_days[row] = unix_day;
        nanoseconds[row] = (double)(within * tick_ns);
    }
    unix_days[strip.rows] = unix_day;
    nanoseconds[strip.rows] = 0;
}

static void time_stage(const Table *table, Strip strip) {
    static double unix_days[STRIP_ROWS + 2], times[STRIP_ROWS + 2];
    static Geocentric suns[STRIP_PAIRS];
    static f64x2 angles[STRIP_PAIRS];
    split_ticks(table, strip, unix_days, times);

    Reader shift = reader(table, strip, SPA_IN_SHIFT_NS);
    if (shift.step || *shift.values != 0) {
        EACH_PAIR(i, strip.rows) {
            Instant instant = {load(unix_days + 2 * i), load(times + 2 * i)};
            instant = shifted(instant, clamp(nearest(pair_of(shift, i)), -DAY_NS, DAY_NS));
            store(unix_days + 2 * i, instant.unix_day);
            store(times + 2 * i, instant.nanosecond);
        }
    }

    Reader delta_ut1 = reader(table, strip, SPA_IN_DELTA_UT1);
    Reader delta_t = reader(table, strip, SPA_IN_DELTA_T);
    EACH_PAIR(i, strip.rows) {
        f64x2 ut = universal_time(load(times + 2 * i), pair_of(delta_ut1, i));
        angles[i] = mean_sidereal_deg(load(unix_days + 2 * i), ut);
        /* The clamp touches only missing rows and the spare lane, whose day must be a number. */
        store(times + 2 * i, clamp(ut + pair_of(delta_t, i) * (1 / SECONDS_PER_DAY), -2, 3));
    }
    if (strip.rows % 2) {
        unix_days[strip.rows] = unix_days[strip.rows - 1];
        times[strip.rows] = times[strip.rows - 1];
    }
    EACH_PAIR(i, strip.rows) {
        suns[i] = geocentric_sun(load(unix_days + 2 * i), load(times + 2 * i));
        angles[i] -= suns[i].ascension;
    }

    uint32_t fields = table->fields;
    TimeFields *out = shared.time_fields;
    if (fields & NEEDS_SIGHTLINE) EACH_PAIR(i, strip.rows) {
        SinCos angle = sincos_deg(angles[i]);
        f64x2 radial = suns[i].radial;
        shared.sun[i] = (EarthFixed){radial * angle.cos, radial * angle.sin, suns[i].axial};
    }
    if (fields & BIT(SPA_OUT_EOT)) EACH_PAIR(i, strip.rows) {
        f64x2 days = load(unix_days + 2 * i) + load(times + 2 * i);
        out[i].eot = equation_of_time(days, suns[i].ascension);
    }
    if (fields & BIT(SPA_OUT_DECLINATION))
        EACH_PAIR(i, strip.rows) out[i].declination = declination_deg(suns[i]);
    if (fields & BIT(SPA_OUT_RIGHT_ASCENSION))
        EACH_PAIR(i, strip.rows) out[i].right_ascension = right_ascension_deg(suns[i]);
    if (fields & BIT(SPA_OUT_HOUR_ANGLE))
        EACH_PAIR(i, strip.rows) out[i].greenwich_hour_angle = wrap_360(angles[i]);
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
    EACH_PAIR(i, strip.rows) {
        shared.air[i] = (Air){refraction_scale_deg(pair_of(pressure, i), pair_of(temperature, i)),
                              limb_horizon_deg(pair_of(atmos_refract, i))};
    }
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
        __typeof__(*(array)) first = *(array);                                                     \
        EACH_PAIR(i, strip.rows)(array)[i] = first;                                                \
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
