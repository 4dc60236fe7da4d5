/* The exports that search whole hours at one place. The hours are fixed, so that a crossing's time
 * does not depend on where a search began. */
#include "rows/instants.h"
#include "rows/table.h"
#include "skylines/halving.h"
#include "skylines/terrain.h"

static SpaSearch search;

SpaSearch *spa_search_block(void) { return &search; }

typedef struct {
    Path path;
    Air air;
    bool is_for_azimuth;
    SinCos direction;
    double covered; /* the u up to which sides are known */
} Hour;

static void take_side(const Hour *hour, double u, bool side) {
    bool changes = search.side == !side;
    search.side = side;
    if (!changes || search.count == SPA_MAX_FOUND) return;
    double value = side;
    if (hour->is_for_azimuth) {
        Sightline sun = sightline_at(&hour->path, u);
        if ((sun.south * hour->direction.cos + sun.west * hour->direction.sin)[0] >= 0)
            return; /* behind */
        value = refracted_deg(true_altitude_deg(sun), hour->air)[0];
    }
    search.found[search.count].time =
        search.hour * (int64_t)HOUR_US + (int64_t)__builtin_rint((u + 1) * (HOUR_US / 2));
    search.found[search.count++].value = value;
}

static void take_span(void *context, double from, double to) {
    Hour *hour = context;
    if (from > hour->covered) take_side(hour, hour->covered, false);
    take_side(hour, from, true);
    hour->covered = to;
}

/* The sides are those of the vertical plane through the azimuth. */
static void search_azimuth(Hour *hour) {
    Quartic aside;
    for (int n = 0; n < 5; n++)
        aside.c[n] = hour->path.south.c[n] * hour->direction.sin[0] -
                     hour->path.west.c[n] * hour->direction.cos[0];
    Spans spans = spans_above(aside, 0);
    for (int i = 0; i < spans.count; i++) take_span(hour, spans.from[i], spans.to[i]);
}

static SpaStatus check_search(bool is_for_azimuth, Terrain *terrain) {
    if (search.hour < FIRST_UNIX_DAY * 24 || search.end_hour > LAST_UNIX_DAY * 24)
        return SPA_BAD_YEAR;
    const NamedValue inputs[] = {
        {SPA_IN_LATITUDE, search.latitude},           {SPA_IN_LONGITUDE, search.longitude},
        {SPA_IN_ELEVATION, search.elevation},         {SPA_IN_DELTA_T, search.delta_t},
        {SPA_IN_PRESSURE, search.pressure},           {SPA_IN_TEMPERATURE, search.temperature},
        {SPA_IN_ATMOS_REFRACT, search.atmos_refract},
    };
    SpaStatus status = check_values(inputs, COUNT(inputs));
    if (status != SPA_OK) return status;
    if (!is_for_azimuth) return read_skyline(spa_skyline_block(), terrain);
    return size(search.azimuth) <= 360 ? SPA_OK : SPA_BAD_AZIMUTH;
}

static SpaStatus run_search(bool is_for_azimuth) {
    static Terrain scratch;
    SpaStatus status = check_search(is_for_azimuth, &scratch);
    if (status != SPA_OK) return status;
    Outline outline = is_for_azimuth ? (Outline){0} : outline_of(&scratch, 0, 0);
    Parallel place = parallel_at(splat(search.latitude), splat(search.elevation));
    SinCos meridian = sincos_deg(splat(search.longitude));
    Hour hour = {
        .air = air_with(splat(search.pressure), splat(search.temperature),
                        splat(search.atmos_refract)),
        .is_for_azimuth = is_for_azimuth,
        .direction = sincos_deg(splat(search.azimuth)),
    };
    /* Half of the room holds an hour that meets every side of the largest skyline twice. */
    for (search.count = 0; search.hour < search.end_hour && search.count < SPA_MAX_FOUND / 2;
         search.hour++) {
        int64_t day = floor_divide(search.hour, 24);
        double middle_us = ((double)(search.hour - 24 * day) + 0.5) * HOUR_US;
        Piece piece = piece_around((double)day, middle_us, HOUR_US / 2, search.delta_t);
        hour.path = path_from(&piece, HOUR_US / 2, place, meridian);
        hour.covered = -1;
        is_for_azimuth ? search_azimuth(&hour)
                       : visit_unshaded(&outline, &hour.path, hour.air, take_span, &hour);
        if (hour.covered < 1) take_side(&hour, hour.covered, false);
    }
    return SPA_OK;
}

SpaStatus spa_search_skyline(void) { return run_search(false); }
SpaStatus spa_search_azimuth(void) { return run_search(true); }
