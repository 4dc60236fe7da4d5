/* A strip is worked through in several short loops, whose steps the processor overlaps. */
#include "days/closed_form.h"

#include "days/arc.h"
#include "days/bracketing.h"
#include "positions/by_sundial.h"

enum {
    TRANSIT_INPUTS = TIME_INPUTS | MERIDIAN_INPUTS,
    AZIMUTH_EVENTS = BIT(SPA_EVENT_SUNRISE_AZIMUTH) | BIT(SPA_EVENT_SUNSET_AZIMUTH),
    LEVEL_INPUTS = PARALLEL_INPUTS | BIT(SPA_IN_HORIZON),
    /* These are in closed form for every row. */
    MERIDIAN_EVENTS =
        BIT(SPA_EVENT_TRANSIT) | BIT(SPA_EVENT_LOWER_TRANSIT) | BIT(SPA_EVENT_TRANSIT_ALTITUDE),
};

/* The transit of a pair of rows, and what leads from sundial time back to UTC. */
typedef struct {
    f64x2 fit_day, time;
    Cubic lead;
    f64x2 utc;     /* days after midnight, but for the lead */
    i64x2 midnight_us;
} Transit;

typedef struct {
    ArcCrossing rise, set;
} Crossings;

/* `date` is 12:00 on a date. This leaves the lead to the caller, who has the sundial. */
INLINE Transit transit_of(Instant date, f64x2 longitude, f64x2 delta_ut1, f64x2 delta_t) {
    f64x2 mean_noon = mean_noon_ns(date.nanosecond, longitude) * (1.0 / DAY_NS);
    Moment moment = moment_at(date.unix_day, mean_noon, delta_t);
    return (Transit){.fit_day = moment.fit_day,
                     .time = moment.tt - moment.ahead,
                     .utc = mean_noon - moment.ahead - delta_ut1 * (1 / SECONDS_PER_DAY),
                     .midnight_us = (i64x2)midnight_us(date.unix_day)};
}

/* Microseconds since 1970 UTC at which the hour angle is so many turns. */
INLINE i64x2 time_at(const Transit *transit, f64x2 turns) {
    f64x2 days = transit->utc + (turns - cubic_at(&transit->lead, transit->time + turns));
    return (i64x2)((u64x2)transit->midnight_us + (u64x2)to_whole(days * (SECONDS_PER_DAY * 1e6)));
}

INLINE Sightline sun_at_hour_angle(const Transit *transit, const Parallel *place, f64x2 turns,
                                   SinCos hour_angle) {
    Sundial sundial = sundial_for(transit->fit_day);
    return sun_by_sundial(&sundial, place, transit->time + turns, hour_angle);
}

INLINE i64x2 choose_whole(Mask mask, i64x2 yes, i64x2 no) { return (mask & yes) | (~mask & no); }

INLINE i64x2 event_time(const Transit *transit, const ArcCrossing *crossing) {
    i64x2 none = {SPA_NO_TIME, SPA_NO_TIME};
    return choose_whole(crossing->is_safe, time_at(transit, crossing->after_middle), none);
}

INLINE f64x2 event_azimuth(const Transit *transit, const Parallel *place,
                           const ArcCrossing *crossing) {
    Sightline sun = sun_at_hour_angle(transit, place, crossing->after_middle, crossing->hour_angle);
    return choose(crossing->is_safe, azimuth_deg(sun), splat(MISSING));
}

INLINE f64x2 transit_altitude(const Transit *transit, const Parallel *place) {
    return true_altitude_deg(
        sun_at_hour_angle(transit, place, splat(0), (SinCos){splat(0), splat(1)}));
}

INLINE i64x2 kind_of(const Arc *arc) {
    return (arc->is_always_up & SPA_POLAR_DAY) | (arc->is_always_down & SPA_POLAR_NIGHT);
}

INLINE i64x2 day_length(const Transit *transit, const Arc *arc, const Crossings *crossings) {
    f64x2 start = choose(arc->crosses, crossings->rise.after_middle, splat(-0.5));
    f64x2 end = choose(arc->crosses, crossings->set.after_middle, splat(0.5));
    return (i64x2)((u64x2)time_at(transit, end) - (u64x2)time_at(transit, start)) &
           ~arc->is_always_down;
}

/* For each pair of rows, as the loops hand it on. */
typedef struct {
    Instant dates[STRIP_GROUPS];
    Parallel places[STRIP_GROUPS];
    Level levels[STRIP_GROUPS];
    Transit transits[STRIP_GROUPS];
    Arc arcs[STRIP_GROUPS];
    f64x2 half_arcs[STRIP_GROUPS];
    Crossings crossings[STRIP_GROUPS];
} Days;

