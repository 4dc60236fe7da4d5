/* Trigonometry in degrees, where reducing an angle is exact. polynomials.h states each error.
 * Polynomials are summed in pairs (Estrin's scheme), which keeps dependent chains short. */
#pragma once
#include "arithmetic/polynomials.h"
#include "arithmetic/simd.h"

#define RADIANS_PER_DEGREE 0.017453292519943295
#define RADIANS_PER_TURN (360 * RADIANS_PER_DEGREE)

typedef struct {
    Reals sin, cos;
} SinCos;

INLINE Reals two_terms(const Real *c, Reals s) { return c[0] + c[1] * s; }

INLINE Reals four_terms(const Real *c, Reals s, Reals s2) {
    return two_terms(c, s) + two_terms(c + 2, s) * s2;
}

INLINE Reals six_terms(const Real *c, Reals s, Reals s2) {
    return two_terms(c, s) + four_terms(c + 2, s, s2) * s2;
}

/* What differs between the precisions. Adding ROUNDER, which is 1.5 times the largest power of two
 * without a fraction, rounds to a whole number and leaves its parity in the lowest bit. */
#ifdef SINGLE_PRECISION
#define ROUNDER 0x1.8p23f
#define TINY 1e-30f
INLINE Reals sine_terms(Reals s, Reals s2) {
    return two_terms(MINOR_SINE, s) + (two_terms(MINOR_SINE + 2, s) + MINOR_SINE[4] * s2) * s2;
}
INLINE Reals cosine_terms(Reals s, Reals s2) { return four_terms(NARROW_COSINE, s, s2); }
INLINE Reals arctangent_excess(Reals s) {
    const Real *p = NARROW_ARCTANGENT, *q = NARROW_ARCTANGENT + 2;
    return (1 - s) * two_terms(p, s) / (q[0] + (q[1] + s) * s);
}
#else
#define ROUNDER 0x1.8p52
#define TINY 1e-300
INLINE Reals sine_terms(Reals s, Reals s2) { return six_terms(SINE, s, s2); }
INLINE Reals cosine_terms(Reals s, Reals s2) { return six_terms(COSINE, s, s2); }
INLINE Reals arctangent_excess(Reals s) {
    const Real *p = ARCTANGENT, *q = ARCTANGENT + 4;
    Reals s2 = s * s;
    return (1 - s) * four_terms(p, s, s2) / (two_terms(q, s) + (q[2] + s) * s2);
}
#endif

/* Good for doubles below 1e13. The sine of 0 and the cosine of 90 are exactly zero. */
INLINE SinCos sincos_deg(Reals angle) {
    Reals half_turns = angle * splat(1.0 / 180) + ROUNDER;
    Bits sign = (Bits)half_turns << (128 / LANES - 1);
    Reals x = angle - (half_turns - ROUNDER) * 180;
    Reals s = x * x, s2 = s * s;
    return (SinCos){flip(x, sign) * sine_terms(s, s2), flip(8100 - s, sign) * cosine_terms(s, s2)};
}

/* Arctangents use atan(y/x) = 45 + atan((y - x) / (y + x)) in the first quadrant, which needs no
 * branch. They come in halves too, for loops that keep the two divisions apart. */
INLINE Reals diagonal_tangent(Reals y, Reals x) { return (y - x) / (y + x); }

/* For |t| <= 1: -45 to 45. */
INLINE Reals atan_deg(Reals t) { return t * (45 + arctangent_excess(t * t)); }

/* atan2 for run >= 0, away from the origin: -90 to 90. */
INLINE Reals incline_tangent(Reals rise, Reals run) {
    return diagonal_tangent(magnitude(rise), run);
}
INLINE Reals incline_from(Reals tangent, Reals rise) {
    return flip(45 + atan_deg(tangent), sign_of(rise));
}
INLINE Reals incline_deg(Reals rise, Reals run) {
    return incline_from(incline_tangent(rise, run), rise);
}

/* -180 to 180. The tiny addend gives the origin an angle. */
INLINE Reals atan2_tangent(Reals y, Reals x) { return incline_tangent(y, magnitude(x) + TINY); }
INLINE Reals atan2_from(Reals tangent, Reals y, Reals x) {
    return flip(90 + flip(atan_deg(tangent) - 45, sign_of(x)), sign_of(y));
}
INLINE Reals atan2_deg(Reals y, Reals x) { return atan2_from(atan2_tangent(y, x), y, x); }

/* These two clamp their argument to [-1, 1]. */
INLINE Reals asin_deg(Reals x) { return incline_deg(x, root(at_least((1 - x) * (1 + x), 0))); }
INLINE Reals acos_deg(Reals x) { return 90 - asin_deg(x); }

/* For angles within 3 degrees of zero. */
INLINE Reals small_tan_deg(Reals angle) {
    Reals s = angle * angle;
    return angle * (splat(SMALL_TANGENT[0]) + s * (splat(SMALL_TANGENT[1]) + splat(SMALL_TANGENT[2]) * s));
}

INLINE Reals fraction(Reals x) { return x - round_down(x); }

/* For 0 to 360 inclusive: 360 becomes 0. */
INLINE Reals below_360(Reals angle) { return where(angle < 360, angle); }

/* 0 to under 360. */
INLINE Reals wrap_360(Reals angle) {
    return below_360(at_least(angle - round_down(angle * splat(1.0 / 360)) * 360, 0));
}

/* -180 to under 180. */
INLINE Reals wrap_180(Reals angle) { return wrap_360(angle + 180) - 180; }
