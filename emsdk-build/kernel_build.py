"""Build spa.wasm and relief.wasm with the emcc on PATH: Debian's package, or an activated emsdk.

python emsdk-build/kernel_build.py            write the modules
python emsdk-build/kernel_build.py --check    rebuild, and compare bytes with the committed ones
"""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Sequence
from pathlib import Path

import term_tables

ROOT = Path(__file__).resolve().parent.parent
MODULE, RELIEF_MODULE = (ROOT / "pyspa_wasm" / name for name in ("spa.wasm", "relief.wasm"))
EMSCRIPTEN_VERSION = "3.1.6"
SEAL_NAME = b"pyspa-wasm"

# No contraction and no fast-math: every operation rounds as written, on every engine.
C_FLAGS = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-ffp-contract=off", "-fno-math-errno"]
WASM_FLAGS = [
    "-O3",
    "-msimd128",
    "-mnontrapping-fptoint",
    "-mbulk-memory",
    "--no-entry",
    "-sSTANDALONE_WASM",
    "-sTOTAL_STACK=65536",
]
# Neither memory ever grows, and its pages cost nothing until they are used.
MEMORY_FLAGS = {MODULE: "-sINITIAL_MEMORY=26673152", RELIEF_MODULE: "-sINITIAL_MEMORY=167772160"}


def source_digest(root: Path = ROOT) -> bytes:
    """SHA-256 over everything that decides the module's bytes."""
    patterns = [
        "wasm/**/*.[ch]",
        "emsdk-build/terms/*.csv",
        "emsdk-build/term_tables.py",
        "emsdk-build/kernel_build.py",
    ]
    digest = hashlib.sha256()
    for pattern in patterns:
        for name in sorted(path.relative_to(root).as_posix() for path in root.glob(pattern)):
            digest.update(name.encode() + b"\0" + (root / name).read_bytes() + b"\0")
    return digest.digest()


def sealed(module: bytes) -> bytes:
    """Append a custom section: the sources' digest, then a CRC-32 of all that precedes it."""
    content = bytes([len(SEAL_NAME)]) + SEAL_NAME + source_digest()
    body = module + bytes([0, len(content) + 4]) + content
    return body + zlib.crc32(body).to_bytes(4, "little")


def sources_of(module: Path) -> list[str]:
    """The two share only headers."""
    paths = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("wasm/**/*.c"))
    return [path for path in paths if path.startswith("wasm/relief/") == (module == RELIEF_MODULE)]


def compile_kernel(
    compiler: str, flags: Sequence[str], output: Path, module: Path = MODULE
) -> None:
    """Compile a module's sources with any GCC-like compiler."""
    with tempfile.TemporaryDirectory() as generated:
        Path(generated, "terms.inc").write_text(term_tables.tables(), encoding="ascii")
        command = [compiler, *C_FLAGS, "-Iwasm", f"-I{generated}", *sources_of(module), *flags]
        subprocess.run([*command, "-o", str(output)], cwd=ROOT, check=True)


def build_module(module: Path) -> bytes:
    emcc = shutil.which("emcc")
    if emcc is None:
        sys.exit("emcc is not on PATH. Run `apt-get install emscripten`, or activate an emsdk.")
    version = subprocess.check_output([emcc, "-dumpversion"], text=True).strip()
    if version != EMSCRIPTEN_VERSION:
        print(
            f"Emscripten {version} is not the pinned {EMSCRIPTEN_VERSION}: the bytes will differ.",
            file=sys.stderr,
        )
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, module.name)
        compile_kernel(emcc, [*WASM_FLAGS, MEMORY_FLAGS[module]], output, module)
        return sealed(output.read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the modules with Emscripten.")
    parser.add_argument("--check", action="store_true", help="compare instead of writing")
    check = parser.parse_args().check
    for module in MEMORY_FLAGS:
        code = build_module(module)
        if not check:
            module.write_bytes(code)
        elif code != module.read_bytes():
            sys.exit(
                f"{module.name} differs from a fresh build. Run python emsdk-build/kernel_build.py"
            )
        outcome = "matches a fresh build" if check else "written"
        print(f"{module.name} {outcome}: {len(code):,} bytes")


if __name__ == "__main__":
    main()
