#pragma once
#include "table.h"

enum { POSITION_INPUTS = BIT(SPA_IN_HORIZON) - 1 };

/* The one pipeline behind spa_single and spa_position. The table's inputs are already checked. */
void compute_positions(const Table *table);
