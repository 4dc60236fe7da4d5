/* Transit and the crossings of a horizon, solved on the true altitude of the sun's centre. */
#pragma once
#include <stdbool.h>

#include "spa.h"

/* Fills the outputs of a day whose inputs are already checked: as spa_date does, or as spa_day. */
void solve_solar_day(SpaDay *day, bool is_date);
