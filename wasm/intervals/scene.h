/* What the sums of a strip are made from. */
#pragma once
#include "intervals/cutting.h"
#include "intervals/sites.h"

typedef struct {
    const Table *table;
    Strip strip;
    Intervals *intervals; /* its summaries are made when first needed */
    const Sites *sites;
    const Outline *skyline; /* null where sunlit means above the horizon */
} Scene;
