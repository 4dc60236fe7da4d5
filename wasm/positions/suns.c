/* The stage that depends on time alone. */
#include "positions/suns.h"

#include "ephemeris/expansions.h"
#include "rows/instants.h"

/* For each pair of rows. The last two are kept only for the fields that need them. */
typedef struct {
    Instant instants[STRIP_GROUPS];
    f64x2 sidereal[STRIP_GROUPS], tt[STRIP_GROUPS];
    f64x2 ascensions[STRIP_GROUPS], equinoxes[STRIP_GROUPS];
} Clocks;

/* The hour angle at Greenwich (3.11), and the rest of the sun's place. */
INLINE void keep(Clocks *clocks, Suns *suns, uint32_t i, Geocentric sun, bool in_full) {
    f64x2 angle = clocks->sidereal[i] - sun.ascension;
    store(suns->hour_angle + 2 * i, angle - 360 * nearest(angle * (1.0 / 360)));
    store(suns->radial + 2 * i, sun.radial);
    store(suns->axial + 2 * i, sun.axial);
    if (in_full) clocks->ascensions[i] = sun.ascension, clocks->equinoxes[i] = sun.equinoxes;
}

/* As geocentric_sun, but a run of pairs within one day needs no look-ups. The inner loop makes no
 * call, so its values stay in registers. */
INLINE void follow_sun(Clocks *clocks, Suns *suns, uint32_t rows, bool in_full) {
    const Instant *instants = clocks->instants;
    const f64x2 *tt = clocks->tt;
    for (uint32_t i = 0, pairs = (rows + 1) / 2; i < pairs;) {
        keep(clocks, suns, i, geocentric_sun(instants[i].unix_day, tt[i]), in_full);
        f64x2 day = splat((instants[i].unix_day + nearest(tt[i]))[1]);
        const Expansion *expansion = &kept_expansions[slot_of((int32_t)day[0])];
        for (i++; i < pairs; i++) {
            f64x2 whole = nearest(tt[i]);
            if (any(instants[i].unix_day + whole != day)) break;
            keep(clocks, suns, i, geocentric_within(expansion, tt[i] - whole), in_full);
        }
    }
}

INLINE Geocentric kept(const Clocks *clocks, const Suns *suns, uint32_t i) {
    return (Geocentric){clocks->ascensions[i], load(suns->radial + 2 * i), load(suns->axial + 2 * i),
                        clocks->equinoxes[i]};
}

INLINE void read_clocks(const Table *table, Strip strip, Clocks *clocks) {
    Instant *instants = clocks->instants;
    read_instants(table, strip, instants);
    Reader delta_ut1 = reader(table, strip, SPA_IN_DELTA_UT1);
    Reader delta_t = reader(table, strip, SPA_IN_DELTA_T);
    EACH_GROUP(i, strip.rows) {
        f64x2 ut = universal_time(instants[i].nanosecond, group_of(delta_ut1, i));
        clocks->sidereal[i] = mean_sidereal_deg(instants[i].unix_day, ut);
        clocks->tt[i] = clamp(ut + group_of(delta_t, i) * (1 / SECONDS_PER_DAY), -2, 3);
    }
    if (strip.rows % 2) { /* the spare lane must not cost an expansion of its own */
        uint32_t i = strip.rows / 2;
        instants[i].unix_day = splat(instants[i].unix_day[0]);
        clocks->tt[i] = splat(clocks->tt[i][0]);
    }
}

INLINE void add_fields(uint32_t fields, uint32_t rows, const Clocks *clocks, Suns *suns) {
    if (fields & BIT(SPA_OUT_EOT)) EACH_GROUP(i, rows) {
        f64x2 unix_days = clocks->instants[i].unix_day + clocks->tt[i];
        store(suns->eot + 2 * i, equation_of_time(unix_days, clocks->ascensions[i]));
    }
    if (fields & BIT(SPA_OUT_DECLINATION)) EACH_GROUP(i, rows) {
        store(suns->declination + 2 * i, declination_deg(kept(clocks, suns, i)));
    }
    if (fields & BIT(SPA_OUT_RIGHT_ASCENSION)) EACH_GROUP(i, rows) {
        store(suns->right_ascension + 2 * i, right_ascension_deg(kept(clocks, suns, i)));
    }
    if (fields & BIT(SPA_OUT_DISTANCE)) EACH_GROUP(i, rows) {
        Geocentric sun = kept(clocks, suns, i);
        store(suns->distance + 2 * i, length(sun.radial, sun.axial));
    }
}

void locate_suns(const Table *table, Strip strip, Suns *suns) {
    static Clocks scratch;
    read_clocks(table, strip, &scratch);
    if (table->fields & (BIT(SPA_OUT_EOT) | BIT(SPA_OUT_RIGHT_ASCENSION)))
        follow_sun(&scratch, suns, strip.rows, true);
    else
        follow_sun(&scratch, suns, strip.rows, false);
    add_fields(table->fields, strip.rows, &scratch, suns);
}
