/* The sun over a piece of time of at most an hour, as seen from the earth's centre and from a
 * place. */
#pragma once
#include "arithmetic/quartic.h"
#include "ephemeris/expansions.h"
#include "positions/observer.h"
#include "rows/instants.h"

typedef struct {
    EarthFixed ends, inner, middle; /* at the nodes of quartic.h */
} Piece;

/* A sightline as it changes. */
typedef struct {
    Quartic west, south, up;
    double half_us;
} Path;

/* The sun at two times, in days of UT1 after the start of `unix_day`. */
INLINE Geocentric geocentric_at(double unix_day, f64x2 ut, double delta_t) {
    f64x2 tt = ut + delta_t * (1 / SECONDS_PER_DAY), whole = nearest(tt);
    if (whole[0] != whole[1]) return geocentric_sun(splat(unix_day), tt);
    return geocentric_within(expansion_for((int32_t)(unix_day + whole[0])), tt - whole);
}

INLINE EarthFixed sun_at(double unix_day, f64x2 ut_us, double delta_t) {
    f64x2 ut = ut_us * (1 / DAY_US);
    Geocentric sun = geocentric_at(unix_day, ut, delta_t);
    return earth_fixed(mean_sidereal_deg(splat(unix_day), ut) - sun.ascension, sun.radial,
                       sun.axial);
}

/* Its middle is in microseconds of UT1 after the start of `unix_day`. */
INLINE Piece piece_around(double unix_day, double middle_us, double half_us, double delta_t) {
    f64x2 sides = {-half_us, half_us};
    return (Piece){sun_at(unix_day, middle_us + sides, delta_t),
                   sun_at(unix_day, middle_us + sides * INNER_NODE, delta_t),
                   sun_at(unix_day, splat(middle_us), delta_t)};
}

/* The quartic of an expression in `sun`, which is the piece's EarthFixed at each pair of nodes. */
#define ALONG(piece, expression)                             \
    __extension__({                                          \
        EarthFixed sun = (piece)->ends;                      \
        f64x2 at_ends = (expression);                        \
        sun = (piece)->inner;                                \
        f64x2 at_inner = (expression);                       \
        sun = (piece)->middle;                               \
        quartic_through(at_ends, at_inner, (expression)[0]); \
    })

INLINE Path path_from(const Piece *piece, double half_us, Parallel place, SinCos meridian) {
    return (Path){ALONG(piece, sightline_from(place, meridian, sun).west),
                  ALONG(piece, sightline_from(place, meridian, sun).south),
                  ALONG(piece, sightline_from(place, meridian, sun).up), half_us};
}

INLINE Sightline sightline_at(const Path *path, double u) {
    return (Sightline){splat(value_at(path->west, u)), splat(value_at(path->south, u)),
                       splat(value_at(path->up, u))};
}
