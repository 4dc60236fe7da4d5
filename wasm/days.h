/* The solar days of dates, two at a time in closed form. Rows for which that is not safe go to the
 * search of solar_day.h. */
#pragma once
#include "strip.h"

enum { DAY_INPUTS = TIME_INPUTS | PARALLEL_INPUTS | MERIDIAN_INPUTS | BIT(SPA_IN_HORIZON) };

/* Checks the table, and fills the event outputs that its fields name. */
SpaStatus compute_days(Table *table);

/* The same for one date, whose inputs are already checked. */
void solve_date(SpaDay *day);
