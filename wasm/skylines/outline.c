#include "skylines/outline.h"

SpaStatus read_outline(const SpaSkyline *block, Outline *outline) {
    if (block->count < 1 || block->count > SPA_MAX_SKYLINE_POINTS) return SPA_BAD_SKYLINE;
    double lowest = 90, highest = -90;
    for (uint32_t i = 0; i < block->count; i++) {
        double azimuth = block->azimuth[i], altitude = block->altitude[i];
        if (!(azimuth >= (i ? block->azimuth[i - 1] : 0) && azimuth <= 360 && size(altitude) <= 90))
            return SPA_BAD_SKYLINE;
        lowest = least(lowest, altitude), highest = most(highest, altitude);
    }
    *outline = (Outline){block->count, block->azimuth, block->altitude, lowest, highest};
    return SPA_OK;
}

/* Points are numbered on around the circle, from a turn before north. */
INLINE double azimuth_of(const Outline *outline, uint32_t point) {
    return outline->azimuth[point % outline->count] + 360.0 * (point / outline->count) - 360;
}

INLINE double altitude_of(const Outline *outline, uint32_t point) {
    return outline->altitude[point % outline->count];
}

/* The first point beyond an azimuth from 0 to under 360. */
static uint32_t point_after(const Outline *outline, double azimuth) {
    uint32_t low = 0, high = outline->count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (outline->azimuth[middle] > azimuth)
            high = middle;
        else
            low = middle + 1;
    }
    return low + outline->count;
}

static double height_before(const Outline *outline, uint32_t point, double azimuth) {
    double from = azimuth_of(outline, point - 1), width = azimuth_of(outline, point) - from;
    double start = altitude_of(outline, point - 1), rise = altitude_of(outline, point) - start;
    return start + rise * (azimuth - from) / most(width, TINY);
}

double height_at(const Outline *outline, double azimuth) {
    return height_before(outline, point_after(outline, azimuth), azimuth);
}

Heights heights_within(const Outline *outline, double from, double width) {
    from = wrap_360(splat(from))[0];
    uint32_t first = point_after(outline, from), point = first;
    double lowest = height_before(outline, point, from), highest = lowest;
    for (; azimuth_of(outline, point) <= from + width; point++) {
        double altitude = altitude_of(outline, point);
        lowest = least(lowest, altitude), highest = most(highest, altitude);
    }
    double last = height_before(outline, point, from + width);
    return (Heights){least(lowest, last), most(highest, last), point > first};
}
