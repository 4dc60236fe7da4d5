/* 128 bits of numbers at a time: two doubles, or four floats in a file that defines
 * SINGLE_PRECISION first. Only operations that round alike on every engine are offered.
 * The portable branches serve native builds: the benchmark and the sanitizers. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#ifdef __wasm_simd128__
#include <wasm_simd128.h>
#endif

#define INLINE static inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))
/* Compiled for size. Webpack warns of a module of over 250,000 bytes. */
#define SELDOM __attribute__((cold, noinline))
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define MISSING __builtin_nan("")

typedef double f64x2 __attribute__((vector_size(16)));
typedef int64_t i64x2 __attribute__((vector_size(16)));
typedef uint64_t u64x2 __attribute__((vector_size(16)));
typedef float f32x4 __attribute__((vector_size(16)));
typedef int32_t i32x4 __attribute__((vector_size(16)));
typedef uint32_t u32x4 __attribute__((vector_size(16)));
typedef double Unaligned __attribute__((vector_size(16), aligned(4), may_alias));

/* A Mask is the result of a comparison. */
#ifdef SINGLE_PRECISION
typedef float Real;
typedef f32x4 Reals;
typedef i32x4 Mask;
typedef u32x4 Bits;
#define LANES 4
#define LANEWISE(operation) wasm_f32x4_##operation
#define LANE_BITS wasm_i32x4_bitmask
INLINE Reals splat(double x) { return (Reals){(Real)x, (Real)x, (Real)x, (Real)x}; }
#else
typedef double Real;
typedef f64x2 Reals;
typedef i64x2 Mask;
typedef u64x2 Bits;
#define LANES 2
#define LANEWISE(operation) wasm_f64x2_##operation
#define LANE_BITS wasm_i64x2_bitmask
INLINE Reals splat(double x) { return (Reals){x, x}; }
#endif

INLINE f64x2 load_doubles(const void *from) { return *(const Unaligned *)from; }
INLINE Reals load(const void *from) { return (Reals)load_doubles(from); }
INLINE void store(void *to, Reals x) { *(Unaligned *)to = (f64x2)x; }

INLINE Reals where(Mask mask, Reals x) { return (Reals)(mask & (Mask)x); }
INLINE Reals choose(Mask mask, Reals yes, Reals no) {
    return (Reals)((mask & (Mask)yes) | (~mask & (Mask)no));
}

INLINE Bits sign_of(Reals x) { return (Bits)x & (Bits)splat(-0.0); }
INLINE Reals flip(Reals x, Bits sign) { return (Reals)((Bits)x ^ sign); }

/* larger and smaller give their second argument when either is NaN. */
#ifdef __wasm_simd128__
INLINE bool any(Mask mask) { return wasm_v128_any_true((v128_t)mask); }
INLINE uint32_t lane_bits(Mask mask) { return LANE_BITS((v128_t)mask); }
INLINE Reals magnitude(Reals x) { return (Reals)LANEWISE(abs)((v128_t)x); }
INLINE Reals root(Reals x) { return (Reals)LANEWISE(sqrt)((v128_t)x); }
INLINE Reals round_down(Reals x) { return (Reals)LANEWISE(floor)((v128_t)x); }
INLINE Reals nearest(Reals x) { return (Reals)LANEWISE(nearest)((v128_t)x); }
INLINE Reals larger(Reals x, Reals y) { return (Reals)LANEWISE(pmax)((v128_t)y, (v128_t)x); }
INLINE Reals smaller(Reals x, Reals y) { return (Reals)LANEWISE(pmin)((v128_t)y, (v128_t)x); }
INLINE f32x4 to_floats(f64x2 low, f64x2 high) {
    return (f32x4)wasm_i64x2_shuffle(wasm_f32x4_demote_f64x2_zero((v128_t)low),
                                     wasm_f32x4_demote_f64x2_zero((v128_t)high), 0, 2);
}
#else
INLINE Reals each_lane(double function(double), Reals x) {
    for (int lane = 0; lane < LANES; lane++) x[lane] = (Real)function(x[lane]);
    return x;
}
double sqrt(double), floor(double), rint(double);
INLINE bool any(Mask mask) { return (((i64x2)mask)[0] | ((i64x2)mask)[1]) != 0; }
INLINE uint32_t lane_bits(Mask mask) {
    uint32_t bits = 0;
    for (int lane = 0; lane < LANES; lane++) bits |= (uint32_t)(mask[lane] != 0) << lane;
    return bits;
}
INLINE Reals magnitude(Reals x) { return flip(x, sign_of(x)); }
INLINE Reals root(Reals x) { return each_lane(sqrt, x); }
INLINE Reals round_down(Reals x) { return each_lane(floor, x); }
INLINE Reals nearest(Reals x) { return each_lane(rint, x); }
INLINE Reals larger(Reals x, Reals y) { return choose(x > y, x, y); }
INLINE Reals smaller(Reals x, Reals y) { return choose(x < y, x, y); }
INLINE f32x4 to_floats(f64x2 low, f64x2 high) {
    return (f32x4){(float)low[0], (float)low[1], (float)high[0], (float)high[1]};
}
#endif

INLINE Reals at_least(Reals x, double bound) { return larger(x, splat(bound)); }
INLINE Reals at_most(Reals x, double bound) { return smaller(x, splat(bound)); }
INLINE Reals clamp(Reals x, double low, double high) { return at_most(at_least(x, low), high); }
INLINE Reals length(Reals x, Reals y) { return root(x * x + y * y); }

INLINE double size(double x) { return __builtin_fabs(x); }
INLINE double least(double x, double y) { return x < y ? x : y; }
INLINE double most(double x, double y) { return x > y ? x : y; }

/* LANES doubles from memory, rounded to this file's precision. */
INLINE Reals load_rounded(const double *from) {
    return LANES == 2 ? load(from) : (Reals)to_floats(load_doubles(from), load_doubles(from + 2));
}
