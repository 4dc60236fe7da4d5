/* When the sun stands above the skyline block. */
#pragma once
#include "piece.h"
#include "spa.h"

/* The block's status. If it is in order, also its lowest and highest altitude. */
SpaStatus check_skyline(double *lowest, double *highest);

/* Calls `visit` for stretches of u in which the sun is seen, in order. They may adjoin. */
typedef void Visit(void *context, double from, double to);
void visit_unshaded(const Path *path, Air air, Visit *visit, void *context);
