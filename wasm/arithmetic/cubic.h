/* Taylor polynomials of degree three: a value with its derivatives, carried through formulas.
 * The variable is days from the point of expansion. Each has two lanes. */
#pragma once
#include "arithmetic/trig.h"

typedef struct {
    f64x2 c0, c1, c2, c3;
} Cubic;

typedef struct {
    Cubic sin, cos;
} CubicSinCos;

INLINE f64x2 cubic_at(const Cubic *p, f64x2 x) {
    return p->c0 + x * (p->c1 + x * (p->c2 + x * p->c3));
}

/* One lane's polynomial at two points, with the bits of cubic_at. */
INLINE f64x2 cubic_lane_at(const Cubic *p, int lane, f64x2 x) {
    const double *c = (const double *)p + lane;
    return cubic_at(&(Cubic){splat(c[0]), splat(c[2]), splat(c[4]), splat(c[6])}, x);
}

INLINE f64x2 cubic_slope_at(const Cubic *p, f64x2 x) {
    return p->c1 + (2 * p->c2 + 3 * p->c3 * x) * x;
}

INLINE Cubic cubic_add(Cubic a, Cubic b) {
    return (Cubic){a.c0 + b.c0, a.c1 + b.c1, a.c2 + b.c2, a.c3 + b.c3};
}

INLINE Cubic cubic_scale(Cubic a, f64x2 k) {
    return (Cubic){a.c0 * k, a.c1 * k, a.c2 * k, a.c3 * k};
}

INLINE Cubic cubic_subtract(Cubic a, Cubic b) { return cubic_add(a, cubic_scale(b, splat(-1))); }

INLINE Cubic cubic_multiply(Cubic a, Cubic b) {
    return (Cubic){a.c0 * b.c0, a.c0 * b.c1 + a.c1 * b.c0, a.c0 * b.c2 + a.c1 * b.c1 + a.c2 * b.c0,
                   (a.c0 * b.c3 + a.c1 * b.c2) + (a.c2 * b.c1 + a.c3 * b.c0)};
}

/* a times (value + slope x). */
INLINE Cubic cubic_times_line(Cubic a, double value, double slope) {
    return (Cubic){a.c0 * value, a.c1 * value + a.c0 * slope, a.c2 * value + a.c1 * slope,
                   a.c3 * value + a.c2 * slope};
}

INLINE Cubic cubic_reciprocal(Cubic a) {
    f64x2 r0 = 1 / a.c0;
    f64x2 r1 = -r0 * (a.c1 * r0);
    f64x2 r2 = -r0 * (a.c2 * r0 + a.c1 * r1);
    return (Cubic){r0, r1, r2, -r0 * (a.c3 * r0 + a.c2 * r1 + a.c1 * r2)};
}

INLINE Cubic cubic_root(Cubic a) {
    f64x2 r0 = root(a.c0), half_over = 0.5 / r0;
    f64x2 r1 = a.c1 * half_over;
    f64x2 r2 = (a.c2 - r1 * r1) * half_over;
    return (Cubic){r0, r1, r2, (a.c3 - 2 * r1 * r2) * half_over};
}

INLINE CubicSinCos cubic_sincos_deg(Cubic angle) {
    SinCos at = sincos_deg(angle.c0);
    Cubic a = cubic_scale(angle, splat(RADIANS_PER_DEGREE));
    f64x2 s1 = a.c1 * at.cos, c1 = -a.c1 * at.sin;
    f64x2 s2 = a.c2 * at.cos + 0.5 * a.c1 * c1, c2 = -(a.c2 * at.sin + 0.5 * a.c1 * s1);
    f64x2 s3 = a.c3 * at.cos + (2 * a.c2 * c1 + a.c1 * c2) * (1.0 / 3);
    f64x2 c3 = -(a.c3 * at.sin + (2 * a.c2 * s1 + a.c1 * s2) * (1.0 / 3));
    return (CubicSinCos){{at.sin, s1, s2, s3}, {at.cos, c1, c2, c3}};
}

/* atan2(y, x), by integrating its derivative (x y' - y x') / (x^2 + y^2). */
INLINE Cubic cubic_atan2_deg(Cubic y, Cubic x, Cubic squared_length) {
    Cubic dx = {x.c1, 2 * x.c2, 3 * x.c3, splat(0)}, dy = {y.c1, 2 * y.c2, 3 * y.c3, splat(0)};
    Cubic swept = cubic_subtract(cubic_multiply(x, dy), cubic_multiply(y, dx));
    Cubic rate = cubic_scale(cubic_multiply(swept, cubic_reciprocal(squared_length)),
                             splat(1 / RADIANS_PER_DEGREE));
    return (Cubic){atan2_deg(y.c0, x.c0), rate.c0, rate.c1 * 0.5, rate.c2 * (1.0 / 3)};
}

/* The first lanes of a and b, side by side. */
INLINE Cubic cubic_pair(Cubic a, Cubic b) {
    return (Cubic){{a.c0[0], b.c0[0]}, {a.c1[0], b.c1[0]}, {a.c2[0], b.c2[0]}, {a.c3[0], b.c3[0]}};
}

/* And their second lanes. */
INLINE Cubic cubic_second_pair(Cubic a, Cubic b) {
    return (Cubic){{a.c0[1], b.c0[1]}, {a.c1[1], b.c1[1]}, {a.c2[1], b.c2[1]}, {a.c3[1], b.c3[1]}};
}

/* The sum of the two lanes, in both. */
INLINE Cubic cubic_fold(Cubic a) {
    return cubic_add(a, (Cubic){{a.c0[1], a.c0[0]},
                                {a.c1[1], a.c1[0]},
                                {a.c2[1], a.c2[0]},
                                {a.c3[1], a.c3[0]}});
}
