/* From ticks to the one form of an instant that the kernel computes with. */
#pragma once
#include "rows/strip.h"

#define DAY_NS INT64_C(86400000000000)
#define DAY_US 86400e6
#define HOUR_US 3600e6

/* Two days beyond -2000-01-01 (Julian) and 6001-01-01: room for any zone. */
enum { FIRST_UNIX_DAY = -1450032, LAST_UNIX_DAY = 1472295 };

/* Whole numbers, held exactly, so that every way to give an instant leads to the same bits. */
typedef struct {
    f64x2 unix_day, nanosecond;
} Instant;

/* Moves an instant by whole nanoseconds, and brings its time of day back within the day. */
INLINE Instant shifted(Instant instant, f64x2 shift_ns) {
    f64x2 nanosecond = instant.nanosecond + shift_ns;
    f64x2 carry = round_down((nanosecond + 0.5) * (1.0 / DAY_NS));
    return (Instant){instant.unix_day + carry, nanosecond - carry * (double)DAY_NS};
}

/* UT1 (section 2 of the report), in days after the start of the instant's day. */
INLINE f64x2 universal_time(f64x2 nanosecond, f64x2 delta_ut1) {
    return (nanosecond + delta_ut1 * 1e9) * (1.0 / DAY_NS);
}

INLINE bool is_whole_within(double value, double low, double high) {
    return value >= low && value <= high && value == __builtin_floor(value);
}

INLINE int64_t floor_divide(int64_t value, int64_t divisor) {
    int64_t quotient = value / divisor;
    return quotient - (quotient * divisor > value);
}

/* The UTC instant of each pair of rows. A missing one gets some instant within range. */
void read_instants(const Table *table, Strip strip, Instant *instants);

/* Calls `compute` for each row in which no input is missing, one at a time. */
void for_each_instant(const Table *table,
                      void compute(const Table *, uint32_t outer, uint32_t inner, Instant));
