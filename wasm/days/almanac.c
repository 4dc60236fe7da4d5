/* The report's appendix A.2, step by step. */
#include "days/almanac.h"

#include "ephemeris/expansions.h"
#include "positions/observer.h"
#include "rows/instants.h"

/* A quantity at 0 h, with its steps from the day before and to the day after. */
typedef struct {
    double value;
    f64x2 steps;
} Daily;

typedef struct {
    Daily ascension, declination;
    double sidereal, longitude, delta_t_days;
    SinCos latitude;
} Day;

typedef struct {
    f64x2 hour_angle, altitude, sinking_rate;
} TrialSun;

static Daily daily(double value, f64x2 before_and_after) {
    f64x2 steps = (before_and_after - value) * (f64x2){-1, 1};
    /* A step of 2 degrees or more is the wrap at 360. */
    return (Daily){value, steps - where(magnitude(steps) >= 2, round_down(steps))};
}

/* A.2.10. */
static f64x2 interpolate(Daily quantity, f64x2 n) {
    double a = quantity.steps[0], b = quantity.steps[1];
    return quantity.value + n * (a + b + (b - a) * n) * 0.5;
}

/* The sun at the fractions m of the day (A.2.8 to A.2.12). The rate is in degrees a day. */
static TrialSun trial_at(const Day *day, f64x2 m) {
    f64x2 n = m + day->delta_t_days;
    f64x2 hour_angle =
        wrap_180(day->sidereal + 360.985647 * m + day->longitude - interpolate(day->ascension, n));
    SinCos hour = sincos_deg(hour_angle), declination = sincos_deg(interpolate(day->declination, n));
    Parallel centre = {day->latitude.sin, day->latitude.cos, splat(0), splat(0)};
    Sightline sun =
        sightline(centre, declination.cos * hour.cos, declination.cos * hour.sin, declination.sin);
    return (TrialSun){hour_angle, true_altitude_deg(sun), 360 * sun.west * centre.cos};
}

Almanac almanac_for(int32_t unix_day, double latitude, double longitude, double delta_t,
                    double atmos_refract) {
    f64x2 midnight = splat(unix_day);
    double delta_t_days = delta_t / SECONDS_PER_DAY;
    /* Three positions with delta T = 0 (A.2.2), and sidereal time with the caller's (A.2.1). */
    Geocentric today = geocentric_sun(midnight, (f64x2){0, delta_t_days});
    Geocentric around = geocentric_sun(midnight, (f64x2){-1, 1});
    Day day = {
        .ascension = daily(right_ascension_deg(today)[0], right_ascension_deg(around)),
        .declination = daily(declination_deg(today)[0], declination_deg(around)),
        .sidereal = wrap_360(mean_sidereal_deg(midnight, splat(0)) + today.equinoxes)[1],
        .longitude = longitude,
        .delta_t_days = delta_t_days,
        .latitude = sincos_deg(splat(latitude)),
    };

    /* The approximate transit (A.2.3), and its correction (A.2.13). */
    f64x2 m0 = splat((day.ascension.value - longitude - day.sidereal) / 360);
    TrialSun noon = trial_at(&day, fraction(m0));
    Almanac almanac = {MISSING, (fraction(m0) - noon.hour_angle / 360)[0], MISSING, noon.altitude[0]};

    /* The hour angle at the horizon (A.2.4). */
    f64x2 horizon = limb_horizon_deg(splat(atmos_refract));
    SinCos declination = sincos_deg(splat(day.declination.value));
    f64x2 cos_half_day = (sincos_deg(horizon).sin - day.latitude.sin * declination.sin) /
                         (day.latitude.cos * declination.cos);
    if (!(magnitude(cos_half_day)[0] <= 1)) return almanac;

    /* Approximate rise and set (A.2.5 to A.2.7), and their corrections (A.2.14 and A.2.15). */
    f64x2 m = fraction(m0) + acos_deg(cos_half_day) * (f64x2){-1.0 / 360, 1.0 / 360};
    TrialSun edges = trial_at(&day, fraction(m));
    f64x2 times = m + (edges.altitude - horizon) / edges.sinking_rate;
    if (magnitude(times)[0] <= __DBL_MAX__) almanac.sunrise = times[0];
    if (magnitude(times)[1] <= __DBL_MAX__) almanac.sunset = times[1];
    return almanac;
}

static void compute_row(const Table *table, uint32_t outer, uint32_t inner, Instant instant) {
    Almanac day = almanac_for((int32_t)instant.unix_day[0],
                              real_at(table, SPA_IN_LATITUDE, outer, inner),
                              real_at(table, SPA_IN_LONGITUDE, outer, inner),
                              real_at(table, SPA_IN_DELTA_T, outer, inner),
                              real_at(table, SPA_IN_ATMOS_REFRACT, outer, inner));
    uint32_t index = outer * table->inner + inner;
    ((double *)table->out[SPA_EVENT_SUNRISE])[index] = day.sunrise;
    ((double *)table->out[SPA_EVENT_TRANSIT])[index] = day.transit;
    ((double *)table->out[SPA_EVENT_SUNSET])[index] = day.sunset;
}

void compute_almanacs(const Table *table) { for_each_instant(table, compute_row); }
