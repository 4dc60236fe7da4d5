/* The sun over intervals. */
#pragma once
#include "table.h"

/* Checks the table, and fills the outputs that its fields name. */
SpaStatus compute_sunlight(Table *table, uint32_t flags);
