/* Written dates and times. */
#pragma once
#include "spa.h"

/* Checks the first eight inputs, and fills unix_day and nanosecond_of_day.
 * `local_day` receives the Unix day of the date as it was written. */
SpaStatus read_calendar(SpaSingle *single, int32_t *local_day);
