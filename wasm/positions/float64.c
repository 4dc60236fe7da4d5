/* Positions in double precision, two rows at a time. */
#include "positions/positions.h"

#include "positions/pipeline.h"

void compute_positions(const Table *table) { compute_strips(table); }
