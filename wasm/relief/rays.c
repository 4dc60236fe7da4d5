/* The result is the greatest of all steps' values, each of which depends on its own ground alone.
 * So neither the order of the steps nor the leaps over low ground can change a bit of it. */
#define SINGLE_PRECISION
#include "relief/rays.h"

#include "arithmetic/simd.h"
#include "relief/sheet.h"

#define EARTH_RADIUS_M 6371e3f
/* A leap is taken only if it is safe by this much: well over the rounding of heights up to 10 km.
 */
#define SAFE_M 0.01f

#define EACH_ROW(row) _Pragma("GCC unroll 4") for (int row = 0; row < SQUAD_SIDE; row++)

typedef struct {
    Ray ray;
    float drop_m; /* at n steps, the ground stands n^2 times this lower */
    Reals eyes[SQUAD_SIDE], rises[SQUAD_SIDE];
    int32_t marched,
        steepest; /* the starts of the stretch that was tried first, and of one that rose */
} March;

INLINE int32_t cells_after(int32_t step, int32_t steps) {
    return (int32_t)((int64_t)step * steps >> STEP_BITS);
}

INLINE void march_through(March *march, int32_t first, int32_t last) {
    const Ray *ray = &march->ray;
    const int32_t whole = 1 << STEP_BITS;
    bool is_by_rows = ray->row_step == whole || ray->row_step == -whole;
    int32_t ahead = is_by_rows ? ray->row_step / whole * SHEET_STRIDE : ray->column_step / whole;
    int32_t aside = is_by_rows ? 1 : SHEET_STRIDE,
            drift = is_by_rows ? ray->column_step : ray->row_step;
    const float *line = &sheet.heights[0][0] +
                        ((int64_t)ray->top * SHEET_STRIDE + ray->left + (int64_t)ahead * first);
    int64_t offset = (int64_t)drift * first;
    Reals steps = splat(first), drop_m = splat(march->drop_m), before[SQUAD_SIDE];
    EACH_ROW(row) before[row] = march->rises[row];
    for (int32_t n = first; n <= last; n++, line += ahead, offset += drift, steps += 1) {
        int32_t part = (int32_t)offset & (whole - 1);
        const float *near = line + (int32_t)(offset >> STEP_BITS) * aside;
        const float *far =
            near + (part ? aside : 0); /* a missing neighbour counts only if it has weight */
        Reals weight = splat((float)part * (1.0f / whole)), over_steps = 1 / steps,
              sunk = steps * drop_m;
        EACH_ROW(row) {
            Reals a = load(near + row * SHEET_STRIDE), b = load(far + row * SHEET_STRIDE);
            Reals rise = ((a - march->eyes[row]) + (b - a) * weight) * over_steps - sunk;
            march->rises[row] = larger(rise, march->rises[row]);
        }
    }
    Mask has_risen = {0};
    EACH_ROW(row) has_risen |= march->rises[row] > before[row];
    march->steepest = any(has_risen) ? first : march->steepest;
}

/* No ground of the stretch is higher than its bound, or nearer than its first step. */
INLINE bool may_rise(const March *march, int level, int32_t first, int32_t last) {
    const Ray *ray = &march->ray;
    int32_t top = ray->top + cells_after(ray->row_step, ray->row_step < 0 ? last : first);
    int32_t left = ray->left + cells_after(ray->column_step, ray->column_step < 0 ? last : first);
    int32_t block =
        (top >> BLOCK_SHIFTS[level]) * bounds[level].stride + (left >> BLOCK_SHIFTS[level]);
    float steps = (float)first;
    Reals highest = splat(bounds[level].highest[block] + SAFE_M - steps * steps * march->drop_m);
    Mask is_over = {0};
    EACH_ROW(row) is_over |= highest > march->eyes[row] + march->rises[row] * steps;
    return any(is_over);
}

INLINE int32_t end_of(int level, int32_t first, int32_t last) {
    int32_t end = first + (SHORTEST_STRETCH << 2 * level) - 1;
    return end < last ? end : last;
}

/* The stretches of one level, between two steps, in which a horizon may rise. A long one that
 * starts beside the eye nearly always may, and is not asked. */
#define EACH_OPEN_STRETCH(level, start, end, first, last)                                          \
    for (int32_t start = first, end; start <= (last); start = end + 1)                             \
        if (end = end_of(level, start, last),                                                      \
            (level && start == 1) || may_rise(&march, level, start, end))

void follow_ray(const Ray *ray, const SquadValues eyes, SquadValues rises, int32_t *hint) {
    March march = {.ray = *ray, .drop_m = ray->step_m * ray->step_m / (2 * EARTH_RADIUS_M)};
    EACH_ROW(row) {
        march.eyes[row] = load(eyes + row * SQUAD_SIDE),
        march.rises[row] = load(rises + row * SQUAD_SIDE);
    }
    march.marched = *hint >= ray->first && *hint <= ray->last ? *hint : ray->first;
    march_through(&march, march.marched, end_of(0, march.marched, ray->last));
    EACH_OPEN_STRETCH(3, start3, end3, ray->first, ray->last)
    EACH_OPEN_STRETCH(2, start2, end2, start3, end3)
    EACH_OPEN_STRETCH(1, start1, end1, start2, end2)
    EACH_OPEN_STRETCH(0, start, end, start1, end1)
    if (start != march.marched) march_through(&march, start, end);
    EACH_ROW(row) store(rises + row * SQUAD_SIDE, march.rises[row]);
    *hint = march.steepest;
}
