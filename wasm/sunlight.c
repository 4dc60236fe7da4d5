/* An interval is cut into equal pieces of at most an hour. What a piece holds depends on time
 * alone. For a row that is lit or dark throughout it, a dot product is enough. For the rest the
 * crossings are solved, and the cosine is integrated between them. */
#include "sunlight.h"

#include "skyline.h"
#include "time_stage.h"

enum {
    MOST_PIECES = 366 * 24,
    INTERVAL_INPUTS = TIME_INPUTS | BIT(SPA_IN_INTERVAL_US) | BIT(SPA_IN_LABEL),
    NEEDS_SPANS = BIT(SPA_LIGHT_FRACTION) | BIT(SPA_LIGHT_TIME),
    NEEDS_MEANS = BIT(SPA_LIGHT_MEAN_COS) | BIT(SPA_LIGHT_TOA),
};

/* In AU. Up to here, parallax to first order is good to 2e-7. */
#define NEAR_THE_EARTH 3e-4

typedef struct {
    double centre[3], slope[3], mean[3];    /* of the unit vector to the sun, as in EarthFixed */
    double bend;                            /* it strays from that straight line by no more */
    double over_distance, flux, flux_slope; /* the flux is 1 / distance^2 */
    Piece piece;
} Summary;

typedef struct {
    double unix_day, start_us, length_us, piece_us;
    uint32_t first, count; /* of its pieces, among the summaries */
} Interval;

/* Times are microseconds after the interval's start. */
typedef struct {
    double start, end, earlier_us, longest_start, longest_us;
} SunlitSpans;

static Summary summaries[MOST_PIECES];
static Interval intervals[STRIP_ROWS];
static bool are_all_summarised;

static struct {
    Parallel parallel[STRIP_GROUPS];
    SinCos meridian[STRIP_GROUPS];
    PerRow vertical[3], up_au;
    PerRow dark_below, lit_above; /* sines of the true altitude */
    double spare_lane;
} sites;

static struct {
    bool is_narrow, has_skyline;
    double lowest, highest;
} request;

INLINE f64x2 over_distance_of(EarthFixed sun) {
    return 1 / root(sun.greenwich * sun.greenwich + sun.west * sun.west + sun.axial * sun.axial);
}

INLINE EarthFixed direction_of(EarthFixed sun) {
    f64x2 scale = over_distance_of(sun);
    return (EarthFixed){sun.greenwich * scale, sun.west * scale, sun.axial * scale};
}

static void summarise(const Table *table, Strip strip, uint32_t row) {
    const Interval *interval = &intervals[row];
    /* The clamps touch only missing rows, whose day must still be a number. */
    double lead_us =
        1e6 * least(most(real_at(table, SPA_IN_DELTA_UT1, strip.outer, strip.first + row), -1), 1);
    double delta_t =
        least(most(real_at(table, SPA_IN_DELTA_T, strip.outer, strip.first + row), -1e5), 1e5);
    for (uint32_t n = 0; n < interval->count; n++) {
        Summary *to = &summaries[interval->first + n];
        double middle_us = interval->start_us + (n + 0.5) * interval->piece_us + lead_us;
        to->piece = piece_around(interval->unix_day, middle_us, interval->piece_us / 2, delta_t);
        Piece unit = {direction_of(to->piece.ends), direction_of(to->piece.inner),
                      direction_of(to->piece.middle)};
        Quartic axes[3] = {ALONG(&unit, sun.greenwich), ALONG(&unit, sun.west), ALONG(&unit, sun.axial)};
        f64x2 over_distance = over_distance_of(to->piece.ends);
        for (int axis = 0; axis < 3; axis++) {
            to->centre[axis] = axes[axis].c[0], to->slope[axis] = axes[axis].c[1];
            to->mean[axis] = mean_of(axes[axis]);
        }
        double half_turn = interval->piece_us * (180.5 * RADIANS_PER_DEGREE / DAY_US);
        to->bend = 0.51 * half_turn * half_turn + 1e-6;
        to->over_distance = (over_distance[0] + over_distance[1]) / 2;
        to->flux = to->over_distance * to->over_distance;
        to->flux_slope = to->over_distance * (over_distance[1] - over_distance[0]);
    }
}

