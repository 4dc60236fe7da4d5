/* For a row that is lit or dark throughout a piece, a dot product is enough. For the rest the
 * crossings are solved, and the cosine is integrated between them. */
#include "intervals/by_pieces.h"

#include "intervals/shade.h"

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
    bool has_shade; /* it is found when a glance is first not enough */
    Shade shade;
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

INLINE f64x2 cos_incidence(Sightline sun, const Sites *sites, uint32_t row) {
    f64x2 along = sun.west * sites->normal_west[row] + sun.south * sites->normal_south[row] +
                  sun.up * sites->normal_up[row];
    return along / length(ground_distance(sun), sun.up);
}

/* The present piece, as the row sees it. */
typedef struct {
    const Piece *piece;
    Parallel place;
    SinCos meridian;
} View;

INLINE View view_of(const Walk *walk) {
    const Sites *sites = walk->scene->sites;
    SinCos both = sites->meridian[walk->row / 2];
    return (View){piece_of(walk->interval, walk->number, walk->summary),
                  place_of(walk->scene->table, sites, walk->row),
                  {lane_of(both.sin, walk->row), lane_of(both.cos, walk->row)}};
}

INLINE void fit_incidence(Walk *walk, View view) {
    const Sites *sites = walk->scene->sites;
    walk->incidence = ALONG(
        view.piece, cos_incidence(sightline_from(view.place, view.meridian, sun), sites, walk->row));
    walk->in_front = spans_above(walk->incidence, 0);
}

INLINE void fit_cosine(Walk *walk, View view) {
    walk->cosine = ALONG(view.piece, cos_zenith(sightline_from(view.place, view.meridian, sun)));
}

/* For a piece that is sunlit throughout. */
static NOINLINE void solve_surface(Walk *walk) {
    fit_incidence(walk, view_of(walk));
    add_surface(walk, -1, 1);
}

static NOINLINE void solve_above_horizon(Walk *walk) {
    const Sites *sites = walk->scene->sites;
    View view = view_of(walk);
    if (walk->fields & NEEDS_SURFACE) fit_incidence(walk, view);
    fit_cosine(walk, view);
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

static NOINLINE void solve_behind_skyline(Walk *walk) {
    const Shade *shade = &walk->shade;
    if (walk->fields & NEEDS_SURFACE) fit_incidence(walk, view_of(walk));
    if (walk->fields & (NEEDS_MEANS | NEEDS_SHADE)) fit_cosine(walk, view_of(walk));
    if (walk->fields & NEEDS_MEANS) walk->risen = spans_above(walk->cosine, 0);
    if (walk->fields & NEEDS_SHADE) {
        walk->daylight = spans_above(walk->cosine, walk->scene->sites->daylight_above[walk->row]);
        walk->sums->daylight[walk->row] += share_within(&walk->daylight, -1, 1);
    }
    walk->seen_until = -1;
    if (shade->passes) {
        visit_traced(shade, walk->number, add_unshaded, walk);
    } else {
        View view = view_of(walk);
        Path path = path_from(view.piece, walk->interval->piece_us / 2, view.place, view.meridian);
        visit_unshaded(&shade->outline, &path, shade->air, add_unshaded, walk);
    }
    if (walk->fields & NEEDS_SHADE) add_shade(walk, 1);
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

/* For a piece that a glance leaves between sun and shade. IN_PART also stands for one that is seen
 * or hidden throughout, but in which day may begin or end. */
INLINE Sight look_at_skyline(Walk *walk, uint32_t turn, const Glance *up, uint32_t fields) {
    if (!walk->has_shade) find_shade(walk->scene, walk->row, turn, &walk->shade);
    walk->has_shade = true;
    Sight sight = sight_in(&walk->shade, walk->number);
    f64x2 daylight_above = load(walk->scene->sites->daylight_above + walk->row);
    if (sight == SEEN) return stays_above(up, at_least(daylight_above, 0))[0] ? SEEN : IN_PART;
    if (sight == IN_PART || !(fields & NEEDS_SHADE)) return sight;
    if (!stays_above(up, daylight_above)[0]) return IN_PART;
    walk->sums->daylight[walk->row] += 1, walk->sums->shaded[walk->row] += 1;
    return HIDDEN;
}

INLINE void walk_through(const Scene *scene, Sums *sums, uint32_t row, uint32_t turn, uint32_t fields,
                         bool has_skyline) {
    const Table *table = scene->table;
    const Sites *sites = scene->sites;
    if (table->missing && is_missing_row(table, scene->strip.outer, scene->strip.first + row)) return;
    Walk walk;
    walk.scene = scene, walk.sums = sums, walk.row = row, walk.has_shade = false;
    walk.interval = interval_of(scene->intervals, row);
    Summary *summaries = summaries_of(scene->intervals, walk.interval, turn);
    uint32_t first = turn * walk.interval->pieces_in_turn, end = first + walk.interval->pieces_in_turn;
    for (uint32_t number = first; number < end; number++) {
        walk.number = number, walk.summary = &summaries[number - first];
        Glance up = glance_at(walk.summary, sites, &sites->vertical, row);
        if (stays_below(&up, load(sites->dark_below + row))[0]) continue;
        bool is_sunlit = stays_above(&up, load(sites->lit_above + row))[0];
        if (has_skyline && !is_sunlit) {
            Sight sight = look_at_skyline(&walk, turn, &up, fields);
            if (sight == HIDDEN && !(fields & NEEDS_SHADE))
                number = piece_of_next_pass(&walk.shade, end) - 1;
            if (sight == HIDDEN) continue;
            is_sunlit = sight == SEEN;
        }
        if (is_sunlit) {
            if (fields & NEEDS_SPANS) add_sunlit(&walk, -1, 1);
            if (fields & NEEDS_MEANS) add_means(&walk, mean_cos_zenith(&up)[0], moment_of(&up)[0]);
            if (fields & NEEDS_SHADE) sums->daylight[row] += 1;
        }
        walk.fields = is_sunlit ? fields & NEEDS_SURFACE : fields;
        if (fields & NEEDS_SURFACE && settle_surface(&walk, sites, &up, is_sunlit))
            walk.fields &= ~NEEDS_SURFACE;
        if (!walk.fields) continue;
        if (is_sunlit)
            solve_surface(&walk);
        else
            (has_skyline ? solve_behind_skyline : solve_above_horizon)(&walk);
    }
}

/* Compiled twice, so that rows with no skyline pay nothing for it. */
void add_pieces(const Scene *scene, Sums *sums, uint32_t row, uint32_t turn, uint32_t fields) {
    walk_through(scene, sums, row, turn, fields, false);
}

void add_pieces_behind_skyline(const Scene *scene, Sums *sums, uint32_t row, uint32_t turn,
                               uint32_t fields) {
    walk_through(scene, sums, row, turn, fields, true);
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
