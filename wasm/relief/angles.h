/* From the tangents of horizons to their angles. */
#pragma once
#include <stdint.h>

/* For four cells side by side, whose tangents of one direction lie `stride` from those of the next.
 * It writes one cell's angles after another's, and NaN for a cell whose eye is NaN. */
void write_row_of_angles(const float *tangents, int32_t stride, const float *eyes,
                         int32_t directions, float *angles);
