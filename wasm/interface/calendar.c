/* Checks a written date and time, and gives its instant (section 3.1 of the report). */
#include "interface/calendar.h"

#include "rows/instants.h"

static int days_in_month(int year, int month, bool gregorian) {
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (!gregorian || year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

/* The Julian day formula of 3.1 in integers. Years are moved by 4800 to keep them positive. */
static int32_t unix_day_of(int year, int month, int day, bool gregorian) {
    if (month < 3) {
        year -= 1;
        month += 12;
    }
    int dropped_leap_days = 2 - ((year + 4800) / 100 - 48) + ((year + 4800) / 400 - 12);
    int julian_day_number = 1461 * (year + 4716) / 4 + 306001 * (month + 1) / 10000 + day - 1524;
    return julian_day_number + (gregorian ? dropped_leap_days : 0) - 2440588;
}

static SpaStatus read_date(const SpaSingle *in, int32_t *unix_day) {
    if (!is_whole_within(in->calendar, 0, 1)) return SPA_BAD_REQUEST;
    if (!is_whole_within(in->year, -2000, 6000)) return SPA_BAD_YEAR;
    if (!is_whole_within(in->month, 1, 12)) return SPA_BAD_MONTH;
    if (!is_whole_within(in->day, 1, 31)) return SPA_BAD_DAY;
    int year = (int)in->year, month = (int)in->month, day = (int)in->day;
    int digits = year * 10000 + month * 100 + day;
    bool gregorian = in->calendar == SPA_PROLEPTIC_GREGORIAN || digits >= 15821015;
    if (day > days_in_month(year, month, gregorian)) return SPA_BAD_DAY;
    if (!gregorian && digits > 15821004) return SPA_BAD_DAY;
    *unix_day = unix_day_of(year, month, day, gregorian);
    return SPA_OK;
}

SpaStatus read_calendar(SpaSingle *single, int32_t *local_day) {
    SpaStatus status = read_date(single, local_day);
    if (status != SPA_OK) return status;
    bool day_end = single->hour == 24;
    if (!is_whole_within(single->hour, 0, 24)) return SPA_BAD_HOUR;
    if (!is_whole_within(single->minute, 0, day_end ? 0 : 59)) return SPA_BAD_MINUTE;
    if (!(day_end ? single->second == 0 : single->second >= 0 && single->second < 60))
        return SPA_BAD_SECOND;
    if (!(single->timezone >= -18 && single->timezone <= 18)) return SPA_BAD_TIMEZONE;

    double wall_ns = (single->hour * 60 + single->minute) * 60e9 + __builtin_rint(single->second * 1e9);
    double zone_ns = __builtin_rint(single->timezone * 3600e6) * 1000;
    Instant utc = shifted((Instant){splat(*local_day), splat(wall_ns)}, splat(-zone_ns));
    single->unix_day = utc.unix_day[0];
    single->nanosecond_of_day = utc.nanosecond[0];
    return SPA_OK;
}
