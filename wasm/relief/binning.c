/* Makes a period's table: each arc of the sun's path goes into its bins, which are then summed. */
#include "arithmetic/trig.h"
#include "relief/skies.h"

#define COLUMNS_PER_DEGREE (SKY_COLUMNS / 360.0)

typedef struct {
    double watt_hours, hours;
} Bin;

static Arcs arcs;
static Bin bins[MOST_SKY_ROWS][SKY_COLUMNS];

Arcs *arcs_block(void) { return &arcs; }

static bool has_a_period(void) { return skies.count > 0 && skies_fit(); }

int32_t begin_sky(void) {
    if (!has_a_period()) return RELIEF_BAD_REQUEST;
    __builtin_memset(bins, 0, skies.periods[0].rows * sizeof *bins);
    return RELIEF_OK;
}

static void bin_arc(const Period *period, int32_t n) {
    f64x2 sines = sincos_deg(arcs.declination[n] + (f64x2){0, arcs.climb[n]}).sin;
    f64x2 rows =
        clamp((sines - period->lowest_sine) * period->rows_per_sine, 0, period->rows - 1e-6);
    double start = wrap_360(splat(arcs.hour_angle[n] + 180))[0] * COLUMNS_PER_DEGREE;
    double width = clamp(splat(arcs.sweep[n]), 1e-9, 360)[0] * COLUMNS_PER_DEGREE,
           over_width = 1 / width;
    for (int32_t column = (int32_t)start; column < start + width; column++) {
        double from = most(column - start, 0) * over_width,
               to = least((column + 1 - start) * over_width, 1);
        int32_t row = (int32_t)(rows[0] + (rows[1] - rows[0]) * (from + to) / 2);
        Bin *bin = &bins[row][column % SKY_COLUMNS];
        bin->watt_hours += arcs.watt_hours[n] * (to - from),
            bin->hours += arcs.hours[n] * (to - from);
    }
}

int32_t add_arcs(void) {
    if (!has_a_period() || arcs.count < 0 || arcs.count > MOST_ARCS) return RELIEF_BAD_REQUEST;
    for (int32_t n = 0; n < arcs.count; n++) bin_arc(&skies.periods[0], n);
    return RELIEF_OK;
}

int32_t finish_sky(void) {
    static struct {
        f64x2 outward, in_plane, others;
    } scratch[SKY_COLUMNS]; /* each column's direction, and its sums over the rows so far */
    if (!has_a_period()) return RELIEF_BAD_REQUEST;
    Period *period = &skies.periods[0];
    for (int32_t column = 0; column < SKY_COLUMNS; column++) {
        SinCos angle = sincos_deg(splat((column + 0.5) / COLUMNS_PER_DEGREE - 180));
        scratch[column].outward = (f64x2){angle.cos[0], angle.sin[0]};
        scratch[column].in_plane = scratch[column].others = splat(0);
    }
    __builtin_memset(skies.lines[period->first_line], 0, sizeof *skies.lines);
    double light = 0, moment = 0;
    for (int32_t row = 0; row < period->rows; row++) {
        double sine = period->lowest_sine + (row + 0.5) / period->rows_per_sine;
        double cosine = __builtin_sqrt(1 - sine * sine), of_row = 0;
        f64x2 in_plane = splat(0), others = splat(0);
        float(*line)[4] = skies.lines[period->first_line + row + 1];
        store(line[0], splat(0));
        for (int32_t column = 0; column < SKY_COLUMNS; column++) {
            Bin bin = bins[row][column];
            in_plane += scratch[column].outward * (bin.watt_hours * cosine);
            others += (f64x2){bin.watt_hours * sine, bin.hours};
            scratch[column].in_plane += in_plane, scratch[column].others += others;
            store(line[column + 1],
                  (f64x2)to_floats(scratch[column].in_plane, scratch[column].others));
            of_row += bin.watt_hours + bin.hours; /* so that dark days have a centre too */
        }
        store(period->moments[row], (f64x2)to_floats((f64x2){light, moment}, (f64x2){of_row, 0}));
        light += of_row, moment += of_row * (row + 0.5);
    }
    return RELIEF_OK;
}
