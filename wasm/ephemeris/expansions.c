/* The sun from the earth's centre about one midnight: sections 3.3 to 3.10 of the report. */
#include "ephemeris/expansions.h"

#include "ephemeris/series.h"

_Alignas(64) Expansion kept_expansions[KEPT_DAYS];
uint32_t kept_tags[KEPT_DAYS];

#define ABERRATION_DEG_AT_1_AU (20.4898 / 3600)

/* 3.5. A line is enough: the curvature amounts to under 1e-13 degrees in half a day. */
static Cubic mean_obliquity_deg(double days) {
    static const double arcseconds[] = {84381.448, -4680.93, -1.55, 1999.25, -51.38, -249.67,
                                        -39.05,    7.12,     27.87, 5.79,    2.45};
    double u = days / 3652500, value = 0, slope = 0;
    for (int power = COUNT(arcseconds) - 1; power >= 0; power--) {
        slope = slope * u + value;
        value = value * u + arcseconds[power];
    }
    return (Cubic){splat(value / 3600), splat(slope / (3600 * 3652500.0)), splat(0), splat(0)};
}

static Expansion expand(double days) {
    Series earth;
    sum_series(days, &earth);

    /* Aberration (3.6), then the apparent longitude (3.7), reversed to be seen from the earth (3.3). */
    Cubic aberration = cubic_scale(cubic_reciprocal(earth.distance), splat(ABERRATION_DEG_AT_1_AU));
    Cubic apparent = cubic_add(earth.longitude, cubic_subtract(earth.nutation_longitude, aberration));
    apparent.c0 += 180;
    CubicSinCos longitude = cubic_sincos_deg(apparent);
    /* The true obliquity (3.5). */
    CubicSinCos obliquity =
        cubic_sincos_deg(cubic_add(mean_obliquity_deg(days), earth.nutation_obliquity));

    /* The unit vector on the equator's axes: its angles are the right ascension (3.9) and the
     * declination (3.10). The latitude (3.3) is under 1e-5 radians, and so is its own sine. */
    Cubic latitude = cubic_scale(earth.latitude, splat(-RADIANS_PER_DEGREE));
    Cubic x = longitude.cos;
    Cubic y = cubic_subtract(cubic_multiply(longitude.sin, obliquity.cos),
                             cubic_multiply(latitude, obliquity.sin));
    Cubic z = cubic_add(cubic_multiply(longitude.sin, obliquity.sin),
                        cubic_multiply(latitude, obliquity.cos));

    Cubic radial_squared = cubic_add(cubic_multiply(x, x), cubic_multiply(y, y));
    /* What 3.8 adds to mean sidereal time is taken from the ascension instead. */
    Cubic equinoxes = cubic_multiply(earth.nutation_longitude, obliquity.cos);
    Cubic ascension = cubic_subtract(cubic_atan2_deg(y, x, radial_squared), equinoxes);
    return (Expansion){
        cubic_pair(ascension, cubic_multiply(cubic_root(radial_squared), earth.distance)),
        cubic_pair(cubic_multiply(z, earth.distance), equinoxes),
    };
}

void expand_and_keep(int32_t unix_day) {
    uint32_t slot = slot_of(unix_day);
    kept_expansions[slot] = expand(unix_day - J2000_UNIX_DAYS);
    kept_tags[slot] = tag_of(unix_day);
}
