/* The day is cut at knots, between which the sun crosses the horizon at most once. Each change of
 * side is then a bracket for Newton's method. */
#include "days/bracketing.h"

#include "ephemeris/expansions.h"
#include "positions/observer.h"

#define SIDEREAL_DEG_PER_DAY 360.98564736629

/* The altitude's extremes lie beside the transits, and differ from it there by less than
 * the declination drifts in half a day: 0.21 degrees, or 0.0037 in the sine. With the sun farther
 * than this from the horizon at all three transits, they are the only knots needed. */
#define CLEAR_MARGIN 0.005

/* Times are days of UT1 after the start of unix_day. */
typedef struct {
    int32_t unix_day;
    double delta_t_days, longitude, sin_horizon;
    Parallel place;
} Site;

typedef struct {
    double hour_angle, hour_angle_rate; /* degrees, and degrees a day */
    f64x2 radial, radial_rate, axial, axial_rate;
} Geocentre;

typedef struct {
    double time;
    double height, rate; /* sin(altitude) - sin(horizon), and its change in a day */
    Sightline sun;
} Sample;

INLINE Geocentre geocentre_at(const Site *site, double time) {
    double tt = time + site->delta_t_days, whole = __builtin_rint(tt);
    const Expansion *expansion = expansion_for(site->unix_day + (int32_t)whole);
    const Cubic *first = &expansion->ascension_and_radial, *second = &expansion->axial_and_equinoxes;
    f64x2 x = splat(tt - whole), value = cubic_at(first, x), slope = cubic_slope_at(first, x);
    double sidereal = mean_sidereal_deg(splat(site->unix_day), splat(time))[0];
    return (Geocentre){sidereal - value[0] + site->longitude,
                       SIDEREAL_DEG_PER_DAY - slope[0],
                       splat(value[1]),
                       splat(slope[1]),
                       splat(cubic_at(second, x)[0]),
                       splat(cubic_slope_at(second, x)[0])};
}

INLINE double dot(Sightline a, Sightline b) {
    return (a.west * b.west + a.south * b.south + a.up * b.up)[0];
}

static void sample_at(const Site *site, double time, Sample *sample) {
    Geocentre g = geocentre_at(site, time);
    SinCos hour = sincos_deg(splat(g.hour_angle));
    f64x2 meridian = g.radial * hour.cos, west = g.radial * hour.sin;
    Sightline sun = sightline(site->place, meridian, west, g.axial);

    double spin = g.hour_angle_rate * RADIANS_PER_DEGREE;
    Parallel axes = {site->place.sin, site->place.cos, splat(0), splat(0)};
    Sightline motion = sightline(axes, g.radial_rate * hour.cos - west * spin,
                                 g.radial_rate * hour.sin + meridian * spin, g.axial_rate);
    double over_range = 1 / __builtin_sqrt(dot(sun, sun)), sine = sun.up[0] * over_range;
    double rate = (motion.up[0] - sine * dot(sun, motion) * over_range) * over_range;
    *sample = (Sample){time, sine - site->sin_horizon, rate, sun};
}

/* The time nearest `time` at which the sun has this hour angle. Each step squares the error. */
static double time_of_hour_angle(const Site *site, double time, double hour_angle) {
    for (int step = 0; step < 3; step++) {
        Geocentre g = geocentre_at(site, time);
        double change = wrap_180(splat(g.hour_angle - hour_angle))[0] / g.hour_angle_rate;
        time -= change;
        if (size(change) < 1e-3) break; /* what is left is below a microsecond */
    }
    return time;
}

/* The altitude's extreme, to 20 ms, between samples whose rates differ in sign. This is the secant
 * method, kept within its bracket. */
static void find_extreme(const Site *site, const Sample *from, const Sample *to, Sample *extreme) {
    double low = from->time, high = to->time, last_time = low, last_rate = from->rate;
    *extreme = *to;
    for (int step = 0; step < 60; step++) {
        double time = extreme->time - extreme->rate * (extreme->time - last_time) / (extreme->rate - last_rate);
        if (!(time > low && time < high)) time = (low + high) / 2;
        last_time = extreme->time, last_rate = extreme->rate;
        sample_at(site, time, extreme);
        *((extreme->rate > 0) == (from->rate > 0) ? &low : &high) = time;
        if (size(time - last_time) < 2e-7) break;
    }
}

INLINE bool is_clear(const Sample *transit) { return size(transit->height) > CLEAR_MARGIN; }

/* Within a quarter of a day the sine of the hour angle is monotonic, so the altitude has at most
 * one extreme. Knots become the quarters, and those extremes that lie beside a transit near the horizon. */
static int add_extremes(const Site *site, Sample knots[SPA_MAX_CROSSINGS + 1]) {
    Sample quarters[5] = {[0] = knots[0], [2] = knots[1], [4] = knots[2]};
    sample_at(site, (knots[0].time + knots[1].time) / 2, &quarters[1]);
    sample_at(site, (knots[1].time + knots[2].time) / 2, &quarters[3]);
    int count = 1;
    for (int i = 1; i < 5; i++) {
        const Sample *transit = &quarters[i % 2 ? i - 1 : i];
        if ((quarters[i - 1].rate > 0) != (quarters[i].rate > 0) && !is_clear(transit))
            find_extreme(site, &quarters[i - 1], &quarters[i], &knots[count++]);
        knots[count++] = quarters[i];
    }
    return count;
}

