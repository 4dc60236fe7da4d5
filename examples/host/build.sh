#!/bin/sh
# Builds sun.c in the given folder. It needs a WABT with SIMD, such as 1.0.39, on the PATH, and SIMDe's headers.
set -eu
here=$(cd "$(dirname "$0")" && pwd) out=$1
wabt=$(dirname "$(command -v wasm2c)")/..
mkdir -p "$out"
wasm2c --module-name kernel "$here/../../pyspa_wasm/spa.wasm" -o "$out/kernel.c"

# A fused multiply-add would change the last bits. Without mmap, the memory is one plain allocation.
flags="-O2 -ffp-contract=off -DWASM_RT_USE_MMAP=0 -isystem $wabt/include -isystem $out"
${CC:-cc} $flags -Wall -Wextra -Werror -I "$here/../../wasm" -c "$here/sun.c" -o "$out/sun.o"
${CC:-cc} $flags "$out/sun.o" "$out/kernel.c" "$wabt"/share/wabt/wasm2c/wasm-rt-*impl.c -lm -o "$out/sun"
