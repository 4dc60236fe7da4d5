#!/usr/bin/env bash
# pvlib's own tests of solarposition, from its source distribution, with our module in its place.
set -euo pipefail
cd "$1"
version=$(python -c 'import pvlib; print(pvlib.__version__)')
pip download --no-deps --no-binary pvlib "pvlib==$version"
pip install ephem pytest-mock pytest-remotedata pytest-rerunfailures pytest-timeout
tar xf pvlib-*.tar.gz --wildcards --strip-components=1 '*/tests/*'
sed -i 's/^from pvlib import solarposition, spa$/from pvlib import spa\nfrom pyspa_wasm import solarposition/' \
    tests/test_solarposition.py
grep -q '^from pyspa_wasm' tests/test_solarposition.py

# Left out: the tests that call pvlib's private functions, and that of numba's reloading.
left_out=$(awk '/^def test/ { name = $2; sub(/\(.*/, "", name) }
    /solarposition\._|^def test_spa_python_numba/ { print name }' tests/test_solarposition.py | sort -u)
python -m pytest -q tests/test_solarposition.py $(printf -- '--deselect tests/test_solarposition.py::%s ' $left_out)