INLINE bool is_up(const Sample *sample) { return sample->height > 0; }

static void find_crossing(const Site *site, const Sample *from, const Sample *to, Sample *found) {
    /* First guess: the height follows half a cosine wave from one knot to the next. */
    double low = from->time, high = to->time;
    double cosine = (from->height + to->height) / (to->height - from->height);
    double time = low + (high - low) * clamp(acos_deg(splat(cosine)) / 180, 0, 1)[0];
    for (int step = 0; step < 60; step++) {
        sample_at(site, time, found);
        *(is_up(found) == is_up(from) ? &low : &high) = time;
        double change = found->height / found->rate;
        if (size(change) < 1e-11 || high - low < 1e-11) break; /* a microsecond */
        time -= change;
        if (!(time > low && time < high)) time = (low + high) / 2;
    }
}

static int64_t unix_microseconds(const SpaDay *day, double time) {
    int64_t within = (int64_t)__builtin_rint(time * DAY_US - day->delta_ut1 * 1e6);
    return (int64_t)day->unix_day * (int64_t)DAY_US + within;
}

static void record_crossing(SpaDay *day, const Sample *crossing, bool rising) {
    int64_t time = unix_microseconds(day, crossing->time);
    day->crossings[day->crossing_count++] = time;
    int64_t *kept = rising ? &day->sunrise : &day->sunset;
    if (*kept != SPA_NO_TIME &&
        __builtin_llabs(*kept - day->transit) <= __builtin_llabs(time - day->transit))
        return;
    *kept = time;
    *(rising ? &day->sunrise_azimuth : &day->sunset_azimuth) = azimuth_deg(crossing->sun)[0];
}

void search_solar_day(SpaDay *day, bool is_date) {
    Site site = {
        .unix_day = (int32_t)day->unix_day,
        .delta_t_days = day->delta_t / SECONDS_PER_DAY,
        .longitude = day->longitude > 180 ? day->longitude - 360 : day->longitude,
        .sin_horizon = sincos_deg(splat(day->horizon)).sin[0],
        .place = parallel_at(splat(day->latitude), splat(day->elevation)),
    };
    double near_ns = day->nanosecond_of_day;
    if (is_date) near_ns = mean_noon_ns(splat(near_ns), splat(site.longitude))[0];
    double near = universal_time(splat(near_ns), splat(day->delta_ut1))[0];
    double transit = time_of_hour_angle(&site, near, 0);

    Sample knots[SPA_MAX_CROSSINGS + 1];
    sample_at(&site, time_of_hour_angle(&site, transit - 0.5, 180), &knots[0]);
    sample_at(&site, transit, &knots[1]);
    sample_at(&site, time_of_hour_angle(&site, transit + 0.5, 180), &knots[2]);
    day->transit = unix_microseconds(day, transit);
    day->transit_altitude = true_altitude_deg(knots[1].sun)[0];

    bool clear = is_clear(&knots[0]) && is_clear(&knots[1]) && is_clear(&knots[2]);
    int count = clear ? 3 : add_extremes(&site, knots);

    day->sunrise = day->sunset = SPA_NO_TIME;
    day->sunrise_azimuth = day->sunset_azimuth = MISSING;
    day->crossing_count = 0;
    day->starts_up = is_up(&knots[0]);
    day->day_length = day->starts_up ? -unix_microseconds(day, knots[0].time) : 0;
    for (int i = 1; i < count; i++) {
        bool rising = is_up(&knots[i]);
        if (rising == is_up(&knots[i - 1])) continue;
        Sample crossing;
        find_crossing(&site, &knots[i - 1], &knots[i], &crossing);
        record_crossing(day, &crossing, rising);
        day->day_length += (rising ? -1 : 1) * day->crossings[day->crossing_count - 1];
    }
    if (is_up(&knots[count - 1])) day->day_length += unix_microseconds(day, knots[count - 1].time);
    day->kind = day->crossing_count ? SPA_NORMAL : day->starts_up ? SPA_POLAR_DAY : SPA_POLAR_NIGHT;
}

SpaDay day_of_row(const Table *table, uint32_t outer, uint32_t inner, double unix_day,
                  double nanosecond) {
    return (SpaDay){
        .unix_day = unix_day,
        .nanosecond_of_day = nanosecond,
        .latitude = real_at(table, SPA_IN_LATITUDE, outer, inner),
        .longitude = real_at(table, SPA_IN_LONGITUDE, outer, inner),
        .elevation = real_at(table, SPA_IN_ELEVATION, outer, inner),
        .delta_ut1 = real_at(table, SPA_IN_DELTA_UT1, outer, inner),
        .delta_t = real_at(table, SPA_IN_DELTA_T, outer, inner),
        .horizon = real_at(table, SPA_IN_HORIZON, outer, inner),
    };
}

void put_day(const Table *table, uint32_t fields, uint32_t index, const SpaDay *day) {
    EACH_BIT(output, fields & EVENTS_OF_A_DAY) {
        __builtin_memcpy((int64_t *)table->out[output] + index,
                         (const char *)day + event_offset(output), 8);
    }
}

static void search_row(const Table *table, uint32_t outer, uint32_t inner, Instant instant) {
    SpaDay day = day_of_row(table, outer, inner, instant.unix_day[0], instant.nanosecond[0]);
    search_solar_day(&day, false);
    put_day(table, table->fields, outer * table->inner + inner, &day);
}

void search_days(const Table *table) { for_each_instant(table, search_row); }