/* If all of a strip's pieces fit at once, later strips with the same times share them. */
static void interval_stage(const Table *table, Strip strip) {
    static Instant instants[STRIP_GROUPS];
    read_instants(table, strip, instants);
    uint32_t rows = mask_for(table, INTERVAL_INPUTS) ? strip.rows : 1, total = 0;
    for (uint32_t row = 0; row < rows; row++) {
        double length = most(real_at(table, SPA_IN_INTERVAL_US, strip.outer, strip.first + row), 1);
        double before =
            most(real_at(table, SPA_IN_LABEL, strip.outer, strip.first + row), 0) * length;
        double count = __builtin_ceil(length / HOUR_US),
               time_us = instants[row / 2].nanosecond[row % 2] / 1000;
        intervals[row] = (Interval){instants[row / 2].unix_day[row % 2],
                                    time_us - before,
                                    length,
                                    length / count,
                                    total,
                                    (uint32_t)count};
        total += (uint32_t)count;
    }
    are_all_summarised = total <= MOST_PIECES;
    for (uint32_t row = 0; row < rows; row++)
        are_all_summarised ? summarise(table, strip, row) : (void)(intervals[row].first = 0);
}

static void site_stage(const Table *table, Strip strip) {
    Reader latitude = reader(table, strip, SPA_IN_LATITUDE),
           longitude = reader(table, strip, SPA_IN_LONGITUDE);
    Reader elevation = reader(table, strip, SPA_IN_ELEVATION);
    uint32_t mask = mask_for(table, PARALLEL_INPUTS);
    if (has_changed(table, strip, PARALLEL_INPUTS))
        EACH_GROUP (i, mask ? strip.rows : 1) {
            sites.parallel[i] = parallel_at(group_of(latitude, i), group_of(elevation, i));
        }
    if (has_changed(table, strip, MERIDIAN_INPUTS))
        EACH_GROUP (i, strip.rows) {
            sites.meridian[i] = sincos_deg(group_of(longitude, i));
        }
    EACH_GROUP (i, strip.rows) {
        Parallel place = sites.parallel[i & mask];
        store(sites.vertical[0] + 2 * i, place.cos * sites.meridian[i].cos);
        store(sites.vertical[1] + 2 * i, -place.cos * sites.meridian[i].sin);
        store(sites.vertical[2] + 2 * i, place.sin);
        store(sites.up_au + 2 * i, place.up);
    }
}

/* Air lifts nothing that lies below the limb's horizon. */
static void horizon_stage(const Table *table, Strip strip) {
    Reader horizon = reader(table, strip, SPA_IN_HORIZON),
           refract = reader(table, strip, SPA_IN_ATMOS_REFRACT);
    EACH_GROUP (i, strip.rows) {
        f64x2 low = group_of(horizon, i), high = low;
        if (request.has_skyline)
            low = at_most(limb_horizon_deg(group_of(refract, i)), request.lowest),
            high = splat(request.highest);
        store(sites.dark_below + 2 * i, sincos_deg(low).sin);
        store(sites.lit_above + 2 * i, at_least(sincos_deg(high).sin, 0));
    }
}

INLINE void close_span(SunlitSpans *spans) {
    double length = spans->end - spans->start;
    spans->earlier_us += length;
    if (length > spans->longest_us) spans->longest_start = spans->start, spans->longest_us = length;
}

/* One row's sums so far. The integrals are of the cosine and of the flux, over u. */
typedef struct {
    SunlitSpans spans;
    f64x2 integrals;
} Sums;

INLINE void add_span(Sums *sums, const Interval *interval, uint32_t n, double from, double to) {
    double start = (n + (from + 1) / 2) * interval->piece_us,
           end = (n + (to + 1) / 2) * interval->piece_us;
    if (start > sums->spans.end) close_span(&sums->spans), sums->spans.start = start;
    sums->spans.end = to == 1 && n + 1 == interval->count ? interval->length_us : end;
}

INLINE void add_integrals(Sums *sums, const Summary *summary, f64x2 plain_and_moment) {
    double cosine = plain_and_moment[0];
    sums->integrals +=
        (f64x2){cosine, cosine * summary->flux + plain_and_moment[1] * summary->flux_slope};
}

typedef struct {
    Sums *sums;
    const Interval *interval;
    uint32_t n;
    Quartic cosine;
    Spans positive;
} Shading;

