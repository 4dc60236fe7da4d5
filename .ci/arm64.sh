#!/usr/bin/env bash
# validate.py parity on ARM64: Debian's arm64 Python and the aarch64 wheels, under qemu-user.
# Node stays this machine's, so the bits are compared across processors.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd) root=$1
mkdir -p "$root"/{lists/partial,debs/archives/partial}
touch "$root/status"

# An apt of its own, so that this machine's stays as it is.
apt=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=root
    -o "Dir::State::lists=$root/lists" -o "Dir::State::status=$root/status" -o "Dir::Cache=$root/debs")
apt-get "${apt[@]}" update
apt-get "${apt[@]}" install -y --download-only --no-install-recommends python3 libstdc++6 >/dev/null
for deb in "$root"/debs/archives/*.deb; do dpkg-deb -x "$deb" "$root"; done
[ -e "$root/lib" ] || ln -s usr/lib "$root/lib"

python=(qemu-aarch64 -L "$root" "$root/usr/bin/python3" -B)
pip install --target "$root/wheels" --only-binary :all: \
    --python-version "$("${python[@]}" -c 'import platform; print(platform.python_version())')" \
    --platform manylinux2014_aarch64 --platform manylinux_2_28_aarch64 wasmtime numpy click
export PYTHONPATH=$root/wheels XDG_CACHE_HOME=$root/cache
"${python[@]}" -c 'import platform; assert platform.machine() == "aarch64"'
"${python[@]}" "$project/validate.py" parity --count 20000