static _Alignas(64) Days scratch;

static void level_stage(const Table *table, Strip strip, Days *days) {
    Reader latitude = reader(table, strip, SPA_IN_LATITUDE);
    Reader elevation = reader(table, strip, SPA_IN_ELEVATION);
    Reader horizon = reader(table, strip, SPA_IN_HORIZON);
    EACH_GROUP(i, strip.rows) {
        days->places[i] = parallel_at(group_of(latitude, i), group_of(elevation, i));
        days->levels[i] = level_at(days->places[i], sincos_deg(group_of(horizon, i)).sin);
    }
}

static void transit_stage(const Table *table, Strip strip, Days *days) {
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    Reader delta_ut1 = reader(table, strip, SPA_IN_DELTA_UT1);
    Reader delta_t = reader(table, strip, SPA_IN_DELTA_T);
    uint32_t date_mask = mask_for(table, INSTANT_INPUTS);
    EACH_GROUP(i, strip.rows) {
        days->transits[i] = transit_of(days->dates[i & date_mask], group_of(longitude, i),
                                       group_of(delta_ut1, i), group_of(delta_t, i));
    }
    if (strip.rows % 2) { /* the spare lane must not cost a fit of its own */
        f64x2 *last = &days->transits[strip.rows / 2].fit_day;
        *last = splat((*last)[0]);
    }
}

INLINE void arc_stage(Days *days, uint32_t rows, uint32_t transit_mask, uint32_t level_mask) {
    Sundial sundial;
    EACH_GROUP(i, rows) {
        Transit *transit = &days->transits[i & transit_mask];
        if (i == 0 || transit_mask) {
            sundial = sundial_for(transit->fit_day);
            transit->lead = sundial.lead;
        }
        days->arcs[i] = arc_about(&sundial, &days->levels[i & level_mask], transit->time);
    }
}

/* Only an azimuth needs the hour angle, which is a quarter of the work. */
INLINE void keep_crossing(ArcCrossing *kept, ArcCrossing found, bool with_hour_angle) {
    kept->after_middle = found.after_middle, kept->is_safe = found.is_safe;
    if (with_hour_angle) kept->hour_angle = found.hour_angle;
}

INLINE void crossing_stage(Days *days, uint32_t rows, uint32_t level_mask, bool with_hour_angles) {
    EACH_GROUP(i, rows) days->half_arcs[i] = half_arc_turns(&days->arcs[i]);
    EACH_GROUP(i, rows) {
        f64x2 cos_latitude = days->places[i & level_mask].cos;
        ArcCrossing rise = crossing_near(&days->arcs[i], cos_latitude, -days->half_arcs[i], -1);
        keep_crossing(&days->crossings[i].rise, rise, with_hour_angles);
    }
    EACH_GROUP(i, rows) {
        f64x2 cos_latitude = days->places[i & level_mask].cos;
        ArcCrossing set = crossing_near(&days->arcs[i], cos_latitude, days->half_arcs[i], 1);
        keep_crossing(&days->crossings[i].set, set, with_hour_angles);
    }
}

