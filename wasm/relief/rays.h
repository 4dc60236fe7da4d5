/* A ray across the map, which the 4 x 4 cells of a squad follow side by side. */
#pragma once
#include "relief/relief.h"

/* A step leads to the next row or to the next column, whichever comes sooner. */
enum { STEP_BITS = 24 };

typedef struct {
    int32_t row_step, column_step; /* in 2^-STEP_BITS of a cell; one of them is a whole cell */
    int32_t top, left;   /* where the squad's first cell lies in the sheet, with its rim */
    int32_t first, last; /* the steps that meet the sheet within reach */
    float step_m;
} Ray;

typedef float SquadValues[SQUAD_SIDE * SQUAD_SIDE];

/* Raises each cell's `rises`, in metres for each step, to the steepest ground along its ray. A cell
 * whose eye is NaN is left as it is. `hint` is a step that is tried first, and becomes one that was
 * steep. It changes only the speed. */
void follow_ray(const Ray *ray, const SquadValues eyes, SquadValues rises, int32_t *hint);
