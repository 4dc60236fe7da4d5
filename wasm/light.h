/* What the parts of spa_rows_sunlight share: the sites of a strip, and each row's sums so far. */
#pragma once
#include "arc.h"
#include "interval.h"

enum {
    NEEDS_SPANS = BIT(SPA_LIGHT_FRACTION) | BIT(SPA_LIGHT_TIME) | BIT(SPA_LIGHT_SUNLIT_US),
    NEEDS_SURFACE = BIT(SPA_LIGHT_SURFACE_US) | BIT(SPA_LIGHT_MEAN_COS_INCIDENCE),
    NEEDS_SHADE = BIT(SPA_LIGHT_SHADED),
    NEEDS_MEANS = BIT(SPA_LIGHT_MEAN_COS) | BIT(SPA_LIGHT_TOA),
};

/* Unit vectors on the axes of EarthFixed, one for each row. */
typedef struct {
    PerRow x, y, z;
    double spare_lane;
} Directions;

typedef struct {
    Parallel parallel[STRIP_GROUPS];
    SinCos meridian[STRIP_GROUPS];
    f64x2 longitude_turns[STRIP_GROUPS];
    Directions vertical, normal;
    PerRow normal_west, normal_south, normal_up; /* the same normal, on the axes of a Sightline */
    PerRow up_au;
    /* Sines of the true altitude. Between them, it takes a closer look to tell sun from shade.
     * With no skyline the first is the horizon, and the second is that or 0 if higher. */
    PerRow dark_below, lit_above;
    PerRow daylight_above; /* with a skyline: that of the upper limb's horizon */
    double spare_lane;
    bool has_skyline;
    double lowest, highest;             /* of the skyline, in degrees */
    bool has_new_levels, has_new_times; /* since light_turns.c last looked */
} Sites;

/* Times are microseconds after the interval's start. The last span is still open. */
typedef struct {
    double start, end, earlier_us, longest_start, longest_us;
} SunlitSpans;

typedef struct {
    PerRow cosine, flux, incidence;     /* the sums of each piece's mean */
    PerRow in_front, daylight, shaded; /* and of each piece's share */
    SunlitSpans spans[STRIP_ROWS];
} Sums;

extern Sites sites;
extern Sums sums;

INLINE void close_span(SunlitSpans *spans) {
    double length = spans->end - spans->start;
    spans->earlier_us += length;
    if (length > spans->longest_us) spans->longest_start = spans->start, spans->longest_us = length;
}

/* Spans must come in order. One that adjoins the last lengthens it. */
INLINE void add_span(uint32_t row, double start_us, double end_us) {
    SunlitSpans *spans = &sums.spans[row];
    if (start_us > spans->end) close_span(spans), spans->start = start_us;
    spans->end = end_us;
}

INLINE const Interval *interval_of(const Table *table, uint32_t row) {
    return &intervals[row & mask_for(table, INTERVAL_INPUTS)];
}

/* ---- light_sites.c ---- */

/* Brings `sites` up to date for a strip. */
void prepare_sites(const Table *table, Strip strip);

/* ---- light_pieces.c: an hour at a time, for any row ---- */

/* Adds to a row's sums what `fields` need, over one turn. */
void add_pieces(const Table *table, Strip strip, uint32_t row, uint32_t turn, uint32_t fields);

/* The same for the means of every row, where all share an interval of one piece. */
void add_shared_piece(const Table *table, Strip strip);

/* ---- light_turns.c: a day at a time, under a level horizon ---- */

/* A turn in closed form costs about as much as a dozen glances at pieces. */
INLINE bool goes_by_turns(const Interval *interval) {
    return interval->pieces_in_turn > 12 && !sites.has_skyline;
}

/* Adds the spans and means of the rows that go by turns. */
void add_turns(const Table *table, Strip strip);
