/* Picks out the sides of an outline that may reach into a band of declinations. */
#pragma once
#include "skylines/outline.h"

typedef struct {
    double sin_latitude, cos_latitude;
    double refraction_scale; /* of usual air */
    double low, high;        /* the band's sines, with room for parallax */
} Sieve;

/* Side n runs from point `first` + n to the next. Of at most a turn of them, this lists the n
 * of those that may, and gives their number. */
uint32_t sift_sides(const Outline *outline, uint32_t first, uint32_t sides, const Sieve *sieve,
                    uint16_t *kept);
