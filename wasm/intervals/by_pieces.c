/* For a row that is lit or dark throughout a piece, a dot product is enough. For the rest the
 * crossings are solved, and the cosine is integrated between them. */
#include "intervals/by_pieces.h"

#include "days/arc.h"
#include "skylines/halving.h"

/* What a summary tells of the cosine between the sun and a direction, for a pair of rows. */
typedef struct {
    f64x2 centre, slope, mean; /* as seen from the earth's centre */
    f64x2 parallax;            /* in radians, for a sun on the horizon */
    f64x2 reach;               /* the true cosine stays this near to `centre` */
} Glance;

INLINE f64x2 dot(f64x2 x, f64x2 y, f64x2 z, const double *vector) {
    return x * vector[0] + y * vector[1] + z * vector[2];
}

INLINE Glance glance_at(const Summary *summary, const Sites *sites, const Directions *toward,
                        uint32_t row) {
    f64x2 x = load(toward->x + row), y = load(toward->y + row), z = load(toward->z + row);
    f64x2 slope = dot(x, y, z, summary->slope);
    f64x2 parallax = load(sites->up_au + row) * summary->over_distance;
    /* The extra hundredth covers the earth's flattening, which offsets the observer by 1/298. */
    f64x2 reach = magnitude(slope) + summary->bend + 1.01 * magnitude(parallax);
    return (Glance){dot(x, y, z, summary->centre), slope, dot(x, y, z, summary->mean), parallax, reach};
}

INLINE Mask stays_below(const Glance *glance, f64x2 level) {
    return glance->centre + glance->reach < level;
}

/* Where this holds, first-order parallax is enough too. */
INLINE Mask stays_above(const Glance *glance, f64x2 level) {
    return (glance->centre - glance->reach > level) & (glance->parallax < NEAR_THE_EARTH);
}

/* The mean of u times the cosine. */
INLINE f64x2 moment_of(const Glance *glance) { return glance->slope * (1.0 / 3); }

INLINE f64x2 mean_cos_zenith(const Glance *up) {
    return up->mean - up->parallax * (1 - (up->mean * up->mean + up->slope * moment_of(up)));
}

/* Parallax moves the sun down by its angle times the sine of the zenith angle. */
INLINE f64x2 mean_cos_incidence(const Glance *front, const Glance *up, f64x2 cos_slope) {
    f64x2 mean_product = front->mean * up->mean + front->slope * moment_of(up);
    return front->mean - up->parallax * (cos_slope - mean_product);
}

INLINE f64x2 flux_of(const Summary *summary, f64x2 cosine, f64x2 moment) {
    return cosine * summary->flux + moment * summary->flux_slope;
}

/* One row within one piece, where u runs from -1 to 1. */
typedef struct {
    const Scene *scene;
    Sums *sums;
    const Interval *interval;
    Summary *summary;
    uint32_t row, number;
    uint32_t fields;           /* those that a glance has left to be solved */
    Quartic cosine, incidence; /* the cosines of the zenith and of the angle to the normal */
    Spans risen;               /* where the first counts toward the means */
    Spans in_front, daylight;
    double seen_until;
} Walk;

INLINE double time_us(const Walk *walk, double u) {
    if (u == 1) return piece_start_us(walk->interval, walk->number + 1);
    return (walk->number + (u + 1) / 2) * walk->interval->piece_us;
}

INLINE void add_means(const Walk *walk, double cosine, double moment) {
    walk->sums->cosine[walk->row] += cosine;
    walk->sums->flux[walk->row] += flux_of(walk->summary, splat(cosine), splat(moment))[0];
}

/* The piece's mean of q, and of u times q, counting only what lies in `spans` from `from` to `to`. */
INLINE f64x2 means_within(Quartic q, const Spans *spans, double from, double to) {
    f64x2 total = splat(0);
    for (int i = 0; i < spans->count; i++) {
        double start = most(from, spans->from[i]), end = least(to, spans->to[i]);
        if (start < end) total += integrals_to(q, end) - integrals_to(q, start);
    }
    return total * 0.5;
}

/* The share of the piece that lies in `spans` from `from` to `to`. */
INLINE double share_within(const Spans *spans, double from, double to) {
    double total = 0;
    for (int i = 0; i < spans->count; i++)
        total += most(least(to, spans->to[i]) - most(from, spans->from[i]), 0);
    return total * 0.5;
}

