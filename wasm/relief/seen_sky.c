/* The part of the sky that a surface sees, and each period's light from there.
 *
 * Its edge is the skyline, raised to the surface's own plane where that is higher. */
#define SINGLE_PRECISION
#include "relief/open_sky.h"
#include "relief/surfaces.h"

/* On the equator. With weather that is random by the hour, this keeps a month within 0.1%. */
#define LARGEST_PART 0.2f
/* A wall leans back by this cosine, so that its plane has one altitude in each direction. */
#define LEAST_LEAN 1e-4f

enum { FULL_NODES = 256, NODE_ROOM = FULL_NODES + 144 + 2 * LANES };

typedef struct {
    float west[NODE_ROOM], south[NODE_ROOM], up[NODE_ROOM];
} NodeVectors;

typedef struct {
    float azimuth[NODE_ROOM], altitude[NODE_ROOM];
    NodeVectors own, raised; /* on the skyline, and no lower than the plane */
    float front[NODE_ROOM]; /* the cosine between its own direction and the normal */
    float sine[NODE_ROOM], column[NODE_ROOM];
} EdgeNodes;

INLINE Vectors vectors_at(const NodeVectors *from, int32_t n) {
    return (Vectors){load(from->west + n), load(from->south + n), load(from->up + n)};
}

INLINE Vectors one_vector(const NodeVectors *from, int32_t n) {
    return (Vectors){splat(from->west[n]), splat(from->south[n]), splat(from->up[n])};
}

INLINE void put_vectors(NodeVectors *to, int32_t n, Vectors v) {
    store(to->west + n, v.west), store(to->south + n, v.south), store(to->up + n, v.up);
}

/* Where the sun is, seen from the earth's centre, when its image stands at this altitude in the
 * usual air: a formula of Bennett's form, fitted to the inverse of the report's within 0.004
 * degrees. */
INLINE Reals true_altitude(Reals altitude) {
    Reals in_air = at_least(altitude, -0.2238), bent = in_air + 7.28f / (in_air + 4.36f);
    return clamp(altitude - (0.9419f / bent - 0.0001036f * bent) + PARALLAX_DEG, -89.5, 90);
}

/* For a step between two nodes that is long, passes midnight, or meets the plane. */
static NOINLINE void add_odd_step(Walk *walk, const EdgeNodes *nodes, int32_t n) {
    Vectors a = one_vector(&nodes->raised, n), b = one_vector(&nodes->raised, n + 1);
    Spot start = {nodes->sine[n], nodes->column[n]},
         end = {nodes->sine[n + 1], nodes->column[n + 1]};
    float before = nodes->front[n], after = nodes->front[n + 1];
    if ((before < 0) != (after < 0)) {
        Reals share = splat(before / (before - after));
        Vectors corner =
            unit(toward(one_vector(&nodes->own, n), one_vector(&nodes->own, n + 1), share));
        Spot spot = spot_of(walk, corner);
        add_arc(walk, a, corner, start, spot), a = corner, start = spot;
    }
    add_arc(walk, a, b, start, end);
}

/* In short loops, whose steps the processor can overlap. */
static void place_nodes(const Walk *shared, EdgeNodes *nodes, int32_t count) {
    const Walk walk = *shared;
    for (int32_t n = 0; n < count; n += LANES) {
        Reals altitude =
            walk.has_skyline ? true_altitude(load(nodes->altitude + n)) : splat(OPEN_HORIZON_DEG);
        SinCos high = sincos_deg(altitude), around = sincos_deg(load(nodes->azimuth + n));
        put_vectors(&nodes->own, n,
                    (Vectors){-high.cos * around.sin, -high.cos * around.cos, high.sin});
        put_vectors(&nodes->raised, n, (Vectors){-around.sin, -around.cos, splat(0)});
    }
    for (int32_t n = 0; n < count; n += LANES) {
        Vectors own = vectors_at(&nodes->own, n), level = vectors_at(&nodes->raised, n);
        Vectors on_plane = unit((Vectors){level.west * walk.normal.up, level.south * walk.normal.up,
                                          -dot(level, walk.normal)});
        Reals front = walk.has_plane ? dot(own, walk.normal) : splat(1);
        Mask is_behind = front < 0;
        store(nodes->front + n, front);
        put_vectors(&nodes->raised, n,
                    (Vectors){choose(is_behind, on_plane.west, own.west),
                              choose(is_behind, on_plane.south, own.south),
                              choose(is_behind, on_plane.up, own.up)});
    }
    for (int32_t n = 0; n < count; n += LANES) {
        Vectors v = vectors_at(&nodes->raised, n);
        store(nodes->sine + n, sine_of(&walk, v)), store(nodes->column + n, column_of(&walk, v));
    }
}