static void solve_in_closed_form(const Table *table, Strip strip, Days *days) {
    uint32_t level_mask = mask_for(table, LEVEL_INPUTS), transit_mask = mask_for(table, TRANSIT_INPUTS);
    if (has_changed(table, strip, INSTANT_INPUTS))
        read_instants(table, distinct_rows(table, strip, INSTANT_INPUTS), days->dates);
    if (has_changed(table, strip, LEVEL_INPUTS))
        level_stage(table, distinct_rows(table, strip, LEVEL_INPUTS), days);
    if (has_changed(table, strip, TRANSIT_INPUTS))
        transit_stage(table, distinct_rows(table, strip, TRANSIT_INPUTS), days);
    transit_mask ? arc_stage(days, strip.rows, ~0u, level_mask) : arc_stage(days, strip.rows, 0, level_mask);

    const Transit *transits = days->transits;
    const Parallel *places = days->places;
    WRITE(table, strip, SPA_EVENT_TRANSIT, (f64x2)time_at(&transits[i & transit_mask], splat(0)))
    WRITE(table, strip, SPA_EVENT_LOWER_TRANSIT, (f64x2)time_at(&transits[i & transit_mask], splat(0.5)))
    WRITE(table, strip, SPA_EVENT_TRANSIT_ALTITUDE,
          transit_altitude(&transits[i & transit_mask], &places[i & level_mask]))
    if (!(table->fields & ~MERIDIAN_EVENTS)) return;

    table->fields & AZIMUTH_EVENTS ? crossing_stage(days, strip.rows, level_mask, true)
                                   : crossing_stage(days, strip.rows, level_mask, false);
    const Crossings *crossings = days->crossings;
    WRITE(table, strip, SPA_EVENT_SUNRISE, (f64x2)event_time(&transits[i & transit_mask], &crossings[i].rise))
    WRITE(table, strip, SPA_EVENT_SUNSET, (f64x2)event_time(&transits[i & transit_mask], &crossings[i].set))
    WRITE(table, strip, SPA_EVENT_KIND, (f64x2)kind_of(&days->arcs[i]))
    WRITE(table, strip, SPA_EVENT_DAY_LENGTH,
          (f64x2)day_length(&transits[i & transit_mask], &days->arcs[i], &crossings[i]))
    WRITE(table, strip, SPA_EVENT_SUNRISE_AZIMUTH,
          event_azimuth(&transits[i & transit_mask], &places[i & level_mask], &crossings[i].rise))
    WRITE(table, strip, SPA_EVENT_SUNSET_AZIMUTH,
          event_azimuth(&transits[i & transit_mask], &places[i & level_mask], &crossings[i].set))
}

INLINE Mask is_closed(const Days *days, uint32_t i) {
    return is_settled(&days->arcs[i], &days->crossings[i].rise, &days->crossings[i].set);
}

static void search_row(const Table *table, Strip strip, const Days *days, uint32_t row) {
    uint32_t inner = strip.first + row;
    if (is_missing_row(table, strip.outer, inner)) return;
    Instant date = days->dates[row / 2 & mask_for(table, INSTANT_INPUTS)];
    SpaDay day = day_of_row(table, strip.outer, inner, date.unix_day[row % 2],
                            date.nanosecond[row % 2]);
    search_solar_day(&day, true);
    put_day(table, table->fields & ~MERIDIAN_EVENTS, strip.outer * table->inner + inner, &day);
}

static void compute_strip(const Table *table, Strip strip, Days *days) {
    solve_in_closed_form(table, strip, days);
    if (table->fields & ~MERIDIAN_EVENTS) EACH_GROUP(i, strip.rows) {
        Mask is_left = ~is_closed(days, i);
        if (!any(is_left)) continue;
        EACH_LANE(row, i, strip.rows, is_left) search_row(table, strip, days, row);
    }
}

void compute_days(const Table *table) {
    EACH_STRIP(strip, table) compute_strip(table, strip, &scratch);
}

void solve_date(SpaDay *day) {
    /* A table of one row. Its tick is the day, and its shift the time of day. */
    int64_t unix_day = (int64_t)day->unix_day, events[SPA_EVENT_OUTPUTS][2];
    Table table = {
        .outer = 1,
        .inner = 1,
        .fields = EVENTS_OF_A_DAY,
        .tick_ns = DAY_NS,
        .in = {[SPA_IN_TICKS] = &unix_day,
               [SPA_IN_SHIFT_NS] = &day->nanosecond_of_day,
               [SPA_IN_LATITUDE] = &day->latitude,
               [SPA_IN_LONGITUDE] = &day->longitude,
               [SPA_IN_ELEVATION] = &day->elevation,
               [SPA_IN_DELTA_UT1] = &day->delta_ut1,
               [SPA_IN_DELTA_T] = &day->delta_t,
               [SPA_IN_HORIZON] = &day->horizon},
    };
    EACH_BIT(output, EVENTS_OF_A_DAY) table.out[output] = events[output];
    solve_in_closed_form(&table, (Strip){0, 0, 1}, &scratch);

    bool is_solved = is_closed(&scratch, 0)[0];
    if (!is_solved) search_solar_day(day, true);
    EACH_BIT(output, is_solved ? EVENTS_OF_A_DAY : EVENTS_OF_A_DAY & MERIDIAN_EVENTS) {
        __builtin_memcpy((char *)day + event_offset(output), events[output], 8);
    }
    if (!is_solved) return;
    day->starts_up = day->kind == SPA_POLAR_DAY;
    day->crossing_count = day->kind == SPA_NORMAL ? 2 : 0;
    day->crossings[0] = day->sunrise, day->crossings[1] = day->sunset;
}
