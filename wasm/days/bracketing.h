/* Transit and the crossings of a horizon, searched for on the true altitude of the sun's centre.
 * This serves every row, at a pole or a graze too. closed_form.h is faster where it is safe. */
#pragma once
#include "arithmetic/trig.h"
#include "rows/instants.h"
#include "rows/table.h"

/* Rounds to a whole number, for sizes below 2^51. */
INLINE i64x2 to_whole(f64x2 x) { return (i64x2)(x + ROUNDER) - (i64x2)splat(ROUNDER); }

/* A day's microseconds are 10,546,875 times 2^13, so the product is exact. */
INLINE u64x2 midnight_us(f64x2 unix_day) { return (u64x2)to_whole(unix_day * 10546875) << 13; }

/* The mean solar noon from half a day before a time of day to under half a day after it.
 * All are whole nanoseconds, so that a noon at midnight goes to one date only. */
INLINE f64x2 mean_noon_ns(f64x2 around_ns, f64x2 longitude) {
    f64x2 east = longitude - where(longitude > 180, splat(360));
    f64x2 noon_ns = nearest((180 - east) * 240e9), start_ns = around_ns - (double)(DAY_NS / 2);
    return start_ns + shifted((Instant){splat(0), noon_ns}, -start_ns).nanosecond;
}

/* Fills the outputs of a day whose inputs are already checked: that of a date, or as spa_day does. */
void search_solar_day(SpaDay *day, bool is_date);

/* The inputs of a table's row, with its instant. */
SpaDay day_of_row(const Table *table, uint32_t outer, uint32_t inner, double unix_day,
                  double nanosecond);

/* SpaDay holds these events in the order of the outputs, in 8 bytes each. */
enum { EVENTS_OF_A_DAY = BIT(SPA_EVENT_OUTPUTS) - 1 };

INLINE int event_offset(int output) { return (int)__builtin_offsetof(SpaDay, sunrise) + 8 * output; }

/* Copies to a table's outputs those of a day's events that `fields` names. */
void put_day(const Table *table, uint32_t fields, uint32_t index, const SpaDay *day);

/* The day of spa_day, for each row of a table whose inputs are already checked. */
void search_days(const Table *table);
