/* The sun over two days, as cubics in sundial time.
 *
 * Sundial time is TT plus the equation of time, counted in days from a noon of TT. In it the hour
 * angle goes around exactly once a day, so a transit needs no solving, and a sunrise very little. */
#pragma once
#include "ephemeris/expansions.h"

/* Each is good to 1e-7 degrees, from a little before -1 to a little after 1. */
typedef struct {
    Cubic secant, tangent; /* of the declination */
    Cubic over_radial;     /* 1 / the sun's distance from the earth's axis, in AU */
    Cubic lead;            /* of sundial time over TT, in days */
} Sundial;

/* Fits are kept by day. There are enough for the longest interval, and for a strip of dates. */
enum { KEPT_FITS = 1024 };

/* One day's cubics share lanes, as those of an Expansion do. */
typedef struct {
    Cubic secant_and_tangent, over_radial_and_lead;
} SundialFit;

extern SundialFit kept_fits[KEPT_FITS];
extern uint32_t kept_fit_tags[KEPT_FITS];

void fit_and_keep(int32_t unix_day);

INLINE SundialFit fit_for(int32_t unix_day) {
    uint32_t slot = (uint32_t)unix_day % KEPT_FITS;
    if (__builtin_expect(kept_fit_tags[slot] != tag_of(unix_day), 0)) fit_and_keep(unix_day);
    return kept_fits[slot];
}

/* A moment, and the fit that serves half a day either side of it. */
typedef struct {
    f64x2 fit_day; /* the Unix day, in TT, about whose noon it is made */
    f64x2 tt;      /* days after that noon */
    f64x2 ahead;   /* of the hour angle over what TT and `lead` give, in turns */
} Moment;

/* `ut` is in days of UT1 after the start of `unix_day`. The clamp touches only missing rows. */
INLINE Moment moment_at(f64x2 unix_day, f64x2 ut, f64x2 delta_t) {
    f64x2 delta_t_days = delta_t * (1 / SECONDS_PER_DAY);
    f64x2 tt = clamp(ut + delta_t_days, -400, 400), whole = round_down(tt);
    /* The fit takes sidereal time at TT, so it is taken back by delta T, at the rate of 3.8. */
    f64x2 centuries = (unix_day - J2000_UNIX_DAYS) * (1.0 / 36525);
    f64x2 gain_deg = 0.98564736629 + centuries * (2 * 0.000387933 / 36525);
    return (Moment){unix_day + whole, tt - whole - 0.5, delta_t_days * gain_deg * (-1.0 / 360)};
}

INLINE Sundial sundial_for(f64x2 fit_day) {
    SundialFit a = fit_for((int32_t)fit_day[0]), b = fit_for((int32_t)fit_day[1]);
    return (Sundial){cubic_pair(a.secant_and_tangent, b.secant_and_tangent),
                     cubic_second_pair(a.secant_and_tangent, b.secant_and_tangent),
                     cubic_pair(a.over_radial_and_lead, b.over_radial_and_lead),
                     cubic_second_pair(a.over_radial_and_lead, b.over_radial_and_lead)};
}

/* The lead changes by under 4e-4 a day, so three rounds leave less than a microsecond. */
INLINE f64x2 sundial_time_at(const Sundial *sundial, f64x2 tt) {
    f64x2 time = tt;
    for (int round = 0; round < 3; round++) time = tt + cubic_at(&sundial->lead, time);
    return time;
}

/* A stretch of at most a day. */
typedef struct {
    Sundial sundial;
    f64x2 middle, half; /* its own sundial time, and half its length */
    f64x2 phase;        /* Greenwich's hour angle at the middle, in turns */
} SundialLeg;

/* It lasts `days`, and its middle is `ut` days of UT1 after the start of `unix_day`. */
INLINE SundialLeg leg_around(f64x2 unix_day, f64x2 ut, f64x2 days, f64x2 delta_t) {
    Moment moment = moment_at(unix_day, ut, delta_t);
    Sundial sundial = sundial_for(moment.fit_day);
    f64x2 first = sundial_time_at(&sundial, moment.tt - days * 0.5);
    f64x2 last = sundial_time_at(&sundial, moment.tt + days * 0.5), middle = (first + last) * 0.5;
    return (SundialLeg){sundial, middle, (last - first) * 0.5,
                         (fraction(ut) - 0.5) + moment.ahead + (middle - moment.tt)};
}

/* Days of TT from the leg's start, to a sundial time after its middle. */
INLINE f64x2 elapsed_days(const SundialLeg *leg, f64x2 after_middle) {
    const Cubic *lead = &leg->sundial.lead;
    return (after_middle + leg->half) -
           (cubic_at(lead, leg->middle + after_middle) - cubic_at(lead, leg->middle - leg->half));
}
