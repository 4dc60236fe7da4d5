/* The light of an even sky on a surface, over that on open, level ground.
 *
 * In the open it is (1 + cos slope) / 2. What the skyline takes from that has a closed form in
 * altitude, and is summed over azimuth by Gauss's rule. */
#define SINGLE_PRECISION
#include "arithmetic/trig.h"
#include "relief/surfaces.h"

/* The panel's shares and weights, for two points and for four. */
#define FEW_SHARES ((Reals){0.211324865f, 0.788675135f})
#define FEW_WEIGHTS ((Reals){0.5f, 0.5f})
#define MANY_SHARES ((Reals){0.069431844f, 0.330009478f, 0.669990522f, 0.930568156f})
#define MANY_WEIGHTS ((Reals){0.173927423f, 0.326072577f, 0.326072577f, 0.173927423f})
/* With panels up to these sizes, the kinks at a wall's two ends cost under 2e-5. Two points do as
 * well where neither the side nor the surface is steep. */
#define WIDEST_PANEL_DEG 5.01f
#define STEEPEST_PANEL_DEG 30
#define GENTLE_RISE_DEG 6
#define GENTLE_COS_SLOPE 0.5f

enum { FULL_NODES = 512, MOST_PANELS = 72, NODE_ROOM = FULL_NODES + LANES * (MOST_PANELS + 2) };

typedef struct {
    float azimuth[NODE_ROOM]; /* from the surface's own */
    float altitude[NODE_ROOM], weight[NODE_ROOM];
    float toward[NODE_ROOM], of_plane[NODE_ROOM];
} GaussNodes;

/* At altitude h in one direction, the cosine to the normal is up x sin h + toward x cos h. This is
 * twice the integral of that times cos h, over the hidden altitudes that lie in front. `of_plane`
 * is the altitude, or the depth, at which the cosine is zero. */
INLINE Reals hidden_light(Reals up, Reals toward, Reals of_plane, Reals altitude) {
    Reals low = where(toward < 0, of_plane), high = choose(up < 0, of_plane, splat(90));
    Reals top = larger(smaller(altitude, high), low);
    SinCos angle = sincos_deg(top);
    Reals light = up * angle.sin * angle.sin +
                  toward * ((top - low) * (float)RADIANS_PER_DEGREE + angle.sin * angle.cos);
    return where(top > low, light);
}

/* In three short loops, whose steps the processor can overlap. */
static double hidden_at(GaussNodes *nodes, int32_t count, SinCos slope) {
    store(nodes->weight + count, splat(0));
    for (int32_t n = 0; n < count; n += LANES)
        store(nodes->toward + n, slope.sin * sincos_deg(load(nodes->azimuth + n)).cos);
    for (int32_t n = 0; n < count; n += LANES)
        store(nodes->of_plane + n,
              incline_deg(magnitude(load(nodes->toward + n)), magnitude(slope.cos) + TINY));
    Reals hidden = splat(0);
    for (int32_t n = 0; n < count; n += LANES)
        hidden += load(nodes->weight + n) * hidden_light(slope.cos, load(nodes->toward + n),
                                                         load(nodes->of_plane + n),
                                                         load(nodes->altitude + n));
    return (double)hidden[0] + hidden[1] + hidden[2] + hidden[3];
}

INLINE void put_nodes(GaussNodes *nodes, int32_t at, Side side, Reals shares, Reals weights) {
    store(nodes->azimuth + at, side.azimuth + shares * side.width);
    store(nodes->altitude + at, side.altitude + shares * side.rise);
    store(nodes->weight + at, weights * side.width);
}

/* No sky lies below the horizontal. */
INLINE Side above_the_horizontal(Side side) {
    float end = side.altitude + side.rise;
    if (side.altitude >= 0 && end >= 0) return side;
    if (side.altitude <= 0 && end <= 0) return (Side){0};
    float before = side.width * -side.altitude / side.rise;
    if (end < 0) return (Side){side.azimuth, before, side.altitude, -side.altitude};
    return (Side){side.azimuth + before, side.width - before, 0, end};
}

static double sky_view_of(int32_t surface) {
    static GaussNodes scratch;
    const float *altitudes = altitudes_of(surface);
    SinCos slope = sincos_deg(splat(surfaces.slope[surface]));
    float from_facing = (float)(surfaces.north[surface] - surfaces.azimuth[surface]);
    float gentle_rise = slope.cos[0] > GENTLE_COS_SLOPE ? GENTLE_RISE_DEG : -1;
    double hidden = 0;
    int32_t count = 0;
    for (int32_t point = 0; point < surfaces.points; point++) {
        Side side = above_the_horizontal(side_from(altitudes, point));
        side.azimuth += from_facing;
        if (side.width < WIDEST_PANEL_DEG && __builtin_fabsf(side.rise) < gentle_rise) {
            put_nodes(&scratch, count, side, FEW_SHARES, FEW_WEIGHTS), count += 2;
        } else {
            int panels =
                1 + (int)most(side.width / WIDEST_PANEL_DEG, size(side.rise) / STEEPEST_PANEL_DEG);
            float share = 1.0f / (float)panels;
            for (int panel = 0; panel < panels; panel++, count += LANES)
                put_nodes(&scratch, count, side, (MANY_SHARES + (float)panel) * share,
                          MANY_WEIGHTS * share);
        }
        if (count >= FULL_NODES) hidden += hidden_at(&scratch, count, slope), count = 0;
    }
    hidden += hidden_at(&scratch, count, slope);
    return least(most((1.0 + slope.cos[0]) / 2 - hidden / 360, 0), 1);
}

int32_t find_sky_views(void) {
    if (!surfaces_fit()) return RELIEF_BAD_REQUEST;
    for (int32_t n = 0; n < surfaces.count; n++)
        surfaces.views[n] = is_whole(n) ? sky_view_of(n) : MISSING;
    return RELIEF_OK;
}
