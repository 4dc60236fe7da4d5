/* Rise, transit and set by the report's appendix A.2: one correction step within a day of UT.
 * It is kept for parity with NREL, faults included. */
#pragma once
#include "rows/table.h"

/* Times are days after 0 h UT, with rise and set moved by a whole day where that puts them
 * around the transit. They are NaN when the method finds none.
 * The altitude is geocentric and unrefracted. */
typedef struct {
    double sunrise, transit, sunset, transit_altitude;
} Almanac;

Almanac almanac_for(int32_t unix_day, double latitude, double longitude, double delta_t,
                    double atmos_refract);

/* The three times, for the UTC date of each row of a table whose inputs are already checked. */
void compute_almanacs(const Table *table);
