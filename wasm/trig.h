/* Trigonometry in degrees, where reducing an angle is exact. polynomials.h states each error.
 * Polynomials are summed in pairs (Estrin's scheme), which keeps dependent chains short. */
#pragma once
#include "polynomials.h"
#include "simd.h"

#define RADIANS_PER_DEGREE 0.017453292519943295

typedef struct {
    f64x2 sin, cos;
} SinCos;

INLINE f64x2 two_terms(const double *c, f64x2 s) { return c[0] + c[1] * s; }

INLINE f64x2 four_terms(const double *c, f64x2 s, f64x2 s2) {
    return two_terms(c, s) + two_terms(c + 2, s) * s2;
}

INLINE f64x2 six_terms(const double *c, f64x2 s, f64x2 s2) {
    return two_terms(c, s) + four_terms(c + 2, s, s2) * s2;
}

/* Good for angles below 1e13. The sine of 0 and the cosine of 90 are exactly zero. */
INLINE SinCos sincos_deg(f64x2 angle) {
    /* Adding 1.5 * 2^52 rounds to a whole number, and leaves its parity in the lowest bit. */
    const double rounder = 6755399441055744.0;
    f64x2 half_turns = angle * (1.0 / 180) + rounder;
    u64x2 sign = (u64x2)half_turns << 63;
    f64x2 x = angle - (half_turns - rounder) * 180;
    f64x2 s = x * x, s2 = s * s;
    return (SinCos){flip(x, sign) * six_terms(SINE, s, s2),
                    flip(8100 - s, sign) * six_terms(COSINE, s, s2)};
}

/* The angle of a point in the first quadrant, from atan(y/x) = 45 + atan((y - x) / (y + x)).
 * That needs no branch. The tiny addend puts the origin at 0 degrees. */
INLINE f64x2 quadrant_tangent(f64x2 y, f64x2 x) {
    x += 1e-300;
    return (y - x) / (y + x);
}

INLINE f64x2 quadrant_angle(f64x2 t) {
    const double *c = ARCTANGENT;
    f64x2 s = t * t, s2 = s * s, s4 = s2 * s2;
    f64x2 high = two_terms(c + 8, s) + c[10] * s2;
    f64x2 p = four_terms(c, s, s2) + (four_terms(c + 4, s, s2) + high * s4) * s4;
    return (45 + 45 * t) + t * (1 - s) * p;
}

/* atan2 for run >= 0: -90 to 90. */
INLINE f64x2 incline_deg(f64x2 rise, f64x2 run) {
    return flip(quadrant_angle(quadrant_tangent(magnitude(rise), run)), sign_of(rise));
}

/* -180 to 180. */
INLINE f64x2 atan2_deg(f64x2 y, f64x2 x) {
    f64x2 angle = quadrant_angle(quadrant_tangent(magnitude(y), magnitude(x)));
    return flip(90 + flip(angle - 90, sign_of(x)), sign_of(y));
}

/* These two clamp their argument to [-1, 1]. */
INLINE f64x2 asin_deg(f64x2 x) { return incline_deg(x, root(at_least((1 - x) * (1 + x), 0))); }
INLINE f64x2 acos_deg(f64x2 x) { return 90 - asin_deg(x); }

INLINE f64x2 cot_deg(f64x2 angle) {
    f64x2 x = angle - nearest(angle * (1.0 / 180)) * 180;
    f64x2 s = x * x, s2 = s * s;
    f64x2 p = two_terms(COTANGENT, s) + (two_terms(COTANGENT + 2, s) + COTANGENT[4] * s2) * s2;
    return (8100 - s) * p / (x * (32400 - s));
}

INLINE f64x2 fraction(f64x2 x) { return x - round_down(x); }

/* For 0 to 360 inclusive: 360 becomes 0. */
INLINE f64x2 below_360(f64x2 angle) { return where(angle < 360, angle); }

/* 0 to under 360. */
INLINE f64x2 wrap_360(f64x2 angle) {
    return below_360(at_least(angle - round_down(angle * (1.0 / 360)) * 360, 0));
}

/* -180 to under 180. */
INLINE f64x2 wrap_180(f64x2 angle) { return wrap_360(angle + 180) - 180; }
