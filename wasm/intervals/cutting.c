/* Summaries are made when first needed. If there is room for all of a strip's at once, later
 * strips with the same times share them. */
#include "intervals/cutting.h"

/* The sun's hour angle gains at most 360.13 degrees a day. */
#define FASTEST_RADIANS_PER_US (361 * RADIANS_PER_DEGREE / DAY_US)

void read_intervals(const Table *table, Strip strip, Intervals *intervals) {
    Instant *instants = intervals->instants;
    intervals->row_mask = mask_for(table, INTERVAL_INPUTS);
    strip = distinct_rows(table, strip, INTERVAL_INPUTS);
    read_instants(table, strip, instants);
    Reader length = reader(table, strip, SPA_IN_INTERVAL_US);
    Reader label = reader(table, strip, SPA_IN_LABEL);
    Reader delta_ut1 = reader(table, strip, SPA_IN_DELTA_UT1);
    Reader delta_t = reader(table, strip, SPA_IN_DELTA_T);
    uint32_t rows = intervals->row_mask ? strip.rows : 1, total = 0;
    EACH_GROUP(i, rows) {
        /* The clamps touch only missing rows, whose day must still be a number. */
        f64x2 length_us = at_least(group_of(length, i), 1);
        f64x2 start_us = instants[i].nanosecond / 1000 - at_least(group_of(label, i), 0) * length_us;
        f64x2 delta_ut1_us = 1e6 * clamp(group_of(delta_ut1, i), -1, 1);
        f64x2 delta_t_s = clamp(group_of(delta_t, i), -1e5, 1e5);
        f64x2 legs = -round_down(-length_us / DAY_US);
        f64x2 pieces = -round_down(-length_us / (legs * HOUR_US));
        f64x2 piece_us = length_us / (legs * pieces);
        intervals->over_pieces[i] = 1 / (legs * pieces), intervals->lengths_us[i] = length_us;
        for (uint32_t lane = 0; lane < 2 && 2 * i + lane < rows; lane++) {
            Interval *interval = &intervals->of_row[2 * i + lane];
            *interval = (Interval){instants[i].unix_day[lane], start_us[lane],
                                   length_us[lane],            piece_us[lane],
                                   delta_ut1_us[lane],         delta_t_s[lane],
                                   (uint32_t)legs[lane],      (uint32_t)pieces[lane],
                                   total};
            total += piece_count(interval);
        }
    }
    intervals->has_room_for_all = total <= MOST_PIECES;
    if (intervals->has_room_for_all) __builtin_memset(intervals->is_summarised, false, total);
}

/* In microseconds of UT1 after the start of the interval's day. */
INLINE double middle_of(const Interval *interval, uint32_t number) {
    return interval->start_us + (number + 0.5) * interval->piece_us + interval->delta_ut1_us;
}

/* Over an hour, the hour angle, the declination and the distance are straight lines, to 3e-8. So
 * the sun at a piece's two ends tells all. */
static void summarise(const Interval *interval, uint32_t number, Summary *to) {
    double half_us = interval->piece_us / 2;
    f64x2 ut = (middle_of(interval, number) + (f64x2){-half_us, half_us}) * (1 / DAY_US);
    Geocentric sun = geocentric_at(interval->unix_day, ut, interval->delta_t);
    f64x2 angles = mean_sidereal_deg(splat(interval->unix_day), ut) - sun.ascension;
    f64x2 over_distance = 1 / length(sun.radial, sun.axial);
    f64x2 radial = sun.radial * over_distance, axial = sun.axial * over_distance;

    double swept_deg = angles[1] - angles[0];
    swept_deg -= 360 * __builtin_rint(swept_deg * (1.0 / 360)); /* the ascension may wrap */
    SinCos middle = sincos_deg(splat(angles[0] + swept_deg / 2));
    f64x2 outward = {middle.cos[0], middle.sin[0]}, onward = {-middle.sin[0], middle.cos[0]};
    double sweep = swept_deg * (RADIANS_PER_DEGREE / 2), sweep2 = sweep * sweep;
    double radius = (radial[0] + radial[1]) / 2, widening = (radial[1] - radial[0]) / 2;
    /* The means of cos(sweep u) and of u sin(sweep u), for u from -1 to 1. */
    double mean_cos = 1 - sweep2 * (1.0 / 6 - sweep2 * (1.0 / 120)), mean_sin = sweep * (1.0 / 3);
    store(to->centre, radius * outward);
    store(to->slope, widening * outward + radius * sweep * onward);
    store(to->mean, radius * mean_cos * outward + widening * mean_sin * onward);
    to->centre[2] = to->mean[2] = (axial[0] + axial[1]) / 2;
    to->slope[2] = (axial[1] - axial[0]) / 2;

    /* A circle leaves its tangent by half the angle squared. The extra fiftieth covers the drift
     * in declination, and 1e-6 the errors of the straight lines and of first-order parallax. */
    double fastest = half_us * FASTEST_RADIANS_PER_US;
    to->bend = 0.51 * fastest * fastest + 1e-6;
    to->over_distance = (over_distance[0] + over_distance[1]) / 2;
    to->flux = to->over_distance * to->over_distance;
    to->flux_slope = to->over_distance * (over_distance[1] - over_distance[0]);
    to->has_piece = false;
}

Summary *summaries_of(Intervals *intervals, const Interval *interval, uint32_t leg) {
    uint32_t first = leg * interval->pieces_in_leg;
    uint32_t slot = intervals->has_room_for_all ? interval->first_summary + first : 0;
    if (!intervals->has_room_for_all || !intervals->is_summarised[slot])
        for (uint32_t n = 0; n < interval->pieces_in_leg; n++)
            summarise(interval, first + n, &intervals->summaries[slot + n]);
    intervals->is_summarised[slot] = true;
    return &intervals->summaries[slot];
}

const Piece *piece_of(const Interval *interval, uint32_t number, Summary *summary) {
    if (!summary->has_piece)
        summary->piece = piece_around(interval->unix_day, middle_of(interval, number),
                                      interval->piece_us / 2, interval->delta_t);
    summary->has_piece = true;
    return &summary->piece;
}
