/* The intervals of a strip's rows, and all else about them that depends on time alone.
 *
 * An interval is cut into equal legs of at most a day, and each leg into equal pieces of at most
 * an hour. */
#pragma once
#include "ephemeris/sundial.h"
#include "positions/piece.h"

enum { MOST_PIECES = 366 * 24 };

typedef struct {
    double unix_day, start_us; /* in UTC, after the start of that day */
    double length_us, piece_us;
    double delta_ut1_us, delta_t;
    uint32_t legs, pieces_in_leg;
    uint32_t first_summary;
} Interval;

/* What an estimate of a piece needs. The vectors are on the axes of EarthFixed. */
typedef struct {
    double centre[3], slope[3], mean[3];    /* of the unit vector to the sun; the slope is in u */
    double bend;                            /* it strays from that straight line by no more */
    double over_distance, flux, flux_slope; /* the flux is 1 / distance^2 */
    bool has_piece;
    Piece piece; /* made when first needed */
} Summary;

typedef struct {
    Interval of_row[STRIP_ROWS]; /* or one for all, if time does not vary along the strip */
    uint32_t row_mask;           /* a row finds its own at row & row_mask */
    /* For each pair of rows. The last two leg sums into means and shares. */
    Instant instants[STRIP_GROUPS];
    f64x2 over_pieces[STRIP_GROUPS], lengths_us[STRIP_GROUPS];
    Summary summaries[MOST_PIECES];
    bool is_summarised[MOST_PIECES]; /* at the first piece of each leg */
    bool has_room_for_all;
} Intervals;

void read_intervals(const Table *table, Strip strip, Intervals *intervals);

INLINE const Interval *interval_of(const Intervals *intervals, uint32_t row) {
    return &intervals->of_row[row & intervals->row_mask];
}

/* Those of the pieces of one leg. They are valid until the next call. */
Summary *summaries_of(Intervals *intervals, const Interval *interval, uint32_t leg);

/* `number` counts from the interval's first piece. */
const Piece *piece_of(const Interval *interval, uint32_t number, Summary *summary);

INLINE uint32_t piece_count(const Interval *interval) {
    return interval->legs * interval->pieces_in_leg;
}

/* Microseconds from the interval's start to the start of a piece, or to its own end. */
INLINE double piece_start_us(const Interval *interval, uint32_t number) {
    return number == piece_count(interval) ? interval->length_us : number * interval->piece_us;
}

/* Leg `number` of two intervals, side by side, or the last leg of one that has fewer. */
INLINE SundialLeg leg_of(const Interval *a, const Interval *b, uint32_t number) {
    f64x2 days = (f64x2){a->pieces_in_leg * a->piece_us, b->pieces_in_leg * b->piece_us} * (1 / DAY_US);
    f64x2 start = (f64x2){a->start_us + a->delta_ut1_us, b->start_us + b->delta_ut1_us} * (1 / DAY_US);
    f64x2 ut = start + smaller(splat(number), (f64x2){a->legs, b->legs} - 1) * days + days * 0.5;
    return leg_around((f64x2){a->unix_day, b->unix_day}, ut, days, (f64x2){a->delta_t, b->delta_t});
}
