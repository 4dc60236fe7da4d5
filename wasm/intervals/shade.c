#include "intervals/shade.h"

void find_shade(const Scene *scene, uint32_t row, uint32_t turn, Shade *shade) {
    const Table *table = scene->table;
    uint32_t outer = scene->strip.outer, inner = scene->strip.first + row;
    Outline outline = outline_of(scene->terrain, index_of(table, SPA_IN_CELL, outer, inner),
                                 real_at(table, SPA_IN_GRID_NORTH, outer, inner));
    const Interval *interval = interval_of(scene->intervals, row);
    LocalSky sky = {turn_of(interval, interval, turn), place_of(table, scene->sites, row),
                    air_of(scene->sites, row)};
    sky.turn.phase += lane_of(scene->sites->longitude_turns[row / 2], row);

    Passes *passes = trace_passes(&outline, &sky, scene->passes) ? scene->passes : 0;
    *shade = (Shade){outline, sky.air, passes, 0};
    for (uint32_t n = 0; passes && n < passes->count; n++) {
        double elapsed_us = elapsed_days(&sky.turn, splat(passes->list[n].time))[0] * DAY_US;
        passes->list[n].time = turn * interval->pieces_in_turn + elapsed_us / interval->piece_us;
    }
}
