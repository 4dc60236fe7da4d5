/* Fits a day's sundial to the expansions about the midnights before and after its noon. */
#include "ephemeris/sundial.h"

_Alignas(64) SundialFit kept_fits[KEPT_FITS];
uint32_t kept_fit_tags[KEPT_FITS];

/* Chebyshev's four nodes, which give a cubic an eighth of the error of Taylor's. */
#define OUTER_NODE 0.9238795325112867
#define MIDDLE_NODE 0.3826834323650898

typedef struct {
    double time[4];
    f64x2 secant_and_tangent[4], over_radial_and_lead[4];
} FitNodes;

/* Fills nodes `first` and the next, which lie `from_noon` and within half a day of one midnight. */
static void sample(FitNodes *nodes, int first, int32_t unix_day, int midnight, f64x2 from_noon) {
    f64x2 tt = from_noon + 0.5;
    Geocentric sun = geocentric_within(expansion_for(unix_day + midnight), tt - (double)midnight);
    f64x2 hour_angle = mean_sidereal_deg(splat(unix_day), tt) - sun.ascension;
    f64x2 lead = wrap_180(hour_angle - 360 * from_noon) * (1.0 / 360);
    f64x2 over_radial = 1 / sun.radial, tangent = sun.axial * over_radial;
    f64x2 secant = root(1 + tangent * tangent);
    for (int lane = 0; lane < 2; lane++) {
        nodes->time[first + lane] = from_noon[lane] + lead[lane];
        nodes->secant_and_tangent[first + lane] = (f64x2){secant[lane], tangent[lane]};
        nodes->over_radial_and_lead[first + lane] = (f64x2){over_radial[lane], lead[lane]};
    }
}

/* Newton's divided differences, multiplied out. */
INLINE Cubic cubic_through(const double *time, f64x2 *values) {
    for (int order = 1; order < 4; order++)
        for (int i = 3; i >= order; i--)
            values[i] = (values[i] - values[i - 1]) / (time[i] - time[i - order]);
    Cubic cubic = {values[3], splat(0), splat(0), splat(0)};
    for (int i = 2; i >= 0; i--) {
        cubic = cubic_times_line(cubic, -time[i], 1);
        cubic.c0 += values[i];
    }
    return cubic;
}

void fit_and_keep(int32_t unix_day) {
    FitNodes nodes;
    sample(&nodes, 0, unix_day, 0, (f64x2){-OUTER_NODE, -MIDDLE_NODE});
    sample(&nodes, 2, unix_day, 1, (f64x2){MIDDLE_NODE, OUTER_NODE});
    uint32_t slot = (uint32_t)unix_day % KEPT_FITS;
    kept_fits[slot] = (SundialFit){cubic_through(nodes.time, nodes.secant_and_tangent),
                                   cubic_through(nodes.time, nodes.over_radial_and_lead)};
    kept_fit_tags[slot] = tag_of(unix_day);
}