static void add_unshaded(void *context, double from, double to) {
    Shading *s = context;
    add_span(s->sums, s->interval, s->n, from, to);
    for (int i = 0; i < s->positive.count; i++) {
        double start = most(from, s->positive.from[i]), end = least(to, s->positive.to[i]);
        const Summary *summary = &summaries[s->interval->first + s->n];
        if (start < end)
            add_integrals(s->sums, summary,
                          integrals_to(s->cosine, end) - integrals_to(s->cosine, start));
    }
}

INLINE f64x2 lane_of(f64x2 pair, uint32_t row) { return splat(row % 2 ? pair[1] : pair[0]); }

static __attribute__((noinline)) void solve_piece(const Table *table, Strip strip, uint32_t row,
                                                  const Interval *interval, uint32_t n,
                                                  Sums *sums) {
    Parallel both = sites.parallel[row / 2 & mask_for(table, PARALLEL_INPUTS)];
    Parallel place = {lane_of(both.sin, row), lane_of(both.cos, row), lane_of(both.up, row),
                      lane_of(both.north, row)};
    SinCos meridian = {lane_of(sites.meridian[row / 2].sin, row),
                       lane_of(sites.meridian[row / 2].cos, row)};
    const Summary *summary = &summaries[interval->first + n];
    Quartic cosine = ALONG(&summary->piece, cos_zenith(sightline_from(place, meridian, sun)));
    if (request.has_skyline) {
#define VALUE(input) splat(real_at(table, input, strip.outer, strip.first + row))
        Air air = air_with(VALUE(SPA_IN_PRESSURE), VALUE(SPA_IN_TEMPERATURE),
                           VALUE(SPA_IN_ATMOS_REFRACT));
        Path path = path_from(&summary->piece, interval->piece_us / 2, place, meridian);
        visit_unshaded(&path, air, add_unshaded,
                       &(Shading){sums, interval, n, cosine, spans_above(cosine, 0)});
        return;
    }
    if (table->fields & NEEDS_SPANS) {
        Spans lit = spans_above(cosine, sites.dark_below[row]);
        for (int i = 0; i < lit.count; i++) add_span(sums, interval, n, lit.from[i], lit.to[i]);
    }
    if (table->fields & NEEDS_MEANS) {
        Spans lit = spans_above(cosine, sites.lit_above[row]);
        for (int i = 0; i < lit.count; i++)
            add_integrals(sums, summary,
                          integrals_to(cosine, lit.to[i]) - integrals_to(cosine, lit.from[i]));
    }
}

INLINE void put(const Table *table, int output, uint32_t index, double value) {
    if (request.is_narrow)
        ((float *)table->out[output])[index] = (float)value;
    else
        ((double *)table->out[output])[index] = value;
}

/* What the summary alone tells of a pair of rows. The means hold where they are lit throughout. */
typedef struct {
    Mask is_dark, is_lit;
    f64x2 mean, moment; /* of the cosine, and of u times it */
} Glance;

INLINE Glance glance_at(const Summary *summary, uint32_t row, const double *dark_below) {
    f64x2 x = load(sites.vertical[0] + row), y = load(sites.vertical[1] + row),
          z = load(sites.vertical[2] + row);
#define DOT(vector) (x * summary->vector[0] + y * summary->vector[1] + z * summary->vector[2])
    f64x2 centre = DOT(centre), slope = DOT(slope), mean = DOT(mean), moment = slope * (1.0 / 3);
    f64x2 parallax = load(sites.up_au + row) * summary->over_distance;
    f64x2 reach = magnitude(slope) + summary->bend + 1.01 * magnitude(parallax);
    return (Glance){centre + reach < load(dark_below + row),
                    (centre - reach > load(sites.lit_above + row)) & (parallax < NEAR_THE_EARTH),
                    mean - parallax * (1 - (mean * mean + slope * moment)), moment};
}

