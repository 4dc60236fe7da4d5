/* The periodic series: the earth's orbit (VSOP87) and nutation (IAU 1980). */
#pragma once
#include "arithmetic/cubic.h"

/* Degrees and astronomical units. Both lanes of each are alike. */
typedef struct {
    Cubic longitude, latitude, distance; /* of the earth, seen from the sun */
    Cubic nutation_longitude, nutation_obliquity;
} Series;

/* The series about an instant, given in TT days since J2000. */
void sum_series(double days, Series *series);
