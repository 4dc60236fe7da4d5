/* A smooth function over a piece of time, as the quartic through five of its values. The piece
 * runs from u = -1 to 1. For the sun's direction over an hour, the error is 2e-8 radians. */
#pragma once
#include "arithmetic/simd.h"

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
        double value = value_at(q, u), rate = value_at(slope, u), change = value / rate;
        /* Where q runs the other way, a small step leads to a root just outside the bracket. */
        bool is_toward_ours = (rate > 0) == (at_high > 0);
        if (is_toward_ours && size(change) < 1e-6) /* 2 ms, then squared */
            return least(most(u - change, low), high);
        if ((value > 0) == (at_low > 0))
            low = u;
        else
            high = u;
        u -= change;
        if (!(u > low && u < high)) u = (low + high) / 2;
    }
    return u;
}

INLINE bool changes_sign(Quartic q, double low, double high) {
    return (value_at(q, low) > 0) != (value_at(q, high) > 0);
}

INLINE double root_within(Quartic q, double low, double high) {
    return root_between(q, low, high, value_at(q, low), value_at(q, high));
}

/* Where q is positive, given knots from -1 to 1 between which it has one root at most. */
INLINE Spans positive_spans(Quartic q, const double *knots, int count) {
    Spans spans = {value_at(q, -1) > 0, {-1}, {1}};
    for (int i = 1; i < count; i++) {
        if (!changes_sign(q, knots[i - 1], knots[i])) continue;
        double root = root_within(q, knots[i - 1], knots[i]);
        if (value_at(q, knots[i]) > 0)
            spans.from[spans.count] = root, spans.to[spans.count++] = 1;
        else
            spans.to[spans.count - 1] = root;
    }
    return spans;
}

/* The same where q may have an extreme. Over an hour the sun's height has one at most, or two within 0.1
 * degrees of a pole, where the drift in declination keeps pace with the sky. */
static inline Spans positive_spans_with_extremes(const Quartic *given) {
    Quartic q = *given, slope = slope_of(q), bend = slope_of(slope);
    double knots[4] = {-1};
    int count = 1;
    if (changes_sign(slope, -1, 1)) {
        if (!changes_sign(q, -1, 1)) knots[count++] = root_within(slope, -1, 1);
    } else if (changes_sign(bend, -1, 1)) {
        double inflection = root_within(bend, -1, 1);
        if (changes_sign(slope, -1, inflection)) {
            knots[count++] = root_within(slope, -1, inflection);
            knots[count++] = root_within(slope, inflection, 1);
        }
    }
    knots[count++] = 1;
    return positive_spans(q, knots, count);
}

/* Where q exceeds a level. */
INLINE Spans spans_above(Quartic q, double level) {
    q.c[0] -= level;
    if (size(q.c[1]) <= 2 * size(q.c[2]) + 3 * size(q.c[3]) + 4 * size(q.c[4]))
        return positive_spans_with_extremes(&q);
    double first = value_at(q, -1), last = value_at(q, 1);
    if ((first > 0) == (last > 0)) return (Spans){first > 0, {-1}, {1}};
    double root = root_between(q, -1, 1, first, last);
    return first > 0 ? (Spans){1, {-1}, {root}} : (Spans){1, {root}, {1}};
}
