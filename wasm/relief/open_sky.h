/* The walk of a tilted surface under an open sky. Surfaces at one place share their horizon. */
#pragma once
#include "relief/walks.h"

/* Call when the skies may have changed. */
void forget_horizon(void);
/* For a slope from 2 to 90 degrees, at the sky's own longitude. */
void walk_open_sky(Walk *walk, double latitude, float slope_deg);
