/* The solar days of dates, two at a time in closed form. Rows for which that is not safe go to the
 * search of bracketing.h. */
#pragma once
#include "rows/table.h"

/* Fills the event outputs that the fields name. The inputs are already checked. */
void compute_days(const Table *table);

/* The same for one date. */
void solve_date(SpaDay *day);
