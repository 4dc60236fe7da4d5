/* What each call reads and writes: a bit for each slot of spa.h. A new input or output takes a
 * spare slot, and is checked, or blanked in missing rows, once it stands here. */
#pragma once
#include "rows/table.h"

typedef struct {
    uint32_t inputs;
    uint32_t reals, wholes; /* its outputs, by their type */
} Call;

INLINE uint32_t outputs_of(Call call) { return call.reals | call.wholes; }

enum { POSITION_INPUTS = TIME_INPUTS | PLACE_INPUTS | AIR_INPUTS | SURFACE_INPUTS };

static const Call POSITION = {
    .inputs = POSITION_INPUTS,
    .reals = BIT(SPA_OUT_ZENITH) | BIT(SPA_OUT_ALTITUDE) | BIT(SPA_OUT_TRUE_ZENITH) |
             BIT(SPA_OUT_TRUE_ALTITUDE) | BIT(SPA_OUT_AZIMUTH) | BIT(SPA_OUT_AZIMUTH_ASTRO) |
             BIT(SPA_OUT_INCIDENCE) | BIT(SPA_OUT_EOT) | BIT(SPA_OUT_DECLINATION) |
             BIT(SPA_OUT_RIGHT_ASCENSION) | BIT(SPA_OUT_HOUR_ANGLE) | BIT(SPA_OUT_DISTANCE) |
             BIT(SPA_OUT_COS_ZENITH) | BIT(SPA_OUT_COS_EAST) | BIT(SPA_OUT_COS_NORTH),
    .wholes = BIT(SPA_OUT_PHASE),
};

static const Call DAYS = {
    .inputs = TIME_INPUTS | PLACE_INPUTS | BIT(SPA_IN_HORIZON),
    .reals = BIT(SPA_EVENT_TRANSIT_ALTITUDE) | BIT(SPA_EVENT_SUNRISE_AZIMUTH) |
             BIT(SPA_EVENT_SUNSET_AZIMUTH),
    .wholes = BIT(SPA_EVENT_SUNRISE) | BIT(SPA_EVENT_TRANSIT) | BIT(SPA_EVENT_SUNSET) |
              BIT(SPA_EVENT_KIND) | BIT(SPA_EVENT_DAY_LENGTH) | BIT(SPA_EVENT_LOWER_TRANSIT),
};

static const Call AROUND = {
    .inputs = TIME_INPUTS | PLACE_INPUTS | BIT(SPA_IN_HORIZON),
    .wholes = BIT(SPA_AROUND_LAST_SUNRISE) | BIT(SPA_AROUND_LAST_SUNSET) |
              BIT(SPA_AROUND_NEXT_SUNRISE) | BIT(SPA_AROUND_NEXT_SUNSET),
};

static const Call ALMANAC = {
    .inputs = INSTANT_INPUTS | BIT(SPA_IN_DELTA_T) | BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_LONGITUDE) |
              BIT(SPA_IN_ATMOS_REFRACT),
    .reals = BIT(SPA_EVENT_SUNRISE) | BIT(SPA_EVENT_TRANSIT) | BIT(SPA_EVENT_SUNSET),
};

static const Call SUNLIGHT = {
    .inputs = POSITION_INPUTS | INTERVAL_INPUTS | BIT(SPA_IN_HORIZON) | BIT(SPA_IN_SOLAR_CONSTANT),
    .reals = BIT(SPA_LIGHT_FRACTION) | BIT(SPA_LIGHT_MEAN_COS) | BIT(SPA_LIGHT_TOA) |
             BIT(SPA_LIGHT_MEAN_COS_INCIDENCE) | BIT(SPA_LIGHT_SHADED),
    .wholes = BIT(SPA_LIGHT_TIME) | BIT(SPA_LIGHT_SUNLIT_US) | BIT(SPA_LIGHT_SURFACE_US),
};

/* What SUNLIGHT reads besides, with SPA_FLAG_GRID. */
enum { GRID_INPUTS = BIT(SPA_IN_GRID_NORTH) | BIT(SPA_IN_CELL) };
