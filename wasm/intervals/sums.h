/* What each row of a strip has gathered so far, and the fields that need each sum. */
#pragma once
#include "rows/strip.h"

enum {
    NEEDS_SPANS = BIT(SPA_LIGHT_FRACTION) | BIT(SPA_LIGHT_TIME) | BIT(SPA_LIGHT_SUNLIT_US),
    NEEDS_SURFACE = BIT(SPA_LIGHT_SURFACE_US) | BIT(SPA_LIGHT_MEAN_COS_INCIDENCE),
    NEEDS_SHADE = BIT(SPA_LIGHT_SHADED),
    NEEDS_MEANS = BIT(SPA_LIGHT_MEAN_COS) | BIT(SPA_LIGHT_TOA),
};

/* Times are microseconds after the interval's start. The last span is still open, and
 * `closed_us` is the length of all the others. */
typedef struct {
    double start, end, closed_us, longest_start, longest_us;
} SunlitSpans;

typedef struct {
    PerRow cosine, flux, incidence;     /* the sums of each piece's mean */
    PerRow in_front, daylight, shaded; /* and of each piece's share */
    SunlitSpans spans[STRIP_ROWS];
} Sums;

INLINE void close_span(SunlitSpans *spans) {
    double length = spans->end - spans->start;
    spans->closed_us += length;
    if (length > spans->longest_us) spans->longest_start = spans->start, spans->longest_us = length;
}

/* Spans must come in order. One that adjoins the last lengthens it. */
INLINE void add_span(SunlitSpans *spans, double start_us, double end_us) {
    if (start_us > spans->end) close_span(spans), spans->start = start_us;
    spans->end = end_us;
}
