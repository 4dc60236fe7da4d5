/* The exports that serve one instant at one place, and the interface's level. */
#include <stddef.h>

#include "arithmetic/trig.h"
#include "days/almanac.h"
#include "interface/calendar.h"
#include "interface/calls.h"
#include "positions/positions.h"
#include "rows/instants.h"

_Static_assert(offsetof(SpaSingle, zenith) == 152 && offsetof(SpaSingle, unix_day) == 224, "ABI");

static SpaSingle single;

/* The single row, as a table. Its ticks are days, and its shift is the time of day. */
static int64_t unix_day[2];
static double pairs[SPA_OUTPUTS][2];
static Table table = {
    .outer = 1,
    .inner = 1,
    .tick_ns = DAY_NS,
    .in = {[SPA_IN_TICKS] = unix_day,
           [SPA_IN_SHIFT_NS] = &single.nanosecond_of_day,
           [SPA_IN_DELTA_UT1] = &single.delta_ut1,
           [SPA_IN_DELTA_T] = &single.delta_t,
           [SPA_IN_LATITUDE] = &single.latitude,
           [SPA_IN_LONGITUDE] = &single.longitude,
           [SPA_IN_ELEVATION] = &single.elevation,
           [SPA_IN_ATMOS_REFRACT] = &single.atmos_refract,
           [SPA_IN_PRESSURE] = &single.pressure,
           [SPA_IN_TEMPERATURE] = &single.temperature,
           [SPA_IN_SLOPE] = &single.slope,
           [SPA_IN_AZM_ROTATION] = &single.azm_rotation},
    .out = {[SPA_OUT_ZENITH] = pairs[SPA_OUT_ZENITH],
            [SPA_OUT_AZIMUTH] = pairs[SPA_OUT_AZIMUTH],
            [SPA_OUT_AZIMUTH_ASTRO] = pairs[SPA_OUT_AZIMUTH_ASTRO],
            [SPA_OUT_INCIDENCE] = pairs[SPA_OUT_INCIDENCE],
            [SPA_OUT_EOT] = pairs[SPA_OUT_EOT]},
};

static SpaStatus check_options(void) {
    EACH_BIT(input, POSITION.inputs & ~INSTANT_INPUTS) {
        SpaStatus status = check_value(input, *(const double *)table.in[input]);
        if (status != SPA_OK) return status;
    }
    if (single.longitude > 180) return SPA_BAD_LONGITUDE;
    double function = single.function;
    bool offered = function == SPA_ZA || function == SPA_ZA_INC || function == SPA_ZA_RTS ||
                   function == SPA_ALL;
    return offered ? SPA_OK : SPA_BAD_REQUEST;
}

static double output_or_missing(int output) {
    return table.fields & BIT(output) ? pairs[output][0] : MISSING;
}

static double local_hours(double days) {
    if (days != days) return MISSING;
    double hours = 24 * fraction(splat(days + single.timezone / 24))[0];
    return hours < 24 ? hours : 0;
}

static void add_almanac(int32_t local_day) {
    Almanac day = almanac_for(local_day, single.latitude, single.longitude, single.delta_t,
                              single.atmos_refract);
    /* NREL reports no transit on a day without rise and set. */
    if (day.sunrise != day.sunrise && day.sunset != day.sunset) return;
    single.sunrise = local_hours(day.sunrise);
    single.suntransit = local_hours(day.transit);
    single.sunset = local_hours(day.sunset);
    single.sun_transit_alt = day.transit_altitude;
}

int32_t spa_interface_level(void) { return SPA_INTERFACE_LEVEL; }

SpaSingle *spa_single_block(void) { return &single; }

SpaStatus spa_instant(void) {
    int32_t local_day;
    return read_calendar(&single, &local_day);
}

SpaStatus spa_single(void) {
    int32_t local_day;
    SpaStatus status = read_calendar(&single, &local_day);
    if (status == SPA_OK) status = check_options();
    if (status != SPA_OK) return status;

    int function = (int)single.function;
    unix_day[0] = (int64_t)single.unix_day;
    table.fields = BIT(SPA_OUT_ZENITH) | BIT(SPA_OUT_AZIMUTH) | BIT(SPA_OUT_AZIMUTH_ASTRO) |
                   (function & SPA_ZA_INC ? BIT(SPA_OUT_INCIDENCE) : 0) |
                   (function & SPA_ZA_RTS ? BIT(SPA_OUT_EOT) : 0);
    compute_positions(&table);

    single.zenith = output_or_missing(SPA_OUT_ZENITH);
    single.azimuth = output_or_missing(SPA_OUT_AZIMUTH);
    single.azimuth_astro = output_or_missing(SPA_OUT_AZIMUTH_ASTRO);
    single.incidence = output_or_missing(SPA_OUT_INCIDENCE);
    single.eot = output_or_missing(SPA_OUT_EOT);
    single.sunrise = single.suntransit = single.sunset = single.sun_transit_alt = MISSING;
    if (function & SPA_ZA_RTS) add_almanac(local_day);
    return SPA_OK;
}
