/* When the sun stands above a skyline, within one piece of time. This serves any air and any
 * observer. tracing.h is faster where it is safe. */
#pragma once
#include "positions/piece.h"
#include "skylines/outline.h"

/* Calls `visit` for stretches of u in which the sun is seen, in order. They may adjoin. */
typedef void Visit(void *context, double from, double to);
void visit_unshaded(const Outline *outline, const Path *path, Air air, Visit *visit, void *context);
