/* The skylines of a call: one, or one for each cell of a grid. */
#pragma once
#include "skylines/outline.h"
#include "spa.h"

typedef struct {
    uint32_t count;
    const double *azimuth, *altitudes;
    double lowest[SPA_MAX_CELLS], highest[SPA_MAX_CELLS]; /* NaN for a cell with a gap */
} Terrain;

/* Each checks its blocks. If they are in order, `terrain` then stands for them. */
SpaStatus read_skyline(const SpaSkyline *skyline, Terrain *terrain);
SpaStatus read_grid(const SpaSkyline *skyline, const SpaGrid *grid, uint32_t cells, Terrain *terrain);

INLINE Outline outline_of(const Terrain *terrain, uint32_t cell, double north) {
    return (Outline){terrain->count, terrain->azimuth, terrain->altitudes + cell * terrain->count,
                     north, terrain->lowest[cell], terrain->highest[cell]};
}
