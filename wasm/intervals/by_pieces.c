/* For a row that is lit or dark throughout a piece, a dot product is enough. For the rest the
 * crossings are solved, and the cosine is integrated between them. */
#include "intervals/by_pieces.h"

#include "intervals/shade.h"

/* What a summary tells of the cosine between the sun and a direction, for a pair of rows. */
typedef struct {
    f64x2 centre, slope, mean; /* as seen from the earth's centre */
    f64x2 parallax;            /* in radians, for a sun on the horizon */
    f64x2 reach;               /* the true cosine stays this near to `centre` */
} Estimate;

INLINE f64x2 dot(f64x2 x, f64x2 y, f64x2 z, const double *vector) {
    return x * vector[0] + y * vector[1] + z * vector[2];
}

INLINE Estimate estimate_at(const Summary *summary, const Sites *sites, const Directions *toward,
                            uint32_t row) {
    f64x2 x = load(toward->x + row), y = load(toward->y + row), z = load(toward->z + row);
    f64x2 slope = dot(x, y, z, summary->slope);
    f64x2 parallax = load(sites->up_au + row) * summary->over_distance;
    /* The extra hundredth covers the earth's flattening, which offsets the observer by 1/298. */
    f64x2 reach = magnitude(slope) + summary->bend + 1.01 * magnitude(parallax);
    f64x2 centre = dot(x, y, z, summary->centre), mean = dot(x, y, z, summary->mean);
    return (Estimate){centre, slope, mean, parallax, reach};
}

INLINE Mask stays_below(const Estimate *estimate, f64x2 level) {
    return estimate->centre + estimate->reach < level;
}

/* Where this holds, first-order parallax is enough too. */
INLINE Mask stays_above(const Estimate *estimate, f64x2 level) {
    return (estimate->centre - estimate->reach > level) & (estimate->parallax < NEAR_THE_EARTH);
}

/* The mean of u times the cosine. */
INLINE f64x2 moment_of(const Estimate *estimate) { return estimate->slope * (1.0 / 3); }

INLINE f64x2 mean_cos_zenith(const Estimate *up) {
    return up->mean - up->parallax * (1 - (up->mean * up->mean + up->slope * moment_of(up)));
}

/* Parallax moves the sun down by its angle times the sine of the zenith angle. */
INLINE f64x2 mean_cos_incidence(const Estimate *front, const Estimate *up, f64x2 cos_slope) {
    f64x2 mean_product = front->mean * up->mean + front->slope * moment_of(up);
    return front->mean - up->parallax * (cos_slope - mean_product);
}

INLINE f64x2 flux_of(const Summary *summary, f64x2 cosine, f64x2 moment) {
    return cosine * summary->flux + moment * summary->flux_slope;
}

/* One row within one piece, where u runs from -1 to 1. */
typedef struct {
    const StripInputs *inputs;
    Sums *sums;
    const Interval *interval;
    Summary *summary;
    uint32_t row, number;
    uint32_t fields;           /* those that an estimate has left to be solved */
    Quartic cosine, incidence; /* the cosines of the zenith and of the angle to the normal */
    Spans risen;               /* where the first counts toward the means */
    Spans in_front, daylight;
    double seen_until;
    bool has_shade; /* it is found when an estimate is first not enough */
    LegShade shade;
} RowPiece;

INLINE double time_us(const RowPiece *at, double u) {
    if (u == 1) return piece_start_us(at->interval, at->number + 1);
    return (at->number + (u + 1) / 2) * at->interval->piece_us;
}

