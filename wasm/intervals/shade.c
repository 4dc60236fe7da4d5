#include "intervals/shade.h"

void find_shade(const StripInputs *inputs, uint32_t row, uint32_t leg, LegShade *shade) {
    const Table *table = inputs->table;
    uint32_t outer = inputs->strip.outer, inner = inputs->strip.first + row;
    Outline outline = outline_of(inputs->terrain, index_of(table, SPA_IN_CELL, outer, inner),
                                 real_at(table, SPA_IN_GRID_NORTH, outer, inner));
    const Interval *interval = interval_of(inputs->intervals, row);
    LocalSky sky = {leg_of(interval, interval, leg), place_of(table, inputs->sites, row),
                    air_of(inputs->sites, row)};
    sky.leg.phase += lane_of(inputs->sites->longitude_turns[row / 2], row);

    Passes *passes = trace_passes(&outline, &sky, inputs->passes) ? inputs->passes : 0;
    *shade = (LegShade){outline, sky.air, passes, 0};
    for (uint32_t n = 0; passes && n < passes->count; n++) {
        double elapsed_us = elapsed_days(&sky.leg, splat(passes->list[n].time))[0] * DAY_US;
        passes->list[n].time = leg * interval->pieces_in_leg + elapsed_us / interval->piece_us;
    }
}