/* The steps between `count` nodes. */
static void add_steps(Walk *walk, EdgeNodes *nodes, int32_t count) {
    place_nodes(walk, nodes, count);
    Edges *edges = walk->edges;
    if (edges->count > EDGE_ROOM - NODE_ROOM - LANES) add_up_edges(walk);
    uint8_t odd_lanes[NODE_ROOM / LANES];
    Reals area = splat(0);
    for (int32_t n = 0, to = edges->count; n < count - 1; n += LANES, to += LANES) {
        Reals sine = load(nodes->sine + n), next_sine = load(nodes->sine + n + 1);
        Reals column = load(nodes->column + n), width = load(nodes->column + n + 1) - column;
        Reals apart =
            distance_squared(vectors_at(&nodes->raised, n), vectors_at(&nodes->raised, n + 1));
        Mask is_step = COUNTING < (float)(count - 1 - n);
        Mask is_odd = (apart > LONGEST_CHORD * LONGEST_CHORD) |
                      (magnitude(width) > (float)(SKY_COLUMNS / 2)) |
                      ((load(nodes->front + n) < 0) ^ (load(nodes->front + n + 1) < 0));
        Mask is_plain = is_step & ~is_odd;
        odd_lanes[n / LANES] = (uint8_t)lane_bits(is_step & is_odd);
        store(edges->sine + to, choose(is_plain, sine, splat(-1)));
        store(edges->next_sine + to, choose(is_plain, next_sine, splat(-1)));
        store(edges->column + to, column), store(edges->width + to, width);
        Reals swept = (load(nodes->azimuth + n + 1) - load(nodes->azimuth + n)) * (1.0f / 360);
        area += where(is_step, swept * (1 - load(nodes->raised.up + n))) +
                where(is_plain, (1 + 0.5f * (sine + next_sine)) * width * (1.0f / SKY_COLUMNS));
    }
    edges->count += count - 1;
    walk->area += area[0] + area[1] + area[2] + area[3];
    for (int32_t n = 0; n < count - 1; n += LANES)
        for (uint32_t lanes = odd_lanes[n / LANES]; lanes; lanes &= lanes - 1)
            add_odd_step(walk, nodes, n + __builtin_ctz(lanes));
}

/* Writes the nodes of a side but for its end, and gives their number. */
INLINE int32_t put_side(EdgeNodes *nodes, int32_t at, Side side) {
    Reals longer = larger(splat(side.width), magnitude(splat(side.rise)));
    Reals parts = round_down(longer * (1 / CHORD_DEG)) + 1, over_parts = 1 / parts,
          numbers = COUNTING;
    int32_t count = (int32_t)parts[0], n = 0;
    do {
        store(nodes->azimuth + at + n, side.azimuth + numbers * over_parts * side.width);
        store(nodes->altitude + at + n, side.altitude + numbers * over_parts * side.rise);
        n += LANES, numbers += LANES;
    } while (n < count);
    return count;
}

/* Gives the number of nodes that are written, and not yet walked. */
static int32_t put_skyline(Walk *walk, EdgeNodes *nodes, int32_t surface) {
    const float *altitudes = altitudes_of(surface);
    float north = (float)surfaces.north[surface];
    int32_t count = 0;
    for (int32_t point = 0; point < surfaces.points; point++) {
        Side side = side_from(altitudes, point);
        side.azimuth += north;
        if (count >= FULL_NODES) {
            nodes->azimuth[count] = side.azimuth, nodes->altitude[count] = side.altitude;
            add_steps(walk, nodes, count + 1), count = 0;
        }
        count += put_side(nodes, count, side);
    }
    return count;
}

