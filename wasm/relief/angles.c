#define SINGLE_PRECISION
#include "relief/angles.h"

#include "arithmetic/trig.h"

void write_row_of_angles(const float *tangents, int32_t stride, const float *eyes,
                         int32_t directions, float *angles) {
    Mask is_there = load(eyes) == load(eyes);
    for (int32_t direction = 0; direction < directions; direction++) {
        Reals tangent = at_most(load(tangents + direction * stride), 1e9);
        Reals angle = choose(is_there, incline_deg(tangent, splat(1)), splat(MISSING));
        float *to = angles + direction;
        to[0] = angle[0], to[directions] = angle[1], to[2 * directions] = angle[2],
        to[3 * directions] = angle[3];
    }
}
