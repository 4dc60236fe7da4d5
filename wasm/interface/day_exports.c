/* The exports that serve one solar day. */
#include <stddef.h>

#include "days/bracketing.h"
#include "days/closed_form.h"

_Static_assert(offsetof(SpaDay, sunrise) == 64 && sizeof(SpaDay) == 208, "ABI");

static SpaDay day;

SpaDay *spa_day_block(void) { return &day; }

static SpaStatus check_day(void) {
    if (!is_whole_within(day.unix_day, FIRST_UNIX_DAY, LAST_UNIX_DAY)) return SPA_BAD_YEAR;
    if (!is_whole_within(day.nanosecond_of_day, 0, DAY_NS - 1)) return SPA_BAD_SECOND;
    const NamedValue inputs[] = {
        {SPA_IN_LATITUDE, day.latitude},   {SPA_IN_LONGITUDE, day.longitude},
        {SPA_IN_ELEVATION, day.elevation}, {SPA_IN_DELTA_UT1, day.delta_ut1},
        {SPA_IN_DELTA_T, day.delta_t},     {SPA_IN_HORIZON, day.horizon},
    };
    SpaStatus status = check_values(inputs, COUNT(inputs));
    return status == SPA_OK && day.longitude > 180 ? SPA_BAD_LONGITUDE : status;
}

SpaStatus spa_day(void) {
    SpaStatus status = check_day();
    if (status == SPA_OK) search_solar_day(&day, false);
    return status;
}

SpaStatus spa_date(void) {
    SpaStatus status = check_day();
    if (status == SPA_OK) solve_date(&day);
    return status;
}
