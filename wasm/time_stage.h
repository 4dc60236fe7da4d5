/* All that depends on time alone, for the rows of a strip. It is always in double precision. */
#pragma once
#include "strip.h"

typedef double PerRow[STRIP_ROWS];

typedef struct {
    PerRow hour_angle; /* at Greenwich, in degrees: -180 to 180 */
    PerRow radial;     /* AU from the earth's axis */
    PerRow axial;      /* AU north of the equator's plane */
    PerRow eot, declination, right_ascension, distance; /* each only if its field is asked for */
} Suns;

extern Suns suns;

void locate_suns(const Table *table, Strip strip);

#ifndef SINGLE_PRECISION
#include "calendar.h"

/* The UTC instant of each pair of rows. A missing one gets some instant within range. */
void read_instants(const Table *table, Strip strip, Instant *instants);
#endif
