/* The work that rows can share. Each stage fills its part of a strip from its own inputs, and only
 * when those have changed. It is compiled once for each precision. */
#pragma once
#include "positions/observer.h"
#include "positions/suns.h"

typedef struct {
    SinCos slope, rotation;
} Surface;

typedef struct {
    Suns suns;
    EarthFixed sun[STRIP_GROUPS];
    Parallel parallel[STRIP_GROUPS];
    SinCos latitude[STRIP_GROUPS], meridian[STRIP_GROUPS];
    Reals longitude[STRIP_GROUPS];
    Air air[STRIP_GROUPS];
    Surface surface[STRIP_GROUPS];
    uint32_t time_mask, parallel_mask, meridian_mask, air_mask, surface_mask;
    bool has_low_horizon; /* some air refracts below SMALL_BEND_ALTITUDE_DEG */
} Shared;

enum {
    NEEDS_REFRACTION = BIT(SPA_OUT_ZENITH) | BIT(SPA_OUT_ALTITUDE) | BIT(SPA_OUT_INCIDENCE),
    NEEDS_ALTITUDE = NEEDS_REFRACTION | BIT(SPA_OUT_TRUE_ZENITH) | BIT(SPA_OUT_TRUE_ALTITUDE),
    NEEDS_AZIMUTH = BIT(SPA_OUT_AZIMUTH) | BIT(SPA_OUT_AZIMUTH_ASTRO) | BIT(SPA_OUT_INCIDENCE),
    NEEDS_VECTOR = BIT(SPA_OUT_COS_EAST) | BIT(SPA_OUT_COS_NORTH),
    NEEDS_PLACE = NEEDS_ALTITUDE | NEEDS_AZIMUTH | NEEDS_VECTOR | BIT(SPA_OUT_COS_ZENITH),
};

static void sun_stage(const Table *table, Strip strip, Shared *shared) {
    locate_suns(table, strip, &shared->suns);
    if (table->fields & NEEDS_PLACE) EACH_GROUP(i, strip.rows) {
        shared->sun[i] = earth_fixed(load_rounded(shared->suns.hour_angle + LANES * i),
                                    load_rounded(shared->suns.radial + LANES * i),
                                    load_rounded(shared->suns.axial + LANES * i));
    }
}

static void parallel_stage(const Table *table, Strip strip, Shared *shared) {
    Reader latitude = reader(table, strip, SPA_IN_LATITUDE);
    Reader elevation = reader(table, strip, SPA_IN_ELEVATION);
    SinCos *angles = shared->latitude;
    EACH_GROUP(i, strip.rows) angles[i] = sincos_deg(group_of(latitude, i));
    EACH_GROUP(i, strip.rows) shared->parallel[i] = parallel_of(angles[i], group_of(elevation, i));
}

static void meridian_stage(const Table *table, Strip strip, Shared *shared) {
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    EACH_GROUP(i, strip.rows) shared->meridian[i] = sincos_deg(group_of(longitude, i));
}

static void longitude_stage(const Table *table, Strip strip, Shared *shared) {
    Reader longitude = reader(table, strip, SPA_IN_LONGITUDE);
    EACH_GROUP(i, strip.rows) {
        Reals degrees = group_of(longitude, i);
        shared->longitude[i] = degrees - where(degrees > 180, splat(360));
    }
}

static void air_stage(const Table *table, Strip strip, Shared *shared) {
    Reader pressure = reader(table, strip, SPA_IN_PRESSURE);
    Reader temperature = reader(table, strip, SPA_IN_TEMPERATURE);
    Reader atmos_refract = reader(table, strip, SPA_IN_ATMOS_REFRACT);
    Mask low = {0};
    EACH_GROUP(i, strip.rows) {
        shared->air[i] =
            air_with(group_of(pressure, i), group_of(temperature, i), group_of(atmos_refract, i));
        low |= shared->air[i].limb_horizon < splat(SMALL_BEND_ALTITUDE_DEG);
    }
    shared->has_low_horizon = any(low);
}

static void surface_stage(const Table *table, Strip strip, Shared *shared) {
    Reader slope = reader(table, strip, SPA_IN_SLOPE);
    Reader rotation = reader(table, strip, SPA_IN_AZM_ROTATION);
    EACH_GROUP(i, strip.rows) {
        shared->surface[i] = (Surface){sincos_deg(group_of(slope, i)), sincos_deg(group_of(rotation, i))};
    }
}

/* Runs a stage if `fields` need it and its `inputs` have changed, and gives its mask. */
INLINE uint32_t run(void stage(const Table *, Strip, Shared *), const Table *table, Strip strip,
                    Shared *shared, uint32_t inputs, uint32_t fields) {
    if (table->fields & fields && has_changed(table, strip, inputs))
        stage(table, distinct_rows(table, strip, inputs), shared);
    return mask_for(table, inputs);
}

static void run_stages(const Table *table, Strip strip, Shared *shared) {
    shared->time_mask = run(sun_stage, table, strip, shared, TIME_INPUTS, ~0u);
    shared->parallel_mask = run(parallel_stage, table, strip, shared, PARALLEL_INPUTS, NEEDS_PLACE);
    shared->meridian_mask = run(meridian_stage, table, strip, shared, MERIDIAN_INPUTS, NEEDS_PLACE);
    run(longitude_stage, table, strip, shared, MERIDIAN_INPUTS, BIT(SPA_OUT_HOUR_ANGLE));
    shared->air_mask = run(air_stage, table, strip, shared, AIR_INPUTS, NEEDS_REFRACTION);
    shared->surface_mask =
        run(surface_stage, table, strip, shared, SURFACE_INPUTS, BIT(SPA_OUT_INCIDENCE));
}
