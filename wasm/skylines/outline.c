#include "skylines/outline.h"

/* The same direction, within the turn that starts at the outline's own north. */
INLINE double in_own_turn(const Outline *outline, double azimuth) {
    return wrap_360(splat(azimuth - outline->north))[0] + outline->north;
}

/* The first point beyond an azimuth of that turn. */
static uint32_t point_after(const Outline *outline, double azimuth) {
    uint32_t low = 0, high = outline->count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        bool is_beyond = outline->azimuth[middle] + outline->north > azimuth;
        high = is_beyond ? middle : high, low = is_beyond ? low : middle + 1;
    }
    return low + outline->count;
}

static double height_before(const Outline *outline, uint32_t point, double azimuth) {
    double from = azimuth_of(outline, point - 1), width = azimuth_of(outline, point) - from;
    double start = altitude_of(outline, point - 1), rise = altitude_of(outline, point) - start;
    return start + rise * least(most(azimuth - from, 0), width) / most(width, TINY);
}

double height_at(const Outline *outline, double azimuth) {
    azimuth = in_own_turn(outline, azimuth);
    return height_before(outline, point_after(outline, azimuth), azimuth);
}

Heights heights_within(const Outline *outline, double from, double width) {
    from = in_own_turn(outline, from);
    uint32_t first = point_after(outline, from), point = first;
    double lowest = height_before(outline, point, from), highest = lowest;
    for (; azimuth_of(outline, point) <= from + width; point++) {
        double altitude = altitude_of(outline, point);
        lowest = least(lowest, altitude), highest = most(highest, altitude);
    }
    double last = height_before(outline, point, from + width);
    return (Heights){first, point, least(lowest, last), most(highest, last)};
}
