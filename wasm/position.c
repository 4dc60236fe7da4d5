/* Positions in double precision, two rows at a time. */
#include "position.h"

#include "position_rows.h"

void compute_positions(const Table *table) { for_each_strip(table, compute_strip); }
