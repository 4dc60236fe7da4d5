/* Most rows find all four events in their own solar day and its two neighbours, which are solved as
 * any dates are. The other rows walk from day to day, and leap over a polar day or night. */
#include "days/around.h"

#include "days/bracketing.h"
#include "days/closed_form.h"
#include "ephemeris/expansions.h"
#include "positions/observer.h"

#define NOON_NS (DAY_NS / 2.0)
#define WHOLE_DAY_US ((int64_t)DAY_US)
/* The declination changes by less than this in a day, in any of the years. */
#define DECLINATION_DEG_PER_DAY 0.42
/* The sun's parallax for each radius of the earth, and half a day's change of its declination. */
#define PARALLAX_DEG 0.0025
#define DRIFT_DEG 0.22
/* Nearer a pole, one day may hold two sunrises. */
#define HIGHEST_PLAIN_LATITUDE 89

enum { LONGEST_WAIT_DAYS = 366, NEARBY_DAYS = 3 };
/* Spare outputs: each row's instant, its date, and a sunrise and a sunset for each nearby day. */
enum { INSTANTS = SPA_AROUND_NEXT_SUNSET + 1, DATES, NEARBY_EVENTS };

INLINE int64_t *column(const Table *table, int output) { return table->out[output]; }

/* A row's date is that in UTC of its nearest mean noon. So every row that needs a solar day asks
 * for it in the same way, and gets the same bits. */
static void find_dates(const Table *table, Strip strip) {
    static Instant scratch[STRIP_GROUPS];
    read_instants(table, distinct_rows(table, strip, INSTANT_INPUTS), scratch);
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    uint32_t mask = mask_for(table, INSTANT_INPUTS);
    EACH_GROUP(i, strip.rows) {
        Instant now = scratch[i & mask];
        f64x2 noon_ns = mean_noon_ns(splat(NOON_NS), group_of(longitude, i));
        f64x2 date = now.unix_day + nearest((now.nanosecond - noon_ns) * (1.0 / DAY_NS));
        u64x2 since_us = (u64x2)to_whole(round_down((now.nanosecond + 0.5) * 1e-3));
        store(output_at(table, strip, INSTANTS) + LANES * i,
              (f64x2)(midnight_us(now.unix_day) + since_us));
        date = clamp(date, FIRST_UNIX_DAY + 1, LAST_UNIX_DAY - 1);
        store(output_at(table, strip, DATES) + LANES * i, (f64x2)to_whole(date));
    }
}

static SELDOM void move_dates(const Table *table, int64_t days) {
    int64_t *dates = column(table, DATES);
    EACH_GROUP(i, table->outer * table->inner) {
        store(dates + LANES * i, (f64x2)((i64x2)load(dates + LANES * i) + days));
    }
}

static SELDOM void solve_nearby_days(const Table *table) {
    Table days = *table;
    days.fields = BIT(SPA_EVENT_SUNRISE) | BIT(SPA_EVENT_SUNSET), days.tick_ns = DAY_NS;
    days.varies_outer = (table->varies_outer & ~INSTANT_INPUTS) | BIT(SPA_IN_TICKS);
    days.varies_inner = (table->varies_inner & ~INSTANT_INPUTS) | BIT(SPA_IN_TICKS);
    days.in[SPA_IN_TICKS] = table->out[DATES];
    static const double NOON[LANES] = {NOON_NS};
    days.in[SPA_IN_SHIFT_NS] = NOON;
    for (int day = 0; day < NEARBY_DAYS; day++) {
        move_dates(table, day ? 1 : -1);
        days.out[SPA_EVENT_SUNRISE] = table->out[NEARBY_EVENTS + 2 * day];
        days.out[SPA_EVENT_SUNSET] = table->out[NEARBY_EVENTS + 2 * day + 1];
        compute_days(&days);
    }
    move_dates(table, -1);
}

/* How many days, from this one on in either direction, surely have no crossing. */
static SELDOM int32_t quiet_days(const SpaDay *day) {
    double noon = mean_noon_ns(splat(NOON_NS), splat(day->longitude))[0] / DAY_NS;
    double tt = noon + day->delta_t / SECONDS_PER_DAY, whole = __builtin_rint(tt);
    const Expansion *sun = expansion_for((int32_t)(day->unix_day + whole));
    f64x2 radial = splat(cubic_at(&sun->ascension_and_radial, splat(tt - whole))[1]);
    double declination =
        atan2_deg(cubic_at(&sun->axial_and_equinoxes, splat(tt - whole)), radial)[0];
    double highest = 90 - size(day->latitude - declination);
    double lowest = size(day->latitude + declination) - 90;
    double room = most(day->horizon - highest, lowest - day->horizon) - DRIFT_DEG -
                  PARALLAX_DEG * (1 + size(day->elevation) / 6e6);
    return room > 0 ? 1 + (int32_t)(room / DECLINATION_DEG_PER_DAY) : 0;
}

