/* One of the surfaces of a request, and the sides of its skyline. */
#pragma once
#include "arithmetic/simd.h"
#include "relief/relief.h"

extern Surfaces surfaces;

bool surfaces_fit(void);

/* Null for an open sky. */
INLINE const float *altitudes_of(int32_t surface) {
    if (!surfaces.points) return 0;
    return surfaces.altitudes + (surfaces.is_shared ? 0 : surface * surfaces.points);
}

/* Whether it has a slope, a direction, and every point of its skyline. */
bool is_whole(int32_t surface);

typedef struct {
    float azimuth, width; /* from the skyline's own north */
    float altitude, rise;
} Side;

/* From a point to the next. The last side closes through north. */
INLINE Side side_from(const float *altitudes, int32_t point) {
    bool is_last = point + 1 == surfaces.points;
    int32_t next = is_last ? 0 : point + 1;
    float azimuth = surfaces.azimuths[point], end = surfaces.azimuths[next] + (is_last ? 360 : 0);
    return (Side){azimuth, end - azimuth, altitudes[point], altitudes[next] - altitudes[point]};
}
