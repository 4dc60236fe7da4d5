/* Sums made a day at a time, under a level horizon.
 *
 * Times here are days of sundial time after the leg's middle. */
#pragma once
#include "days/arc.h"
#include "intervals/routes.h"

typedef struct {
    f64x2 c0, c1, c2;
} Parabola;

/* A weight for each moment, alone and times the cosine and the sine of the declination. */
typedef struct {
    Parabola cosine, sine;
    f64x2 at_middle;
} Weights;

/* A pair of rows' leg, which depends on time alone. */
typedef struct {
    SundialLeg clock;
    SinCos first, last; /* Greenwich's hour angle at either end */
    SinCos declination;
    f64x2 over_distance;
    Weights plain, flux; /* they give the sums in pieces, as sums.h has them */
    Mask is_used;
} Leg;

/* The sun is up from `rise` to `set`; or, where it sets first, at all other times. */
typedef struct {
    ArcCrossing rise, set;
    Mask is_settled;
} Lit;

/* For each pair of rows, as the loops hand it on. */
typedef struct {
    Leg legs[STRIP_GROUPS];
    Level span_levels[STRIP_GROUPS], mean_levels[STRIP_GROUPS];
    bool has_old_legs, has_old_levels; /* their inputs have changed since they were made */
    Arc arcs[STRIP_GROUPS];
    f64x2 half_arcs[STRIP_GROUPS];
    Lit lits[STRIP_GROUPS];
} Legs;

INLINE bool goes_by_legs(const StripInputs *inputs, const Interval *interval) {
    return route_of(inputs, interval) == BY_LEGS;
}

/* To be called for every strip, whether or not any of its rows go by legs. */
INLINE void note_changes(const Table *table, Strip strip, Legs *work) {
    work->has_old_legs |= has_changed(table, strip, INTERVAL_INPUTS);
    work->has_old_levels |= has_changed(table, strip, PARALLEL_INPUTS | BIT(SPA_IN_HORIZON));
}

/* Adds the spans and means of the rows that go by legs. */
void add_legs(const StripInputs *inputs, Legs *work, Sums *sums);
