/* A smooth function over a piece of time, as the quartic through five of its values. The piece
 * runs from u = -1 to 1. For the sun's direction over an hour, the error is 2e-8 radians. */
#pragma once
#include "simd.h"

/* Lobatto's nodes are 0, this and its negative, and both ends, so that pieces join. */
#define INNER_NODE 0.6546536707079771

typedef struct {
    double c[5];
} Quartic;

/* Up to two stretches of u. */
typedef struct {
    int count;
    double from[2], to[2];
} Spans;

INLINE double size(double x) { return __builtin_fabs(x); }
INLINE double least(double x, double y) { return x < y ? x : y; }
INLINE double most(double x, double y) { return x > y ? x : y; }

/* `ends` and `inner` hold the earlier value first. */
INLINE Quartic quartic_through(f64x2 ends, f64x2 inner, double middle) {
    double even = (ends[1] + ends[0]) / 2 - middle, odd = (ends[1] - ends[0]) / 2;
    double inner_even = ((inner[1] + inner[0]) / 2 - middle) * (7.0 / 3);
    double inner_odd = (inner[1] - inner[0]) * (0.5 / INNER_NODE);
    double c3 = (odd - inner_odd) * 1.75, c4 = (even - inner_even) * 1.75;
    return (Quartic){{middle, odd - c3, even - c4, c3, c4}};
}

INLINE double value_at(Quartic q, double u) {
    return (q.c[0] + q.c[1] * u) + (u * u) * ((q.c[2] + q.c[3] * u) + q.c[4] * (u * u));
}

INLINE Quartic slope_of(Quartic q) {
    return (Quartic){{q.c[1], 2 * q.c[2], 3 * q.c[3], 4 * q.c[4], 0}};
}

INLINE double mean_of(Quartic q) { return q.c[0] + q.c[2] * (1.0 / 3) + q.c[4] * 0.2; }

/* The integrals from 0 to u of q, and of u times q. */
INLINE f64x2 integrals_to(Quartic q, double u) {
    f64x2 sum = q.c[4] * (f64x2){1.0 / 5, 1.0 / 6};
    for (int n = 3; n >= 0; n--) sum = sum * u + q.c[n] * (f64x2){1.0 / (n + 1), 1.0 / (n + 2)};
    return sum * (f64x2){u, u * u};
}

/* Newton's method, kept within a bracket at whose ends q has the given values. */
INLINE double root_between(Quartic q, double low, double high, double at_low, double at_high) {
    Quartic slope = slope_of(q);
    double u = low + (high - low) * at_low / (at_low - at_high);
    for (int step = 0; step < 60; step++) {
        double value = value_at(q, u), change = value / value_at(slope, u);
        if (size(change) < 1e-6) return least(most(u - change, low), high); /* 2 ms, then squared */
        if ((value > 0) == (at_low > 0))
            low = u;
        else
            high = u;
        u -= change;
        if (!(u > low && u < high)) u = (low + high) / 2;
    }
    return u;
}

/* Where q exceeds a level. Over an hour the sun's height turns at most once. The exception is
 * within 0.1 degrees of a pole, where a second turn is less than 1e-4 degrees deep. */
INLINE Spans spans_above(Quartic q, double level) {
    q.c[0] -= level;
    Quartic slope = slope_of(q);
    double first = value_at(q, -1), last = value_at(q, 1);
    double first_slope = value_at(slope, -1), last_slope = value_at(slope, 1);
    if ((first > 0) != (last > 0)) {
        double root = root_between(q, -1, 1, first, last);
        return first > 0 ? (Spans){1, {-1}, {root}} : (Spans){1, {root}, {1}};
    }
    if ((first_slope > 0) != (last_slope > 0)) {
        double turn = root_between(slope, -1, 1, first_slope, last_slope),
               at_turn = value_at(q, turn);
        if ((at_turn > 0) != (first > 0)) {
            double a = root_between(q, -1, turn, first, at_turn),
                   b = root_between(q, turn, 1, at_turn, last);
            return first > 0 ? (Spans){2, {-1, b}, {a, 1}} : (Spans){1, {a}, {b}};
        }
    }
    return (Spans){first > 0, {-1}, {1}};
}