static void walk_around(Walk *walk, int32_t surface) {
    static EdgeNodes scratch;
    Side first = {0, 360, 0, 0};
    int32_t count =
        walk->has_skyline ? put_skyline(walk, &scratch, surface) : put_side(&scratch, 0, first);
    if (walk->has_skyline) {
        first = side_from(altitudes_of(surface), 0);
        first.azimuth += (float)surfaces.north[surface];
    }
    /* The very numbers of the first node, so that the edge closes. The lap that this drops from
     * the azimuths is made good below. */
    scratch.azimuth[count] = first.azimuth, scratch.altitude[count] = first.altitude;
    add_steps(walk, &scratch, count + 1);
    walk->area += 1 - scratch.raised.up[count - 1];
    end_walk(walk);
}

static void sum_for(int32_t surface) {
    static Edges scratch;
    SinCos slope = sincos_deg(splat(surfaces.slope[surface])),
           facing = sincos_deg(splat(surfaces.azimuth[surface]));
    Vectors normal = {-slope.sin * facing.sin, -slope.sin * facing.cos, slope.cos};
    Reals sums[MOST_PERIODS], behind[MOST_PERIODS];
    for (int32_t n = 0; n < skies.count; n++) sums[n] = behind[n] = splat(0);
    Walk walk = {.latitude = sincos_deg(splat(surfaces.latitude[surface])),
                 .shift_deg = splat(180 - surfaces.longitude[surface]),
                 .normal = {normal.west, normal.south, at_least(normal.up, LEAST_LEAN)},
                 .facing_deg = (float)surfaces.azimuth[surface],
                 .has_plane = normal.up[0] > -LEAST_LEAN,
                 .has_skyline = surfaces.points > 0,
                 .edges = &scratch,
                 .sums = sums};
    scratch.largest_part = LARGEST_PART * at_least(walk.latitude.cos, 0.05)[0];
    double tilt = surfaces.slope[surface];
    if (!walk.has_skyline && surfaces.longitude[surface] == 0 && tilt >= 2 && tilt <= 90)
        walk_open_sky(&walk, surfaces.latitude[surface], (float)tilt);
    else
        walk_around(&walk, surface);
    if (!walk.has_plane) { /* an overhang sees all that its back does not */
        walk.normal = (Vectors){-normal.west, -normal.south, -normal.up};
        walk.has_plane = true, walk.area = 0, walk.sums = behind;
        walk_around(&walk, surface);
    }

    SinCos east = sincos_deg(splat(surfaces.longitude[surface]));
    Reals meridian = meridian_of(&walk, normal);
    Reals on_axes = {(meridian * east.cos + normal.west * east.sin)[0],
                     (normal.west * east.cos - meridian * east.sin)[0], sine_of(&walk, normal)[0],
                     0};
    for (int32_t n = 0; n < skies.count; n++) {
        Reals seen = sums[n] - behind[n], light = seen * on_axes;
        surfaces.sums[n][0][surface] = most((double)light[0] + light[1] + light[2], 0);
        surfaces.sums[n][1][surface] = most(seen[3], 0);
    }
}

int32_t sum_skies(void) {
    if (!surfaces_fit() || !skies_fit()) return RELIEF_BAD_REQUEST;
    forget_horizon();
    for (int32_t surface = 0; surface < surfaces.count; surface++) {
        double place = surfaces.latitude[surface] + surfaces.longitude[surface];
        if (is_whole(surface) && size(place) < 1000)
            sum_for(surface);
        else
            for (int32_t n = 0; n < skies.count; n++)
                surfaces.sums[n][0][surface] = surfaces.sums[n][1][surface] = MISSING;
    }
    return RELIEF_OK;
}
