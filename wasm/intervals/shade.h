/* What a row's skyline hides within one leg, told a piece at a time and in order. */
#pragma once
#include "intervals/strip_inputs.h"
#include "skylines/halving.h"

typedef struct {
    Outline outline;
    Air air;
    const Passes *passes; /* with times in pieces from the interval's start; null if not traced */
    uint32_t next;        /* the first of them that lies after the present piece's start */
} LegShade;

void find_shade(const StripInputs *inputs, uint32_t row, uint32_t leg, LegShade *shade);

typedef enum { HIDDEN, SEEN, IN_PART } Visibility;

/* Moves on to a piece. IN_PART also stands for a piece that is still to be searched. */
INLINE Visibility visibility_in(LegShade *shade, uint32_t piece) {
    const Passes *passes = shade->passes;
    if (!passes) return IN_PART;
    while (shade->next < passes->count && passes->list[shade->next].time <= piece) shade->next++;
    if (shade->next < passes->count && passes->list[shade->next].time < piece + 1) return IN_PART;
    return passes->starts_seen != shade->next % 2 ? SEEN : HIDDEN;
}

/* The piece of a traced leg in which the sun next passes the skyline, or else `end`. */
INLINE uint32_t piece_of_next_pass(const LegShade *shade, uint32_t end) {
    const Passes *passes = shade->passes;
    return shade->next < passes->count ? (uint32_t)least(passes->list[shade->next].time, end) : end;
}

/* As visit_unshaded, for the present piece of a leg that is traced. */
INLINE void visit_traced(const LegShade *shade, uint32_t piece, Visit *visit, void *context) {
    const Passes *passes = shade->passes;
    double from = -1;
    for (uint32_t n = shade->next; from < 1; n++) {
        double to = n < passes->count ? least(2 * (passes->list[n].time - piece) - 1, 1) : 1;
        if (passes->starts_seen != n % 2 && from < to) visit(context, from, to);
        from = to;
    }
}
