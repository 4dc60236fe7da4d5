/* From a strip's sums to its outputs. */
#pragma once
#include "intervals/scene.h"
#include "intervals/sums.h"

/* Closes each row's last span, and writes the `outputs`. With `is_narrow`, reals are floats. */
void write_outputs(const Scene *scene, Sums *sums, uint32_t outputs, bool is_narrow);
