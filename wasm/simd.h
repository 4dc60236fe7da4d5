/* Two doubles at a time. Only operations that round alike on every engine are offered.
 * The portable branch serves native builds: the benchmark and the sanitizers. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define MISSING __builtin_nan("")

typedef double f64x2 __attribute__((vector_size(16)));
typedef int64_t i64x2 __attribute__((vector_size(16)));
typedef uint64_t u64x2 __attribute__((vector_size(16)));
typedef double UnalignedPair __attribute__((vector_size(16), aligned(8), may_alias));

INLINE f64x2 splat(double x) { return (f64x2){x, x}; }
INLINE f64x2 load(const void *from) { return *(const UnalignedPair *)from; }
INLINE void store(void *to, f64x2 x) { *(UnalignedPair *)to = x; }

/* A mask is the result of a comparison. */
INLINE f64x2 where(i64x2 mask, f64x2 x) { return (f64x2)(mask & (i64x2)x); }
INLINE f64x2 choose(i64x2 mask, f64x2 yes, f64x2 no) {
    return (f64x2)((mask & (i64x2)yes) | (~mask & (i64x2)no));
}

/* For whole numbers below 2^52, which fit in the fraction bits of 2^52 itself. */
INLINE f64x2 to_double(u64x2 x) { return (f64x2)(x | (u64x2)splat(0x1p52)) - 0x1p52; }

INLINE u64x2 sign_of(f64x2 x) { return (u64x2)x & (u64x2)splat(-0.0); }
INLINE f64x2 flip(f64x2 x, u64x2 sign) { return (f64x2)((u64x2)x ^ sign); }

/* at_least and at_most give the bound when x is NaN. */
#ifdef __wasm_simd128__
#include <wasm_simd128.h>
INLINE bool any(i64x2 mask) { return wasm_v128_any_true((v128_t)mask); }
INLINE f64x2 magnitude(f64x2 x) { return (f64x2)wasm_f64x2_abs((v128_t)x); }
INLINE f64x2 root(f64x2 x) { return (f64x2)wasm_f64x2_sqrt((v128_t)x); }
INLINE f64x2 round_down(f64x2 x) { return (f64x2)wasm_f64x2_floor((v128_t)x); }
INLINE f64x2 nearest(f64x2 x) { return (f64x2)wasm_f64x2_nearest((v128_t)x); }
INLINE f64x2 at_least(f64x2 x, double bound) {
    return (f64x2)wasm_f64x2_pmax((v128_t)splat(bound), (v128_t)x);
}
INLINE f64x2 at_most(f64x2 x, double bound) {
    return (f64x2)wasm_f64x2_pmin((v128_t)splat(bound), (v128_t)x);
}
#else
#define EACH_LANE(f, x) ((f64x2){f((x)[0]), f((x)[1])})
INLINE bool any(i64x2 mask) { return (mask[0] | mask[1]) != 0; }
INLINE f64x2 magnitude(f64x2 x) { return flip(x, sign_of(x)); }
INLINE f64x2 root(f64x2 x) { return EACH_LANE(__builtin_sqrt, x); }
INLINE f64x2 round_down(f64x2 x) { return EACH_LANE(__builtin_floor, x); }
INLINE f64x2 nearest(f64x2 x) { return EACH_LANE(__builtin_rint, x); }
INLINE f64x2 at_least(f64x2 x, double bound) { return choose(x > bound, x, splat(bound)); }
INLINE f64x2 at_most(f64x2 x, double bound) { return choose(x < bound, x, splat(bound)); }
#endif

INLINE f64x2 clamp(f64x2 x, double low, double high) { return at_most(at_least(x, low), high); }
INLINE f64x2 length(f64x2 x, f64x2 y) { return root(x * x + y * y); }
