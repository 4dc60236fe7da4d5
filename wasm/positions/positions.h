/* The one pipeline behind every position, single or batched. */
#pragma once
#include "rows/table.h"

/* The table's inputs are already checked. Rows with a missing input are left undefined. */
void compute_positions(const Table *table);
void compute_float32_positions(const Table *table);
/* SPA_OUT_PHASE, which those two leave alone. */
void compute_phases(const Table *table);
