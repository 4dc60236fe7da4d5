/* Where the sun passes a skyline within one leg, found by following the skyline. */
#pragma once
#include "ephemeris/sundial.h"
#include "positions/observer.h"
#include "skylines/outline.h"
#include "spa.h"

/* Each side of the largest skyline, twice. */
enum { MOST_PASSES = 2 * SPA_MAX_SKYLINE_POINTS };

typedef struct {
    double time; /* in days of sundial time after the leg's middle */
    int change;  /* 1 as the sun appears, and -1 as it goes */
} Pass;

typedef struct {
    bool starts_seen;
    uint32_t count;
    Pass list[MOST_PASSES]; /* in order, and appearing and going alternately */
} Passes;

/* The sky over one place. Both lanes of each member are alike. */
typedef struct {
    SundialLeg leg; /* its phase is the local hour angle */
    Parallel place;
    Air air;
} LocalSky;

/* False where this method is not safe, which depends on these inputs alone. */
bool trace_passes(const Outline *outline, const LocalSky *sky, Passes *passes);
