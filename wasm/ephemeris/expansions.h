/* The sun from the earth's centre: all that depends on time alone.
 *
 * It is expanded in a cubic about each midnight of TT, and an instant uses the nearest one. The
 * points are fixed, so a result does not depend on which other rows are computed. The fourth-order
 * term that is left out stays below 6e-8 degrees; tests/validation/test_equations.py measures it. */
#pragma once
#include "arithmetic/cubic.h"

#define SECONDS_PER_DAY 86400.0
#define J2000_UNIX_DAYS 10957.5

typedef struct {
    /* Right ascension from the mean equinox, in degrees; distance from the earth's axis, in AU. */
    Cubic ascension_and_radial;
    /* Distance north of the equator's plane, in AU; equation of the equinoxes, in degrees. */
    Cubic axial_and_equinoxes;
} Expansion;

typedef struct {
    f64x2 ascension, radial, axial, equinoxes;
} Geocentric;

/* Expansions are kept by day, for 112 years in a row, so that unsorted times share them too. */
enum { KEPT_DAYS = 40960 };
extern Expansion kept_expansions[KEPT_DAYS];
extern uint32_t kept_tags[KEPT_DAYS];

/* No day in range has the tag zero, which marks an empty slot. */
INLINE uint32_t tag_of(int32_t unix_day) { return (uint32_t)unix_day + 0x80000000u; }

INLINE uint32_t slot_of(int32_t unix_day) { return tag_of(unix_day) % KEPT_DAYS; }

void expand_and_keep(int32_t unix_day);

/* Valid until the next call for a day that is a multiple of KEPT_DAYS away. */
INLINE const Expansion *expansion_for(int32_t unix_day) {
    uint32_t slot = slot_of(unix_day);
    if (__builtin_expect(kept_tags[slot] != tag_of(unix_day), 0)) expand_and_keep(unix_day);
    return &kept_expansions[slot];
}

/* The sun at two instants, x days from the point of one expansion. */
INLINE Geocentric geocentric_within(const Expansion *expansion, f64x2 x) {
    const Cubic *a = &expansion->ascension_and_radial, *b = &expansion->axial_and_equinoxes;
    return (Geocentric){cubic_lane_at(a, 0, x), cubic_lane_at(a, 1, x), cubic_lane_at(b, 0, x),
                        cubic_lane_at(b, 1, x)};
}

/* The sun at `tt` days of TT after the start of `unix_day`, which is whole and in range. */
INLINE Geocentric geocentric_sun(f64x2 unix_day, f64x2 tt) {
    f64x2 whole = nearest(tt), x = tt - whole, day = unix_day + whole;
    const Expansion *first = expansion_for((int32_t)day[0]);
    f64x2 a0 = cubic_at(&first->ascension_and_radial, splat(x[0]));
    f64x2 b0 = cubic_at(&first->axial_and_equinoxes, splat(x[0]));
    const Expansion *second = expansion_for((int32_t)day[1]);
    f64x2 a1 = cubic_at(&second->ascension_and_radial, splat(x[1]));
    f64x2 b1 = cubic_at(&second->axial_and_equinoxes, splat(x[1]));
    return (Geocentric){{a0[0], a1[0]}, {a0[1], a1[1]}, {b0[0], b1[0]}, {b0[1], b1[1]}};
}

/* Mean sidereal time at Greenwich (3.8), in degrees and not reduced, at `ut` days of UT1 after the
 * start of `unix_day`. The whole turn of each whole day is left out, which keeps the precision. */
INLINE f64x2 mean_sidereal_deg(f64x2 unix_day, f64x2 ut) {
    f64x2 days = (unix_day - J2000_UNIX_DAYS) + ut, centuries = days * (1.0 / 36525);
    f64x2 drift = centuries * centuries * (0.000387933 - centuries * (1.0 / 38710000));
    return ((280.46061837 - 180) + 360 * ut) + (0.98564736629 * days + drift);
}

/* 3.9 and 3.10. */
INLINE f64x2 right_ascension_deg(Geocentric sun) { return wrap_360(sun.ascension + sun.equinoxes); }
INLINE f64x2 declination_deg(Geocentric sun) { return incline_deg(sun.axial, sun.radial); }

/* The equation of time (A.1) in minutes, from Geocentric.ascension at TT `unix_days`. */
INLINE f64x2 equation_of_time(f64x2 unix_days, f64x2 ascension) {
    f64x2 t = (unix_days - J2000_UNIX_DAYS) * (1.0 / 365250);
    f64x2 high = 1.0 / 49931 + t * (-1.0 / 15300 - t * (1.0 / 2000000));
    f64x2 mean_longitude = 280.4664567 + t * (360007.6982779 + t * (0.03032028 + t * high));
    return 4 * wrap_180(mean_longitude - 0.0057183 - ascension);
}
