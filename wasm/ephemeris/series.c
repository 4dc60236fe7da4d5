/* Sums the periodic terms: the earth's place (section 3.2, table A4.2) and nutation (3.4, A4.3). */
#include "ephemeris/series.h"

#include "arithmetic/minor_terms.h"

/* Terms a cos(phase + rate tau), in turns. The Taylor coefficients of each are
 * w0 cos, w1 sin, w2 cos and w3 sin. */
typedef struct {
    f64x2 phase, rate, w0, w1, w2, w3;
} MajorTerms;

typedef struct {
    double phase[4], rate[4];
    f32x4 w0, w1, w2, w3;
} MinorTerms;

/* The terms that one power of tau multiplies. The one that does not oscillate is kept apart:
 * it reaches thousands of turns, and would magnify the cosine's small error. */
typedef struct {
    int major_first, minor_first, major_end, minor_end;
    double constant;
} Span;

/* Terms (a + b T) sin w and (c + d T) cos w, with w a cubic in Julian centuries T, in turns. */
typedef struct {
    double w0[4], w1[4], w2[4], w3[4];
    f32x4 radians_per_day, a, b, c, d;
} NutationTerms;

#include "terms.inc"

enum { MINOR_GROUPS = COUNT(MINOR_TERMS), NUTATION_GROUPS = COUNT(NUTATION_TERMS) };

/* The sine and cosine of each term's angle. Nutation's follow those of the earth's minor terms. */
typedef struct {
    SinCos major[COUNT(MAJOR_TERMS)];
    MinorSinCos minor[MINOR_GROUPS + NUTATION_GROUPS];
} Angles;

INLINE f64x2 minor_turns(const MinorTerms *term, int lane, double millennia) {
    return load(term->phase + lane) + load(term->rate + lane) * millennia;
}

INLINE f64x2 nutation_turns(const NutationTerms *term, int lane, double t) {
    return (load(term->w0 + lane) + load(term->w1 + lane) * t) +
           (load(term->w2 + lane) + load(term->w3 + lane) * t) * (t * t);
}

/* In short loops apart from the sums, whose steps the processor can overlap. */
static void find_angles(double millennia, double centuries, Angles *angles) {
    f32x4 half_turns[COUNT(angles->minor)];
    for (int i = 0; i < MINOR_GROUPS; i++) {
        const MinorTerms *term = &MINOR_TERMS[i];
        half_turns[i] =
            minor_half_turns(minor_turns(term, 0, millennia), minor_turns(term, 2, millennia));
    }
    for (int i = 0; i < NUTATION_GROUPS; i++) {
        const NutationTerms *term = &NUTATION_TERMS[i];
        half_turns[MINOR_GROUPS + i] =
            minor_half_turns(nutation_turns(term, 0, centuries), nutation_turns(term, 2, centuries));
    }
    for (int i = 0; i < COUNT(angles->minor); i++) angles->minor[i] = minor_sincos(half_turns[i]);
    for (int i = 0; i < COUNT(angles->major); i++)
        angles->major[i] = sincos_deg(360 * (MAJOR_TERMS[i].phase + MAJOR_TERMS[i].rate * millennia));
}

static Cubic sum_span(const Angles *angles, const Span *span) {
    MinorCubic minor = {0};
    for (int i = span->minor_first; i < span->minor_end; i++) {
        const MinorTerms *term = &MINOR_TERMS[i];
        MinorSinCos at = angles->minor[i];
        minor = minor_add(minor, (MinorCubic){term->w0 * at.cos, term->w1 * at.sin,
                                              term->w2 * at.cos, term->w3 * at.sin});
    }
    Cubic sum = widened(minor);
    for (int i = span->major_first; i < span->major_end; i++) {
        const MajorTerms *term = &MAJOR_TERMS[i];
        SinCos at = angles->major[i];
        sum = cubic_add(sum, (Cubic){term->w0 * at.cos, term->w1 * at.sin, term->w2 * at.cos,
                                     term->w3 * at.sin});
    }
    sum.c0 += (f64x2){span->constant, 0};
    return sum;
}

static Cubic sum_earth_series(const Angles *angles, const Span *spans, int powers, double millennia) {
    Cubic sum = {0};
    for (int power = powers - 1; power >= 0; power--) {
        sum = cubic_times_line(sum, millennia, 1.0 / 365250);
        sum = cubic_add(sum, sum_span(angles, &spans[power]));
    }
    return cubic_fold(sum);
}

/* Within half a day, amplitudes and rates are taken as constant: that costs under 1e-9 degrees. */
static void sum_nutation(const Angles *angles, double centuries, Series *series) {
    MinorCubic longitude = {0}, obliquity = {0};
    for (int i = 0; i < NUTATION_GROUPS; i++) {
        const NutationTerms *term = &NUTATION_TERMS[i];
        MinorSinCos at = angles->minor[MINOR_GROUPS + i];
        f32x4 rate = term->radians_per_day, rate2 = rate * rate;
        f32x4 sine_size = term->a + term->b * (float)centuries;
        f32x4 cosine_size = term->c + term->d * (float)centuries;
        f32x4 l0 = sine_size * at.sin, l1 = sine_size * rate * at.cos;
        f32x4 o0 = cosine_size * at.cos, o1 = cosine_size * rate * at.sin;
        longitude = minor_add(longitude, (MinorCubic){l0, l1, l0 * rate2, l1 * rate2});
        obliquity = minor_add(obliquity, (MinorCubic){o0, o1, o0 * rate2, o1 * rate2});
    }
    /* The signs and factorials of the derivatives are common to all terms. */
    Cubic l = cubic_fold(widened(longitude)), o = cubic_fold(widened(obliquity));
    series->nutation_longitude = (Cubic){l.c0, l.c1, l.c2 * -0.5, l.c3 * (-1.0 / 6)};
    series->nutation_obliquity = (Cubic){o.c0, -o.c1, o.c2 * -0.5, o.c3 * (1.0 / 6)};
}

void sum_series(double days, Series *series) {
    double millennia = days / 365250, centuries = days / 36525;
    Angles angles;
    find_angles(millennia, centuries, &angles);
    series->longitude = sum_earth_series(&angles, L_SERIES, COUNT(L_SERIES), millennia);
    series->latitude = sum_earth_series(&angles, B_SERIES, COUNT(B_SERIES), millennia);
    series->distance = sum_earth_series(&angles, R_SERIES, COUNT(R_SERIES), millennia);
    sum_nutation(&angles, centuries, series);
}
