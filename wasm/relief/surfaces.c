#include "relief/surfaces.h"

#include "arithmetic/trig.h"

_Alignas(64) Surfaces surfaces;

Surfaces *surfaces_block(void) { return &surfaces; }

bool surfaces_fit(void) {
    if (surfaces.count < 0 || surfaces.count > MOST_SURFACES) return false;
    if (surfaces.points < 0 || surfaces.points > MOST_POINTS) return false;
    return surfaces.is_shared || surfaces.count * surfaces.points <= MOST_SURFACE_ALTITUDES;
}

bool is_whole(int32_t surface) {
    const float *altitudes = altitudes_of(surface);
    double sum = surfaces.slope[surface] + surfaces.azimuth[surface] + surfaces.north[surface];
    int32_t gaps = 0;
    for (int32_t point = 0; point < surfaces.points; point++)
        gaps += altitudes[point] != altitudes[point];
    return sum == sum && !gaps;
}

int32_t find_slopes(void) {
    if (!surfaces_fit()) return RELIEF_BAD_REQUEST;
    for (int32_t n = 0; n < surfaces.count; n += 2) {
        f64x2 east = load(surfaces.slope + n), north = load(surfaces.azimuth + n),
              rise = length(east, north);
        /* Downhill is half a turn from uphill. Level ground faces south. */
        f64x2 downhill = choose(rise == 0, splat(180), 180 + atan2_deg(east, north));
        store(surfaces.slope + n, incline_deg(rise, splat(1)));
        store(surfaces.azimuth + n, choose(downhill == 360, splat(0), downhill));
    }
    return RELIEF_OK;
}
