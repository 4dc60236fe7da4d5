/* The intervals of a strip's rows, and all else about them that depends on time alone.
 *
 * An interval is cut into equal turns of at most a day, and each turn into equal pieces of at most
 * an hour. */
#pragma once
#include "piece.h"
#include "time_stage.h"

enum { INTERVAL_INPUTS = TIME_INPUTS | BIT(SPA_IN_INTERVAL_US) | BIT(SPA_IN_LABEL) };

typedef struct {
    double unix_day, start_us; /* in UTC, after the start of that day */
    double length_us, piece_us;
    double delta_ut1_us, delta_t;
    uint32_t turns, pieces_in_turn;
    uint32_t first_summary;
} Interval;

/* What a glance at a piece needs. The vectors are on the axes of EarthFixed. */
typedef struct {
    double centre[3], slope[3], mean[3];    /* of the unit vector to the sun; the slope is in u */
    double bend;                            /* it strays from that straight line by no more */
    double over_distance, flux, flux_slope; /* the flux is 1 / distance^2 */
    bool has_piece;
    Piece piece; /* made when first needed */
} Summary;

extern Interval intervals[STRIP_ROWS];

/* Fills `intervals`: one for each row of the strip, or one for all if time does not vary along it. */
void read_intervals(const Table *table, Strip strip);

/* Those of the pieces of one turn. They are valid until the next call. */
Summary *summaries_of(const Interval *interval, uint32_t turn);

/* `number` counts from the interval's first piece. */
const Piece *piece_of(const Interval *interval, uint32_t number, Summary *summary);

INLINE uint32_t piece_count(const Interval *interval) {
    return interval->turns * interval->pieces_in_turn;
}

/* Microseconds from the interval's start to the start of a piece, or to its own end. */
INLINE double piece_start_us(const Interval *interval, uint32_t number) {
    return number == piece_count(interval) ? interval->length_us : number * interval->piece_us;
}
