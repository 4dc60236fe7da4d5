/* Sums made an hour at a time. This serves any row. */
#pragma once
#include "intervals/strip_inputs.h"
#include "intervals/sums.h"

/* Adds to a row's sums what `fields` need, over one leg. */
void add_pieces(const StripInputs *inputs, Sums *sums, uint32_t row, uint32_t leg, uint32_t fields);
void add_pieces_behind_skyline(const StripInputs *inputs, Sums *sums, uint32_t row, uint32_t leg,
                               uint32_t fields);

/* The means of every row, where all share an interval of one piece and there is no skyline. */
void add_shared_piece(const StripInputs *inputs, Sums *sums);
