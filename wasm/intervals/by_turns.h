/* Sums made a day at a time, under a level horizon.
 *
 * Times here are days of sundial time after the turn's middle. */
#pragma once
#include "days/arc.h"
#include "intervals/scene.h"
#include "intervals/sums.h"

typedef struct {
    f64x2 c0, c1, c2;
} Parabola;

/* A weight for each moment, alone and times the cosine and the sine of the declination. */
typedef struct {
    Parabola cosine, sine;
    f64x2 at_middle;
} Weights;

/* A pair of rows' turn, which depends on time alone. */
typedef struct {
    SundialTurn clock;
    SinCos first, last; /* Greenwich's hour angle at either end */
    SinCos declination;
    f64x2 over_distance;
    Weights plain, flux; /* they give the sums in pieces, as sums.h has them */
    Mask is_used;
} Turn;

/* The sun is up from `rise` to `set`; or, where it sets first, at all other times. */
typedef struct {
    ArcCrossing rise, set;
    Mask is_settled;
} Lit;

/* For each pair of rows, as the loops hand it on. */
typedef struct {
    Turn turns[STRIP_GROUPS];
    Level span_levels[STRIP_GROUPS], mean_levels[STRIP_GROUPS];
    bool has_old_turns, has_old_levels; /* their inputs have changed since they were made */
    Arc arcs[STRIP_GROUPS];
    f64x2 half_arcs[STRIP_GROUPS];
    Lit lits[STRIP_GROUPS];
} Turning;

/* A turn in closed form costs about as much as a dozen glances at pieces. */
INLINE bool goes_by_turns(const Scene *scene, const Interval *interval) {
    return interval->pieces_in_turn > 12 && !scene->terrain;
}

/* To be called for every strip, whether or not any of its rows go by turns. */
INLINE void note_changes(const Table *table, Strip strip, Turning *turning) {
    turning->has_old_turns |= has_changed(table, strip, INTERVAL_INPUTS);
    turning->has_old_levels |= has_changed(table, strip, PARALLEL_INPUTS | BIT(SPA_IN_HORIZON));
}

/* Adds the spans and means of the rows that go by turns. */
void add_turns(const Scene *scene, Turning *turning, Sums *sums);
