/* From a strip's sums to its outputs. */
#pragma once
#include "intervals/strip_inputs.h"
#include "intervals/sums.h"

/* Closes each row's last span, and writes the `outputs`. With `is_float32`, reals are floats. */
void write_outputs(const StripInputs *inputs, Sums *sums, uint32_t outputs, bool is_float32);
