/* Where the sun crosses a level horizon within one turn of the sky, in closed form.
 *
 * At a crossing, the cosine of the hour angle has a value that drifts slowly with the declination.
 * One arccosine, at the middle of the turn, gives both crossings roughly. Each is then moved by the
 * root of a quadratic. Every step says whether it is safe; a row that is not needs a search. */
#pragma once
#include "ephemeris/sundial.h"
#include "positions/observer.h"

/* In radians: ten times the largest error of a Sundial and of the parallax, even at a pole. */
#define ARC_MODEL_ERROR 3e-6
/* The sun's height must change by this share of the sky's speed. Then 1e-7 degrees is under 1 ms. */
#define LEAST_STEEPNESS 0.03
/* The series in `crossing_near` lose 3e-9 radians at this tangent of half the correction. */
#define LARGEST_HALF_TANGENT 0.05

/* What a place and its horizon contribute to the cosine of the hour angle at a crossing. */
typedef struct {
    f64x2 by_secant, by_tangent, by_over_radial;
    f64x2 cos_latitude, uncertainty;
} Level;

/* From up = range x sin(horizon), with the range expanded in the observer's offset. */
INLINE Level level_at(Parallel place, f64x2 sin_horizon) {
    f64x2 over_cos = 1 / at_least(place.cos, 1e-9), north = place.north * over_cos * sin_horizon;
    f64x2 parallax = place.up * (1 - sin_horizon * sin_horizon) * (1 - 0.5 * place.up * sin_horizon);
    f64x2 uncertainty = choose(place.up < NEAR_THE_EARTH, ARC_MODEL_ERROR * over_cos, splat(1e300));
    return (Level){sin_horizon * over_cos, -(place.sin + north) * over_cos,
                   (parallax + north * sin_horizon * place.sin) * over_cos, place.cos, uncertainty};
}

typedef struct {
    Cubic needed;   /* the cosine of the hour angle at which the sun is on the horizon */
    f64x2 middle;   /* the sundial time of the turn's middle */
    SinCos half_arc; /* the hour angle of sunset, were the sun to stay as it is at the middle */
    f64x2 drift;    /* within the turn, `needed` strays from its value at the middle by less */
    Mask is_always_up, is_always_down, crosses; /* each only where that is certain */
} Arc;

INLINE Arc arc_about(const Sundial *sundial, const Level *level, f64x2 middle) {
    Cubic needed = cubic_add(cubic_add(cubic_scale(sundial->secant, level->by_secant),
                                       cubic_scale(sundial->tangent, level->by_tangent)),
                             cubic_scale(sundial->over_radial, level->by_over_radial));
    f64x2 cosine = cubic_at(&needed, middle);
    /* Taylor's terms over 0.52 of a day: half a turn, and room for a crossing's correction. 0.28 is
     * its square. 0.6 is its cube, plus three times its square times a `middle` of up to 0.55. */
    f64x2 drift = 0.52 * magnitude(cubic_slope_at(&needed, middle)) + 0.28 * magnitude(needed.c2) +
                  0.6 * magnitude(needed.c3) + level->uncertainty;
    /* With half the drift to spare, the sky outruns it at any crossing, so each side has one. */
    return (Arc){needed,
                 middle,
                 {root(at_least((1 - cosine) * (1 + cosine), 0)), cosine},
                 drift,
                 cosine < -1 - drift,
                 cosine > 1 + drift,
                 magnitude(cosine) + 1.5 * drift < 1};
}

/* That hour angle in turns: 0 to 0.5. */
INLINE f64x2 half_arc_turns(const Arc *arc) {
    return 0.25 - incline_deg(arc->half_arc.cos, arc->half_arc.sin) * (1.0 / 360);
}

typedef struct {
    f64x2 after_middle; /* in days of sundial time */
    SinCos hour_angle;
    Mask is_safe;
} ArcCrossing;

/* The setting (`side` 1) or rising (-1) near `guess`, where the hour angle is side x the half arc.
 *
 * Let the crossing's half arc be larger by an angle d, and t = tan(d / 2). Then cos(half arc + d) =
 * needed(guess + side x d) is a quadratic in t, but for a small cubic term: one Newton step. */
INLINE ArcCrossing crossing_near(const Arc *arc, f64x2 cos_latitude, f64x2 guess, double side) {
    const Cubic *needed = &arc->needed;
    SinCos half = arc->half_arc;
    f64x2 time = arc->middle + guess, value = cubic_at(needed, time);
    f64x2 slope = cubic_slope_at(needed, time) * (side / RADIANS_PER_TURN);
    f64x2 bend = (needed->c2 + 3 * needed->c3 * time) * (4 / (RADIANS_PER_TURN * RADIANS_PER_TURN));

    f64x2 gap = half.cos - value, linear = half.sin + slope, square = half.cos + value + bend;
    f64x2 steepness = root(at_least(linear * linear + square * gap, TINY));
    f64x2 t = gap / (linear + steepness);
    t -= (2.0 / 3) * slope * t * (t * t) / steepness;

    f64x2 t2 = t * t, angle = t * (2 - t2 * (2.0 / 3 - 0.4 * t2)), scale = 1 - t2 * (1 - t2);
    f64x2 sine = (half.sin * (1 - t2) + 2 * t * half.cos) * scale;
    f64x2 cosine = (half.cos * (1 - t2) - 2 * t * half.sin) * scale;
    return (ArcCrossing){guess + angle * (side / RADIANS_PER_TURN),
                         {side * sine, cosine},
                         arc->crosses & (magnitude(t) < LARGEST_HALF_TANGENT) &
                             (cos_latitude * steepness > LEAST_STEEPNESS)};
}

/* Whether the closed form holds for the whole turn. */
INLINE Mask is_settled(const Arc *arc, const ArcCrossing *rise, const ArcCrossing *set) {
    return arc->is_always_up | arc->is_always_down | (rise->is_safe & set->is_safe);
}
