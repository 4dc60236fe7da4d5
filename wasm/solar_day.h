/* Transit and the crossings of a horizon, solved on the true altitude of the sun's centre. */
#pragma once
#include "spa.h"

/* Fills the outputs of a day whose inputs are already checked. */
void solve_solar_day(SpaDay *day);