static void add_surface(const Walk *walk, double from, double to) {
    walk->sums->in_front[walk->row] += share_within(&walk->in_front, from, to);
    walk->sums->incidence[walk->row] += means_within(walk->incidence, &walk->in_front, from, to)[0];
}

/* What lies between the last span that was seen and `until` is hidden. */
static void add_shade(const Walk *walk, double until) {
    walk->sums->shaded[walk->row] += share_within(&walk->daylight, walk->seen_until, until);
}

INLINE void add_sunlit(const Walk *walk, double from, double to) {
    add_span(&walk->sums->spans[walk->row], time_us(walk, from), time_us(walk, to));
}

static void add_unshaded(void *context, double from, double to) {
    Walk *walk = context;
    if (walk->fields & NEEDS_SPANS) add_sunlit(walk, from, to);
    if (walk->fields & NEEDS_SURFACE) add_surface(walk, from, to);
    if (walk->fields & NEEDS_SHADE) add_shade(walk, from);
    walk->seen_until = to;
    if (walk->fields & NEEDS_MEANS) {
        f64x2 means = means_within(walk->cosine, &walk->risen, from, to);
        add_means(walk, means[0], means[1]);
    }
}

INLINE f64x2 lane_of(f64x2 pair, uint32_t row) { return splat(row % 2 ? pair[1] : pair[0]); }

INLINE f64x2 input_of(const Scene *scene, uint32_t row, int input) {
    return splat(real_at(scene->table, input, scene->strip.outer, scene->strip.first + row));
}

INLINE f64x2 cos_incidence(Sightline sun, const Sites *sites, uint32_t row) {
    f64x2 along = sun.west * sites->normal_west[row] + sun.south * sites->normal_south[row] +
                  sun.up * sites->normal_up[row];
    return along / length(ground_distance(sun), sun.up);
}

static void solve_behind_skyline(Walk *walk, const Path *path) {
    const Scene *scene = walk->scene;
    uint32_t row = walk->row;
    Air air = air_with(input_of(scene, row, SPA_IN_PRESSURE), input_of(scene, row, SPA_IN_TEMPERATURE),
                       input_of(scene, row, SPA_IN_ATMOS_REFRACT));
    if (walk->fields & NEEDS_MEANS) walk->risen = spans_above(walk->cosine, 0);
    if (walk->fields & NEEDS_SHADE) {
        walk->daylight = spans_above(walk->cosine, scene->sites->daylight_above[row]);
        walk->sums->daylight[row] += share_within(&walk->daylight, -1, 1);
    }
    walk->seen_until = -1;
    visit_unshaded(scene->skyline, path, air, add_unshaded, walk);
    if (walk->fields & NEEDS_SHADE) add_shade(walk, 1);
}

INLINE void solve_above_horizon(Walk *walk, const Sites *sites) {
    if (walk->fields & (NEEDS_SPANS | NEEDS_SURFACE)) {
        Spans lit = spans_above(walk->cosine, sites->dark_below[walk->row]);
        for (int i = 0; i < lit.count; i++) {
            if (walk->fields & NEEDS_SPANS) add_sunlit(walk, lit.from[i], lit.to[i]);
            if (walk->fields & NEEDS_SURFACE) add_surface(walk, lit.from[i], lit.to[i]);
        }
    }
    if (walk->fields & NEEDS_MEANS) {
        walk->risen = spans_above(walk->cosine, sites->lit_above[walk->row]);
        f64x2 means = means_within(walk->cosine, &walk->risen, -1, 1);
        add_means(walk, means[0], means[1]);
    }
}

