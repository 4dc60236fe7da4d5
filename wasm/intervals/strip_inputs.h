/* What the sums of a strip are made from. */
#pragma once
#include "intervals/cutting.h"
#include "intervals/sites.h"
#include "skylines/tracing.h"

typedef struct {
    const Table *table;
    Strip strip;
    Intervals *intervals; /* its summaries are made when first needed */
    const Sites *sites;
    const Terrain *terrain; /* null where sunlit means above the horizon */
    Passes *passes;         /* room for those of one row's leg */
} StripInputs;