static void light_row(const Table *table, Strip strip, uint32_t row, const Interval *interval) {
    Sums sums = {0};
    uint32_t fields = table->fields, count = interval->count;
    for (uint32_t n = 0; n < count; n++) {
        const Summary *summary = &summaries[interval->first + n];
        Glance glance = glance_at(summary, row, sites.dark_below);
        if (glance.is_lit[0]) {
            add_span(&sums, interval, n, -1, 1);
            add_integrals(&sums, summary, 2 * (f64x2){glance.mean[0], glance.moment[0]});
        } else if (!glance.is_dark[0]) {
            solve_piece(table, strip, row, interval, n, &sums);
        }
    }

    uint32_t index = strip.outer * table->inner + strip.first + row;
    f64x2 means = at_least(sums.integrals, 0) * 0.5;
    if (count > 1) means /= (double)count;
    if (fields & BIT(SPA_LIGHT_MEAN_COS)) put(table, SPA_LIGHT_MEAN_COS, index, least(means[0], 1));
    if (fields & BIT(SPA_LIGHT_TOA))
        put(table, SPA_LIGHT_TOA, index, means[1] * VALUE(SPA_IN_SOLAR_CONSTANT)[0]);
    if (!(fields & NEEDS_SPANS)) return;
    SunlitSpans *spans = &sums.spans;
    close_span(spans);
    put(table, SPA_LIGHT_FRACTION, index, least(spans->earlier_us / interval->length_us, 1));
    double middle_us = spans->longest_us > 0 ? spans->longest_start + spans->longest_us / 2
                                             : interval->length_us / 2;
    ((int64_t *)table->out[SPA_LIGHT_TIME])[index] =
        (int64_t)interval->unix_day * (int64_t)DAY_US +
        (int64_t)__builtin_rint(interval->start_us + middle_us);
}

/* A grid's mean cosine over one piece has a loop of its own, with nothing else in it. */
static void mean_cosines(const Table *table, Strip strip) {
    static PerRow means;
    static uint32_t unsettled[STRIP_GROUPS];
    uint32_t count = 0, start = strip.outer * table->inner + strip.first;
    Summary summary = *summaries;
    EACH_GROUP (i, strip.rows) {
        Glance glance = glance_at(&summary, 2 * i, sites.lit_above);
        store(means + 2 * i, where(glance.is_lit, clamp(glance.mean, 0, 1)));
        unsettled[count] = 2 * i;
        count += any(~(glance.is_lit | glance.is_dark));
    }
    if (request.is_narrow)
        for (uint32_t row = 0; row < strip.rows; row++)
            put(table, SPA_LIGHT_MEAN_COS, start + row, means[row]);
    else
        __builtin_memcpy((double *)table->out[SPA_LIGHT_MEAN_COS] + start, means, 8 * strip.rows);
    for (uint32_t n = 0; n < count; n++)
        for (uint32_t row = unsettled[n]; row < unsettled[n] + 2 && row < strip.rows; row++)
            light_row(table, strip, row, intervals);
}

static void light_strip(const Table *table, Strip strip) {
    uint32_t time_mask = mask_for(table, INTERVAL_INPUTS);
    if (has_changed(table, strip, INTERVAL_INPUTS))
        interval_stage(table, distinct_rows(table, strip, INTERVAL_INPUTS));
    if (has_changed(table, strip, PARALLEL_INPUTS | MERIDIAN_INPUTS)) site_stage(table, strip);
    if (has_changed(table, strip, BIT(SPA_IN_HORIZON) | BIT(SPA_IN_ATMOS_REFRACT)))
        horizon_stage(table, strip);
    bool is_one_piece = !time_mask && intervals->count == 1 && !table->missing;
    if (is_one_piece && table->fields == BIT(SPA_LIGHT_MEAN_COS) && !request.has_skyline) {
        mean_cosines(table, strip);
        return;
    }
    for (uint32_t row = 0; row < strip.rows; row++) {
        if (table->missing && is_missing_row(table, strip.outer, strip.first + row)) continue;
        if (!are_all_summarised) summarise(table, strip, row);
        light_row(table, strip, row, &intervals[row & time_mask]);
    }
}

SpaStatus compute_sunlight(Table *table, uint32_t flags) {
    request.is_narrow = flags & SPA_FLAG_FLOAT32, request.has_skyline = flags & SPA_FLAG_SKYLINE;
    table->fields &= BIT(SPA_LIGHT_OUTPUTS) - 1;
    SpaStatus status = check_inputs(table, BIT(SPA_IN_SOLAR_CONSTANT + 1) - 1);
    if (status == SPA_OK && request.has_skyline)
        status = check_skyline(&request.lowest, &request.highest);
    if (status != SPA_OK) return status;
    for_each_strip(table, light_strip);
    blank_missing_rows(table, BIT(SPA_LIGHT_TIME), request.is_narrow);
    return SPA_OK;
}
