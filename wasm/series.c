#include "series.h"

/* Two terms a cos(phase + rate tau). Their Taylor coefficients are w0 cos, w1 sin, w2 cos, w3 sin. */
typedef struct {
    f64x2 phase, rate, w0, w1, w2, w3;
} EarthTerms;

/* The pairs of EARTH_TERMS that one power of tau multiplies. The term that does not oscillate is
 * kept apart: it reaches thousands of turns, and would magnify the cosine's small error. */
typedef struct {
    int first, end;
    double constant;
} Span;

/* Two terms (a + b T) sin w and (c + d T) cos w, with w a cubic in Julian centuries T. */
typedef struct {
    f64x2 w0, w1, w2, w3, radians_per_day, a, b, c, d;
} NutationTerms;

#include "terms.inc"

static Cubic sum_earth_series(const Span *spans, int powers, double millennia) {
    Cubic sum = {0};
    for (int power = powers - 1; power >= 0; power--) {
        sum = cubic_times_line(sum, millennia, 1.0 / 365250);
        sum.c0 += (f64x2){spans[power].constant, 0};
        const EarthTerms *end = EARTH_TERMS + spans[power].end;
        for (const EarthTerms *term = EARTH_TERMS + spans[power].first; term < end; term++) {
            SinCos at = sincos_deg(term->phase + term->rate * millennia);
            sum = cubic_add(sum, (Cubic){term->w0 * at.cos, term->w1 * at.sin, term->w2 * at.cos,
                                         term->w3 * at.sin});
        }
    }
    return cubic_fold(sum);
}

/* Within half a day, amplitudes and rates are taken as constant: that costs under 1e-9 degrees. */
static void sum_nutation(double centuries, Series *series) {
    Cubic longitude = {0}, obliquity = {0};
    f64x2 t = splat(centuries), t2 = t * t;
    for (const NutationTerms *term = NUTATION_TERMS; term < NUTATION_TERMS + COUNT(NUTATION_TERMS);
         term++) {
        SinCos at = sincos_deg((term->w0 + term->w1 * t) + (term->w2 + term->w3 * t) * t2);
        f64x2 rate = term->radians_per_day, rate2 = rate * rate;
        f64x2 sine_size = term->a + term->b * t, cosine_size = term->c + term->d * t;
        f64x2 l0 = sine_size * at.sin, l1 = sine_size * rate * at.cos;
        f64x2 o0 = cosine_size * at.cos, o1 = cosine_size * rate * at.sin;
        longitude = cubic_add(longitude, (Cubic){l0, l1, l0 * rate2, l1 * rate2});
        obliquity = cubic_add(obliquity, (Cubic){o0, o1, o0 * rate2, o1 * rate2});
    }
    /* The signs and factorials of the derivatives are common to all terms. */
    series->nutation_longitude =
        cubic_fold((Cubic){longitude.c0, longitude.c1, longitude.c2 * -0.5, longitude.c3 / -6});
    series->nutation_obliquity =
        cubic_fold((Cubic){obliquity.c0, -obliquity.c1, obliquity.c2 * -0.5, obliquity.c3 / 6});
}

void sum_series(double days, Series *series) {
    double millennia = days / 365250;
    series->longitude = sum_earth_series(L_SERIES, COUNT(L_SERIES), millennia);
    series->latitude = sum_earth_series(B_SERIES, COUNT(B_SERIES), millennia);
    series->distance = sum_earth_series(R_SERIES, COUNT(R_SERIES), millennia);
    sum_nutation(days / 36525, series);
}
