/* All that depends on time alone, for the rows of a strip. It is always in double precision. */
#pragma once
#include "rows/strip.h"

typedef struct {
    PerRow hour_angle; /* at Greenwich, in degrees: -180 to 180 */
    PerRow radial;     /* AU from the earth's axis */
    PerRow axial;      /* AU north of the equator's plane */
    PerRow eot, declination, right_ascension, distance; /* each only if its field is asked for */
} Suns;

void locate_suns(const Table *table, Strip strip, Suns *suns);
