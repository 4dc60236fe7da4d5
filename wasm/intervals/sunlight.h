/* The sun over intervals. */
#pragma once
#include "rows/table.h"
#include "skylines/outline.h"

/* Fills the outputs that the fields name. The inputs are already checked, and the skyline may be
 * null. With `is_narrow`, reals are written as floats. */
void compute_sunlight(const Table *table, const Outline *skyline, bool is_narrow);
