/* Single precision, four lanes at a time, for the periodic terms below 1e-4 radians.
 * Phases are reduced in double precision first. A term is then good to 4e-7 of its size, and all
 * of them together to about 1e-8 degrees. */
#pragma once
#include "arithmetic/cubic.h"

typedef struct {
    f32x4 sin, cos;
} MinorSinCos;

typedef struct {
    f32x4 c0, c1, c2, c3;
} MinorCubic;

INLINE f32x4 five_terms(const float *c, f32x4 s, f32x4 s2) {
    return (c[0] + c[1] * s) + ((c[2] + c[3] * s) + c[4] * s2) * s2;
}

/* Four angles in turns, as half turns from -1 to 1. */
INLINE f32x4 minor_half_turns(f64x2 low, f64x2 high) {
    return to_floats(low - nearest(low), high - nearest(high)) * 2.0f;
}

/* The method is that of sincos_deg. */
INLINE MinorSinCos minor_sincos(f32x4 half_turns) {
    const float rounder = 12582912.0f; /* 1.5 * 2^23 */
    f32x4 rounded = half_turns + rounder;
    u32x4 sign = (u32x4)rounded << 31;
    f32x4 x = (half_turns - (rounded - rounder)) * 180.0f, s = x * x, s2 = s * s;
    return (MinorSinCos){(f32x4)((u32x4)x ^ sign) * five_terms(MINOR_SINE, s, s2),
                         (f32x4)((u32x4)five_terms(MINOR_COSINE, s, s2) ^ sign)};
}

INLINE MinorCubic minor_add(MinorCubic a, MinorCubic b) {
    return (MinorCubic){a.c0 + b.c0, a.c1 + b.c1, a.c2 + b.c2, a.c3 + b.c3};
}

INLINE f64x2 widened_sum(f32x4 x) { return (f64x2){x[0], x[1]} + (f64x2){x[2], x[3]}; }

/* The four lanes, summed into two. */
INLINE Cubic widened(MinorCubic a) {
    return (Cubic){widened_sum(a.c0), widened_sum(a.c1), widened_sum(a.c2), widened_sum(a.c3)};
}
