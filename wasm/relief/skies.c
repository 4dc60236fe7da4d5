#define SINGLE_PRECISION
#include "relief/skies.h"

#include "arithmetic/trig.h"

_Alignas(64) Skies skies;

Skies *skies_block(void) { return &skies; }

bool skies_fit(void) {
    bool fits = skies.count >= 0 && skies.count <= MOST_PERIODS;
    for (int32_t n = 0; fits && n < skies.count; n++) {
        const Period *period = &skies.periods[n];
        fits = period->rows > 0 && period->rows <= MOST_SKY_ROWS && period->first_line >= 0 &&
               period->first_line < MOST_SKY_LINES - period->rows;
    }
    return fits;
}

enum { MOST_PARTS = 16, LOOKUP_ROOM = MOST_PARTS * EDGE_ROOM + 20 * LANES };

/* The edges that reach into a period's rows, in rows, and where each is looked up. */
typedef struct {
    float start[LOOKUP_ROOM], end[LOOKUP_ROOM], column[LOOKUP_ROOM], width[LOOKUP_ROOM];
    /* The same, cut to the table: whole rows or columns, and the shares of the next ones. */
    int32_t rows[2][LOOKUP_ROOM], columns[LOOKUP_ROOM];
    float row_shares[2][LOOKUP_ROOM], column_shares[LOOKUP_ROOM];
} Lookups;

INLINE void put_lookup(Lookups *to, int32_t n, float start, float end, float column, float width) {
    to->start[n] = start, to->end[n] = end, to->column[n] = column, to->width[n] = width;
}

/* Writes what lies within the rows as equal parts, and gives their number. */
static NOINLINE int32_t put_parts(Lookups *to, int32_t at, float rows, float largest, float start,
                                  float end, float column, float width) {
    Reals ends = clamp((Reals){start, end}, 0, rows);
    float climb = ends[1] - ends[0], slant = width / (end - start);
    float parts_squared = __builtin_fabsf(climb * slant * climb) / largest;
    int32_t parts = 1 + (int32_t)at_most(root(splat(parts_squared)), MOST_PARTS - 1)[0];
    float step = climb / (float)parts, from = ends[0];
    for (int32_t part = 1; part <= parts; part++) {
        float next = part == parts ? ends[1] : from + step;
        put_lookup(to, at++, from, next, column + (from - start) * slant, step * slant);
        from = next;
    }
    return parts;
}

static int32_t select_edges(const Period *period, Edges *edges, Lookups *to) {
    float low = period->lowest_sine, scale = period->rows_per_sine,
          high = low + (float)period->rows / scale;
    store(edges->sine + edges->count, splat(-1)), store(edges->next_sine + edges->count, splat(-1));
    float rows = (float)period->rows, largest = rows * edges->largest_part;
    int32_t count = 0;
    /* A word of bits at a time, since a branch for each edge would often be mispredicted. */
    for (int32_t first = 0; first < edges->count; first += 64) {
        uint64_t bits = 0;
        for (int32_t n = first; n < first + 64 && n < edges->count; n += LANES) {
            Reals a = load(edges->sine + n), b = load(edges->next_sine + n);
            bits |= (uint64_t)lane_bits((larger(a, b) > low) & (smaller(a, b) < high))
                    << (n - first);
        }
        for (; bits; bits &= bits - 1) {
            int32_t n = first + __builtin_ctzll(bits);
            float start = (edges->sine[n] - low) * scale, end = (edges->next_sine[n] - low) * scale;
            float column = edges->column[n], width = edges->width[n];
            if (__builtin_fabsf((end - start) * width) > largest)
                count += put_parts(to, count, rows, largest, start, end, column, width);
            else
                put_lookup(to, count++, start, end, column, width);
        }
    }
    for (int32_t n = count; n < count + LANES; n++) put_lookup(to, n, 0, 0, 0, 0);
    return count;
}

typedef struct {
    Reals place, light, moment;
} RowSums;

/* For one end of four edges. Within a row, the light is taken to be even. */
INLINE RowSums sums_before(const Period *period, Reals end, int32_t *rows, float *shares) {
    Reals place = clamp(end, 0, period->rows), row = at_most(round_down(place), period->rows - 1),
          share = place - row;
    i32x4 whole = (i32x4)(row + ROUNDER) & 0xffff;
    store(rows, (Reals)whole), store(shares, share);
    Reals a = load(period->moments[whole[0]]), b = load(period->moments[whole[1]]);
    Reals c = load(period->moments[whole[2]]), d = load(period->moments[whole[3]]);
    Reals within = share * (Reals){a[2], b[2], c[2], d[2]};
    return (RowSums){place, (Reals){a[0], b[0], c[0], d[0]} + within,
                     (Reals){a[1], b[1], c[1], d[1]} + within * (row + 0.5f * share)};
}

/* A slanting edge counts as an upright one through its centre of light. So it matters little that
 * the sun lingers at a solstice, or that some days are cloudy. */
static void place_lookups(const Period *period, Lookups *at, int32_t count) {
    for (int32_t n = 0; n < count; n += LANES) {
        Reals start = load(at->start + n), end = load(at->end + n);
        RowSums a = sums_before(period, start, at->rows[0] + n, at->row_shares[0] + n);
        RowSums b = sums_before(period, end, at->rows[1] + n, at->row_shares[1] + n);
        Mask has_centre = (magnitude(b.place - a.place) > 0.5f) & (b.light != a.light);
        Reals centre = choose(has_centre, (b.moment - a.moment) / (b.light - a.light),
                              0.5f * (a.place + b.place));
        centre = smaller(larger(centre, smaller(a.place, b.place)), larger(a.place, b.place));
        Reals along = at_least((centre - start) / (end - start), 0); /* 0 for NaN too */
        Reals place = clamp(load(at->column + n) + along * load(at->width + n), 0, SKY_COLUMNS);
        Reals column = at_most(round_down(place), SKY_COLUMNS - 1);
        store(at->columns + n, (Reals)((i32x4)(column + ROUNDER) & 0xffff));
        store(at->column_shares + n, place - column);
    }
}

INLINE Reals between_rows(const float *entry, Reals share) {
    Reals lower = load(entry);
    return lower + (load(entry + 4 * (SKY_COLUMNS + 1)) - lower) * share;
}

f32x4 sum_along(const Period *period, Edges *edges) {
    static Lookups scratch;
    int32_t count = select_edges(period, edges, &scratch);
    place_lookups(period, &scratch, count);
    Reals total = splat(0);
    for (int32_t n = 0; n < count; n++) {
        const float *start =
            skies.lines[period->first_line + scratch.rows[0][n]][scratch.columns[n]];
        const float *end = skies.lines[period->first_line + scratch.rows[1][n]][scratch.columns[n]];
        Reals of_start = splat(scratch.row_shares[0][n]), of_end = splat(scratch.row_shares[1][n]);
        Reals before = between_rows(end, of_end) - between_rows(start, of_start);
        Reals after = between_rows(end + 4, of_end) - between_rows(start + 4, of_start);
        total += before + (after - before) * scratch.column_shares[n];
    }
    return total;
}