typedef struct {
    int64_t sunrise, sunset;
} Events;

/* The nearest two that lie ahead of the instant (`way` 1), or not ahead of it (-1). */
static SELDOM Events walk(SpaDay day, int32_t date, int64_t now_us, int way) {
    Events found = {SPA_NO_TIME, SPA_NO_TIME};
    int64_t limit_us = now_us + way * LONGEST_WAIT_DAYS * WHOLE_DAY_US;
    for (int32_t step = -1; step <= LONGEST_WAIT_DAYS + 1;) {
        day.unix_day = date + way * step;
        if (day.unix_day < FIRST_UNIX_DAY || day.unix_day > LAST_UNIX_DAY) break;
        int32_t quiet = quiet_days(&day);
        step += quiet ? quiet : 1;
        if (quiet) continue;
        solve_date(&day);
        for (int n = 0; n < day.crossing_count; n++) {
            int place = way > 0 ? n : (int)day.crossing_count - 1 - n;
            int64_t time = day.crossings[place];
            int64_t *event = place % 2 == day.starts_up ? &found.sunrise : &found.sunset;
            bool is_within =
                way > 0 ? time > now_us && time <= limit_us : time <= now_us && time >= limit_us;
            if (is_within && *event == SPA_NO_TIME) *event = time;
        }
        if (found.sunrise != SPA_NO_TIME && found.sunset != SPA_NO_TIME) break;
    }
    return found;
}

static SELDOM void walk_from_row(const Table *table, uint32_t outer, uint32_t inner) {
    if (is_missing_row(table, outer, inner)) return;
    uint32_t row = outer * table->inner + inner;
    SpaDay day = day_of_row(table, outer, inner, 0, NOON_NS);
    for (int way = -1; way <= 1; way += 2) {
        int sunrise = way > 0 ? SPA_AROUND_NEXT_SUNRISE : SPA_AROUND_LAST_SUNRISE;
        int sunset = way > 0 ? SPA_AROUND_NEXT_SUNSET : SPA_AROUND_LAST_SUNSET;
        if (!(table->fields & (BIT(sunrise) | BIT(sunset)))) continue;
        Events found =
            walk(day, (int32_t)column(table, DATES)[row], column(table, INSTANTS)[row], way);
        column(table, sunrise)[row] = found.sunrise, column(table, sunset)[row] = found.sunset;
    }
}

INLINE i64x2 wholes_at(const Table *table, Strip strip, int output, uint32_t group) {
    return (i64x2)load(output_at(table, strip, output) + LANES * group);
}

static NOINLINE void pick_events(const Table *shared, Strip strip) {
    const Table copy = *shared, *table = &copy; /* no store can then change a column's address */
    Reader latitude = reader(table, strip, SPA_IN_LATITUDE);
    uint8_t walking[STRIP_GROUPS];
    EACH_GROUP(i, strip.rows) {
        i64x2 now = wholes_at(table, strip, INSTANTS, i), events[2 * NEARBY_DAYS];
        Mask is_plain = magnitude(group_of(latitude, i)) < HIGHEST_PLAIN_LATITUDE;
        for (int n = 0; n < 2 * NEARBY_DAYS; n++) {
            events[n] = wholes_at(table, strip, NEARBY_EVENTS + n, i);
            is_plain &= events[n] > (n ? events[n - 1] : (i64x2){SPA_NO_TIME, SPA_NO_TIME});
        }
        is_plain &= (events[1] <= now) & (now < events[4]);
        for (int side = 0; side < 2; side++) { /* sunrise, and then sunset */
            f64x2 before = (f64x2)events[side], own = (f64x2)events[2 + side],
                  after = (f64x2)events[4 + side];
            Mask is_ahead = events[2 + side] > now;
            store(output_at(table, strip, SPA_AROUND_LAST_SUNRISE + side) + LANES * i,
                  choose(is_ahead, before, own));
            store(output_at(table, strip, SPA_AROUND_NEXT_SUNRISE + side) + LANES * i,
                  choose(is_ahead, own, after));
        }
        walking[i] = (uint8_t)lane_bits(~is_plain);
    }
    for (uint32_t row = 0; row < strip.rows; row++)
        if (walking[row / LANES] >> row % LANES & 1)
            walk_from_row(shared, strip.outer, strip.first + row);
}

void compute_events_around(const Table *table) {
    EACH_STRIP(strip, table) find_dates(table, strip);
    solve_nearby_days(table);
    EACH_STRIP(strip, table) pick_events(table, strip);
}
