#include "stages.h"

Shared shared;

Reader reader(const Table *table, Strip strip, int input) {
    static double constants[SPA_INPUTS][2];
    const double *values = reals_at(table, input, strip.outer, strip.first);
    if (inner_step(table, input)) return (Reader){values, 2};
    store(constants[input], splat(*values));
    return (Reader){constants[input], 0};
}

static void parallel_stage(const Table *table, Strip strip) {
    Reader latitude = reader(table, strip, SPA_IN_LATITUDE);
    Reader elevation = reader(table, strip, SPA_IN_ELEVATION);
    EACH_PAIR(i, strip.rows) {
        shared.parallel[i] = parallel_at(pair_of(latitude, i), pair_of(elevation, i));
    }
}

static void meridian_stage(const Table *table, Strip strip) {
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    EACH_PAIR(i, strip.rows) shared.meridian[i] = sincos_deg(pair_of(longitude, i));
}

static void longitude_stage(const Table *table, Strip strip) {
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    EACH_PAIR(i, strip.rows) {
        f64x2 degrees = pair_of(longitude, i);
        shared.longitude[i] = degrees - where(degrees > 180, splat(360));
    }
}

static void air_stage(const Table *table, Strip strip) {
    Reader pressure = reader(table, strip, SPA_IN_PRESSURE);
    Reader temperature = reader(table, strip, SPA_IN_TEMPERATURE);
    Reader atmos_refract = reader(table, strip, SPA_IN_ATMOS_REFRACT);
    i64x2 low = {0};
    EACH_PAIR(i, strip.rows) {
        shared.air[i] = (Air){refraction_scale_deg(pair_of(pressure, i), pair_of(temperature, i)),
                              limb_horizon_deg(pair_of(atmos_refract, i))};
        low |= shared.air[i].limb_horizon < SMALL_BEND_ALTITUDE_DEG;
    }
    shared.has_low_horizon = any(low);
}

static void surface_stage(const Table *table, Strip strip) {
    Reader slope = reader(table, strip, SPA_IN_SLOPE);
    Reader rotation = reader(table, strip, SPA_IN_AZM_ROTATION);
    EACH_PAIR(i, strip.rows) {
        shared.surface[i] = (Surface){sincos_deg(pair_of(slope, i)), pair_of(rotation, i) + 180};
    }
}

/* Runs a stage if `fields` need it and its `inputs` have changed, and gives its mask. */
INLINE uint32_t run(void stage(const Table *, Strip), const Table *table, Strip strip,
                    uint32_t inputs, uint32_t fields) {
    bool varies = table->varies_inner & inputs;
    if (!varies) strip.rows = 2;
    if (table->fields & fields && (strip.outer == 0 || table->varies_outer & inputs))
        stage(table, strip);
    return varies ? ~0u : 0;
}

void run_stages(const Table *table, Strip strip) {
    enum {
        TIME = BIT(SPA_IN_TICKS) | BIT(SPA_IN_SHIFT_NS) | BIT(SPA_IN_DELTA_UT1) | BIT(SPA_IN_DELTA_T),
        PARALLEL = BIT(SPA_IN_LATITUDE) | BIT(SPA_IN_ELEVATION),
        MERIDIAN = BIT(SPA_IN_LONGITUDE),
        AIR = BIT(SPA_IN_PRESSURE) | BIT(SPA_IN_TEMPERATURE) | BIT(SPA_IN_ATMOS_REFRACT),
        SURFACE = BIT(SPA_IN_SLOPE) | BIT(SPA_IN_AZM_ROTATION),
    };
    shared.time_mask = run(time_stage, table, strip, TIME, ~0u);
    shared.parallel_mask = run(parallel_stage, table, strip, PARALLEL, NEEDS_SIGHTLINE);
    shared.meridian_mask = run(meridian_stage, table, strip, MERIDIAN, NEEDS_SIGHTLINE);
    run(longitude_stage, table, strip, MERIDIAN, BIT(SPA_OUT_HOUR_ANGLE));
    shared.air_mask = run(air_stage, table, strip, AIR, NEEDS_REFRACTION);
    shared.surface_mask = run(surface_stage, table, strip, SURFACE, BIT(SPA_OUT_INCIDENCE));
}
