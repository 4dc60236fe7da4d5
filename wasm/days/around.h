/* The last and the next sunrise and sunset, from each row's instant. */
#pragma once
#include "rows/table.h"

/* The inputs are already checked. All of the table's outputs are used, the spare ones as room. */
void compute_events_around(const Table *table);
