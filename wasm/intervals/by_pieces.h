/* Sums made an hour at a time. This serves any row. */
#pragma once
#include "intervals/scene.h"
#include "intervals/sums.h"

/* Adds to a row's sums what `fields` need, over one turn. */
void add_pieces(const Scene *scene, Sums *sums, uint32_t row, uint32_t turn, uint32_t fields);
void add_pieces_behind_skyline(const Scene *scene, Sums *sums, uint32_t row, uint32_t turn,
                               uint32_t fields);

/* The means of every row, where all share an interval of one piece and there is no skyline. */
void add_shared_piece(const Scene *scene, Sums *sums);
