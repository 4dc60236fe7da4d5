/* The one pipeline behind every position, single or batched. */
#pragma once
#include "table.h"

enum { POSITION_INPUTS = BIT(SPA_IN_HORIZON) - 1, POSITION_OUTPUTS = SPA_OUT_COS_ZENITH + 1 };

/* The table's inputs are already checked. Rows with a missing input are left undefined. */
void compute_positions(const Table *table);
void compute_narrow_positions(const Table *table);
