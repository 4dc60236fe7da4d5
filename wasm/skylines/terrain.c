#include "skylines/terrain.h"

static bool has_good_azimuths(const SpaSkyline *skyline) {
    if (skyline->count < 1 || skyline->count > SPA_MAX_SKYLINE_POINTS) return false;
    for (uint32_t i = 0; i < skyline->count; i++) {
        double azimuth = skyline->azimuth[i];
        if (!(azimuth >= (i ? skyline->azimuth[i - 1] : 0) && azimuth <= 360)) return false;
    }
    return true;
}

/* Finds a cell's extremes. False if one of them is out of range. */
INLINE bool measure_cell(Terrain *terrain, uint32_t cell) {
    const double *altitudes = terrain->altitudes + cell * terrain->count;
    f64x2 low = splat(90), high = splat(-90), pair = splat(altitudes[terrain->count - 1]);
    Mask has_gap = {0};
    for (uint32_t i = 0;; i += 2) {
        low = smaller(pair, low), high = larger(pair, high), has_gap |= pair != pair;
        if (i + 1 >= terrain->count) break;
        pair = load(altitudes + i);
    }
    double lowest = least(low[0], low[1]), highest = most(high[0], high[1]);
    terrain->lowest[cell] = any(has_gap) ? MISSING : lowest;
    terrain->highest[cell] = any(has_gap) ? MISSING : highest;
    return lowest >= -90 && highest <= 90;
}

static SpaStatus read_cells(const SpaSkyline *skyline, const double *altitudes, uint32_t cells,
                            Terrain *terrain) {
    if (!has_good_azimuths(skyline) || cells > SPA_MAX_CELLS ||
        cells * skyline->count > SPA_MAX_GRID_ALTITUDES)
        return SPA_BAD_SKYLINE;
    terrain->count = skyline->count, terrain->azimuth = skyline->azimuth;
    terrain->altitudes = altitudes;
    for (uint32_t cell = 0; cell < cells; cell++)
        if (!measure_cell(terrain, cell)) return SPA_BAD_SKYLINE;
    return SPA_OK;
}

SpaStatus read_skyline(const SpaSkyline *skyline, Terrain *terrain) {
    SpaStatus status = read_cells(skyline, skyline->altitude, 1, terrain);
    return terrain->lowest[0] == terrain->lowest[0] ? status : SPA_BAD_SKYLINE;
}

SpaStatus read_grid(const SpaSkyline *skyline, const SpaGrid *grid, uint32_t cells, Terrain *terrain) {
    return read_cells(skyline, grid->altitude, cells, terrain);
}
