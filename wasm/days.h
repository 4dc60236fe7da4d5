/* The solar days of dates, two at a time in closed form. Rows for which that is not safe go to the
 * search of solar_day.h. */
#pragma once
#include "table.h"

/* Checks the table, and fills the event outputs that its fields name. */
SpaStatus compute_days(Table *table);

/* The same for one date, whose inputs are already checked. */
void solve_date(SpaDay *day);