INLINE void add_means(const RowPiece *at, double cosine, double moment) {
    at->sums->cosine[at->row] += cosine;
    at->sums->flux[at->row] += flux_of(at->summary, splat(cosine), splat(moment))[0];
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

static void add_surface(const RowPiece *at, double from, double to) {
    at->sums->in_front[at->row] += share_within(&at->in_front, from, to);
    at->sums->incidence[at->row] += means_within(at->incidence, &at->in_front, from, to)[0];
}

/* What lies between the last span that was seen and `until` is hidden. */
static void add_shade(const RowPiece *at, double until) {
    at->sums->shaded[at->row] += share_within(&at->daylight, at->seen_until, until);
}

INLINE void add_sunlit(const RowPiece *at, double from, double to) {
    add_span(&at->sums->spans[at->row], time_us(at, from), time_us(at, to));
}

static void add_unshaded(void *context, double from, double to) {
    RowPiece *at = context;
    if (at->fields & NEEDS_SPANS) add_sunlit(at, from, to);
    if (at->fields & NEEDS_SURFACE) add_surface(at, from, to);
    if (at->fields & NEEDS_SHADE) add_shade(at, from);
    at->seen_until = to;
    if (at->fields & NEEDS_MEANS) {
        f64x2 means = means_within(at->cosine, &at->risen, from, to);
        add_means(at, means[0], means[1]);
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
} LocalPiece;

INLINE LocalPiece local_piece(const RowPiece *at) {
    const Sites *sites = at->inputs->sites;
    SinCos both = sites->meridian[at->row / 2];
    return (LocalPiece){piece_of(at->interval, at->number, at->summary),
                        place_of(at->inputs->table, sites, at->row),
                        {lane_of(both.sin, at->row), lane_of(both.cos, at->row)}};
}

INLINE void fit_incidence(RowPiece *at, LocalPiece local) {
    const Sites *sites = at->inputs->sites;
    at->incidence = ALONG(
        local.piece, cos_incidence(sightline_from(local.place, local.meridian, sun), sites, at->row));
    at->in_front = spans_above(at->incidence, 0);
}

INLINE void fit_cosine(RowPiece *at, LocalPiece local) {
    at->cosine = ALONG(local.piece, cos_zenith(sightline_from(local.place, local.meridian, sun)));
}

/* For a piece that is sunlit throughout. */
static NOINLINE void solve_surface(RowPiece *at) {
    fit_incidence(at, local_piece(at));
    add_surface(at, -1, 1);
}

static NOINLINE void solve_above_horizon(RowPiece *at) {
    const Sites *sites = at->inputs->sites;
    LocalPiece local = local_piece(at);
    if (at->fields & NEEDS_SURFACE) fit_incidence(at, local);
    fit_cosine(at, local);
    if (at->fields & (NEEDS_SPANS | NEEDS_SURFACE)) {
        Spans lit = spans_above(at->cosine, sites->dark_below[at->row]);
        for (int i = 0; i < lit.count; i++) {
            if (at->fields & NEEDS_SPANS) add_sunlit(at, lit.from[i], lit.to[i]);
            if (at->fields & NEEDS_SURFACE) add_surface(at, lit.from[i], lit.to[i]);
        }
    }
    if (at->fields & NEEDS_MEANS) {
        at->risen = spans_above(at->cosine, sites->lit_above[at->row]);
        f64x2 means = means_within(at->cosine, &at->risen, -1, 1);
        add_means(at, means[0], means[1]);
    }
}

static NOINLINE void solve_behind_skyline(RowPiece *at) {
    const LegShade *shade = &at->shade;
    if (at->fields & NEEDS_SURFACE) fit_incidence(at, local_piece(at));
    if (at->fields & (NEEDS_MEANS | NEEDS_SHADE)) fit_cosine(at, local_piece(at));
    if (at->fields & NEEDS_MEANS) at->risen = spans_above(at->cosine, 0);
    if (at->fields & NEEDS_SHADE) {
        at->daylight = spans_above(at->cosine, at->inputs->sites->daylight_above[at->row]);
        at->sums->daylight[at->row] += share_within(&at->daylight, -1, 1);
    }
    at->seen_until = -1;
    if (shade->passes) {
        visit_traced(shade, at->number, add_unshaded, at);
    } else {
        LocalPiece local = local_piece(at);
        Path path = path_from(local.piece, at->interval->piece_us / 2, local.place, local.meridian);
        visit_unshaded(&shade->outline, &path, shade->air, add_unshaded, at);
    }
    if (at->fields & NEEDS_SHADE) add_shade(at, 1);
}

/* Whether an estimate is enough for the surface. If so, it adds what there is. */
INLINE bool settle_surface(const RowPiece *at, const Sites *sites, const Estimate *up,
                           bool is_sunlit) {
    uint32_t row = at->row;
    Estimate front = estimate_at(at->summary, sites, &sites->normal, row);
    if (stays_below(&front, splat(0))[0]) return true;
    if (!is_sunlit || !stays_above(&front, splat(0))[0]) return false;
    at->sums->in_front[row] += 1;
    at->sums->incidence[row] += mean_cos_incidence(&front, up, splat(sites->normal_up[row]))[0];
    return true;
}

/* For a piece that an estimate leaves between sun and shade. IN_PART also stands for one that is seen
 * or hidden throughout, but in which day may begin or end. */
INLINE Visibility visibility_over_skyline(RowPiece *at, uint32_t leg, const Estimate *up,
                                          uint32_t fields) {
    if (!at->has_shade) find_shade(at->inputs, at->row, leg, &at->shade);
    at->has_shade = true;
    Visibility visibility = visibility_in(&at->shade, at->number);
    f64x2 daylight_above = load(at->inputs->sites->daylight_above + at->row);
    if (visibility == SEEN) return stays_above(up, at_least(daylight_above, 0))[0] ? SEEN : IN_PART;
    if (visibility == IN_PART || !(fields & NEEDS_SHADE)) return visibility;
    if (!stays_above(up, daylight_above)[0]) return IN_PART;
    at->sums->daylight[at->row] += 1, at->sums->shaded[at->row] += 1;
    return HIDDEN;
}

INLINE void add_leg_by_pieces(const StripInputs *inputs, Sums *sums, uint32_t row, uint32_t leg,
                              uint32_t fields, bool has_skyline) {
    const Table *table = inputs->table;
    const Sites *sites = inputs->sites;
    if (table->missing && is_missing_row(table, inputs->strip.outer, inputs->strip.first + row))
        return;
    RowPiece at;
    at.inputs = inputs, at.sums = sums, at.row = row, at.has_shade = false;
    at.interval = interval_of(inputs->intervals, row);
    Summary *summaries = summaries_of(inputs->intervals, at.interval, leg);
    uint32_t first = leg * at.interval->pieces_in_leg, end = first + at.interval->pieces_in_leg;
    for (uint32_t number = first; number < end; number++) {
        at.number = number, at.summary = &summaries[number - first];
        Estimate up = estimate_at(at.summary, sites, &sites->vertical, row);
        if (stays_below(&up, load(sites->dark_below + row))[0]) continue;
        bool is_sunlit = stays_above(&up, load(sites->lit_above + row))[0];
        if (has_skyline && !is_sunlit) {
            Visibility visibility = visibility_over_skyline(&at, leg, &up, fields);
            if (visibility == HIDDEN && !(fields & NEEDS_SHADE))
                number = piece_of_next_pass(&at.shade, end) - 1;
            if (visibility == HIDDEN) continue;
            is_sunlit = visibility == SEEN;
        }
        if (is_sunlit) {
            if (fields & NEEDS_SPANS) add_sunlit(&at, -1, 1);
            if (fields & NEEDS_MEANS) add_means(&at, mean_cos_zenith(&up)[0], moment_of(&up)[0]);
            if (fields & NEEDS_SHADE) sums->daylight[row] += 1;
        }
        at.fields = is_sunlit ? fields & NEEDS_SURFACE : fields;
        if (fields & NEEDS_SURFACE && settle_surface(&at, sites, &up, is_sunlit))
            at.fields &= ~NEEDS_SURFACE;
        if (!at.fields) continue;
        if (is_sunlit)
            solve_surface(&at);
        else
            (has_skyline ? solve_behind_skyline : solve_above_horizon)(&at);
    }
}

/* Compiled twice, so that rows with no skyline pay nothing for it. */
void add_pieces(const StripInputs *inputs, Sums *sums, uint32_t row, uint32_t leg, uint32_t fields) {
    add_leg_by_pieces(inputs, sums, row, leg, fields, false);
}

void add_pieces_behind_skyline(const StripInputs *inputs, Sums *sums, uint32_t row, uint32_t leg,
                               uint32_t fields) {
    add_leg_by_pieces(inputs, sums, row, leg, fields, true);
}

void add_shared_piece(const StripInputs *inputs, Sums *sums) {
    const Sites *sites = inputs->sites;
    const Summary summary = *summaries_of(inputs->intervals, interval_of(inputs->intervals, 0), 0);
    uint32_t rows = inputs->strip.rows, count = 0, unsettled[STRIP_GROUPS];
    Mask lanes[STRIP_GROUPS];
    EACH_GROUP(i, rows) {
        Estimate up = estimate_at(&summary, sites, &sites->vertical, 2 * i);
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
        EACH_LANE(row, unsettled[n], rows, lanes[n]) add_pieces(inputs, sums, row, 0, NEEDS_MEANS);
}
