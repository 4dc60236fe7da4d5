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

/* Arctangents use atan(y/x) = 45 + atan((y - x) / (y + x)) in the first quadrant, which needs no
 * branch. They come in halves too, for loops that keep the two divisions apart. */
INLINE f64x2 diagonal_tangent(f64x2 y, f64x2 x) { return (y - x) / (y + x); }

/* For |t| <= 1: -45 to 45. */
INLINE f64x2 atan_deg(f64x2 t) {
    const double *p = ARCTANGENT, *q = ARCTANGENT + 4;
    f64x2 s = t * t, s2 = s * s;
    return t * (45 + (1 - s) * four_terms(p, s, s2) / (two_terms(q, s) + (q[2] + s) * s2));
}

/* atan2 for run >= 0, away from the origin: -90 to 90. */
INLINE f64x2 incline_tangent(f64x2 rise, f64x2 run) {
    return diagonal_tangent(magnitude(rise), run);
}
INLINE f64x2 incline_from(f64x2 tangent, f64x2 rise) {
    return flip(45 + atan_deg(tangent), sign_of(rise));
}
INLINE f64x2 incline_deg(f64x2 rise, f64x2 run) {
    return incline_from(incline_tangent(rise, run), rise);
}

/* -180 to 180. The tiny addend gives the origin an angle. */
INLINE f64x2 atan2_tangent(f64x2 y, f64x2 x) { return incline_tangent(y, magnitude(x) + 1e-300); }
INLINE f64x2 atan2_from(f64x2 tangent, f64x2 y, f64x2 x) {
    return flip(90 + flip(atan_deg(tangent) - 45, sign_of(x)), sign_of(y));
}
INLINE f64x2 atan2_deg(f64x2 y, f64x2 x) { return atan2_from(atan2_tangent(y, x), y, x); }

/* These two clamp their argument to [-1, 1]. */
INLINE f64x2 asin_deg(f64x2 x) { return incline_deg(x, root(at_least((1 - x) * (1 + x), 0))); }
INLINE f64x2 acos_deg(f64x2 x) { return 90 - asin_deg(x); }

/* For angles within 3 degrees of zero. */
INLINE f64x2 small_tan_deg(f64x2 angle) {
    f64x2 s = angle * angle;
    return angle * (SMALL_TANGENT[0] + s * two_terms(SMALL_TANGENT + 1, s));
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