/* Where the whole piece `is_sunlit`, only the surface is left to solve. */
static __attribute__((noinline)) void solve_piece(Walk *walk, bool is_sunlit) {
    const Sites *sites = walk->scene->sites;
    uint32_t row = walk->row;
    Parallel both = sites->parallel[row / 2 & mask_for(walk->scene->table, PARALLEL_INPUTS)];
    Parallel place = {lane_of(both.sin, row), lane_of(both.cos, row), lane_of(both.up, row),
                      lane_of(both.north, row)};
    SinCos meridian = {lane_of(sites->meridian[row / 2].sin, row),
                       lane_of(sites->meridian[row / 2].cos, row)};
    const Piece *piece = piece_of(walk->interval, walk->number, walk->summary);
    if (walk->fields & NEEDS_SURFACE) {
        walk->incidence = ALONG(piece, cos_incidence(sightline_from(place, meridian, sun), sites, row));
        walk->in_front = spans_above(walk->incidence, 0);
    }
    if (is_sunlit) {
        add_surface(walk, -1, 1);
        return;
    }
    walk->cosine = ALONG(piece, cos_zenith(sightline_from(place, meridian, sun)));
    if (walk->scene->skyline) {
        Path path = path_from(piece, walk->interval->piece_us / 2, place, meridian);
        solve_behind_skyline(walk, &path);
    } else {
        solve_above_horizon(walk, sites);
    }
}

/* Whether a glance is enough for the surface. If so, it adds what there is. */
INLINE bool settle_surface(const Walk *walk, const Sites *sites, const Glance *up, bool is_sunlit) {
    uint32_t row = walk->row;
    Glance front = glance_at(walk->summary, sites, &sites->normal, row);
    if (stays_below(&front, splat(0))[0]) return true;
    if (!is_sunlit || !stays_above(&front, splat(0))[0]) return false;
    walk->sums->in_front[row] += 1;
    walk->sums->incidence[row] += mean_cos_incidence(&front, up, splat(sites->normal_up[row]))[0];
    return true;
}

void add_pieces(const Scene *scene, Sums *sums, uint32_t row, uint32_t turn, uint32_t fields) {
    const Table *table = scene->table;
    const Sites *sites = scene->sites;
    if (table->missing && is_missing_row(table, scene->strip.outer, scene->strip.first + row)) return;
    Walk walk;
    walk.scene = scene, walk.sums = sums, walk.row = row;
    walk.interval = interval_of(scene->intervals, row);
    walk.summary = summaries_of(scene->intervals, walk.interval, turn);
    walk.number = turn * walk.interval->pieces_in_turn;
    for (uint32_t n = 0; n < walk.interval->pieces_in_turn; n++, walk.summary++, walk.number++) {
        Glance up = glance_at(walk.summary, sites, &sites->vertical, row);
        if (stays_below(&up, load(sites->dark_below + row))[0]) continue;
        bool is_sunlit = stays_above(&up, load(sites->lit_above + row))[0];
        if (is_sunlit) {
            if (fields & NEEDS_SPANS) add_sunlit(&walk, -1, 1);
            if (fields & NEEDS_MEANS) add_means(&walk, mean_cos_zenith(&up)[0], moment_of(&up)[0]);
            if (fields & NEEDS_SHADE) sums->daylight[row] += 1;
        }
        walk.fields = is_sunlit ? fields & NEEDS_SURFACE : fields;
        if (fields & NEEDS_SURFACE && settle_surface(&walk, sites, &up, is_sunlit))
            walk.fields &= ~NEEDS_SURFACE;
        if (walk.fields) solve_piece(&walk, is_sunlit);
    }
}

void add_shared_piece(const Scene *scene, Sums *sums) {
    const Sites *sites = scene->sites;
    const Summary summary = *summaries_of(scene->intervals, interval_of(scene->intervals, 0), 0);
    uint32_t rows = scene->strip.rows, count = 0, unsettled[STRIP_GROUPS];
    Mask lanes[STRIP_GROUPS];
    EACH_GROUP(i, rows) {
        Glance up = glance_at(&summary, sites, &sites->vertical, 2 * i);
        f64x2 level = load(sites->lit_above + 2 * i);
        Mask is_lit = stays_above(&up, level);
        f64x2 cosine = mean_cos_zenith(&up);
        store(sums->cosine + 2 * i, where(is_lit, cosine));
        store(sums->flux + 2 * i, where(is_lit, flux_of(&summary, cosine, moment_of(&up))));
        /* A list, since a branch here would often be mispredicted. */
        unsettled[count] = i;
        lanes[count] = ~(is_lit | stays_below(&up, level));
        count += any(lanes[count]);
    }
    for (uint32_t n = 0; n < count; n++)
        EACH_LANE(row, unsettled[n], rows, lanes[n]) add_pieces(scene, sums, row, 0, NEEDS_MEANS);
}
