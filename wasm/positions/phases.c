/* Day, the three twilights, and night. */
#include "positions/positions.h"

#include "positions/observer.h"

enum { TWILIGHT_DEG = 6 }; /* the depth of each */

/* From double precision whatever the table's own, so that a phase changes where a day's events do.
 * The altitudes wait in the phases' own column. */
void compute_phases(const Table *table) {
    Table altitudes = *table;
    altitudes.fields = BIT(SPA_OUT_TRUE_ALTITUDE);
    altitudes.out[SPA_OUT_TRUE_ALTITUDE] = table->out[SPA_OUT_PHASE];
    compute_positions(&altitudes);
    union {
        double altitude;
        int64_t phase;
    } *cell = table->out[SPA_OUT_PHASE];
    for (uint32_t outer = 0; outer < table->outer; outer++)
        for (uint32_t inner = 0; inner < table->inner; inner++, cell++) {
            double refraction = real_at(table, SPA_IN_ATMOS_REFRACT, outer, inner);
            int64_t phase = cell->altitude <= limb_horizon_deg(splat(refraction))[0];
            for (int twilight = 1; twilight <= 3; twilight++)
                phase += cell->altitude <= -twilight * TWILIGHT_DEG;
            cell->phase = phase;
        }
}
