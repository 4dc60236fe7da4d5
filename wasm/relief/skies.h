/* The tables of cumulative skies, and their sums along the edge of a part of the sky. */
#pragma once
#include "arithmetic/simd.h"
#include "relief/relief.h"

extern Skies skies;

bool skies_fit(void);

enum { EDGE_ROOM = 4096 };

/* Straight pieces of the edge, by the sine of the declination and by the column. None passes the
 * table's first or last column. */
typedef struct {
    float sine[EDGE_ROOM], next_sine[EDGE_ROOM], column[EDGE_ROOM], width[EDGE_ROOM];
    int32_t count;
    float largest_part; /* an edge is split until its columns, times its share of the rows, are less
                         */
} Edges;

/* All that lies between each edge's two sines, and before its column, with the sign of its climb.
 */
f32x4 sum_along(const Period *period, Edges *edges);
