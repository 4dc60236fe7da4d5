#!/usr/bin/env bash
# pvlib's own tests of solarposition, from its source distribution, with our module in its place.
set -euo pipefail
cd "$1"
version=$(python -c 'import pvlib; print(pvlib.__version__)')
pip download --no-deps --no-binary pvlib "pvlib==$version"
pip install ephem numba pytest-mock pytest-remotedata pytest-rerunfailures pytest-timeout
tar xf pvlib-*.tar.gz --wildcards --strip-components=1 '*/tests/*'
sed -i 's/^from pvlib import solarposition, spa$/from pvlib import spa\nfrom pyspa_wasm import solarposition/' \
    tests/test_solarposition.py
grep -q '^from pyspa_wasm' tests/test_solarposition.py

# Left out: the tests of pvlib's private functions, of numba's reloading, and of NREL's spa.c,
# which pvlib may not ship either.
left_out=$(awk '/^@requires_spa_c/ { needs_c = 1 }
    /^def test/ { name = $2; sub(/\(.*/, "", name); if (needs_c) print name; needs_c = 0 }
    /solarposition\._|^def test_spa_python_numba/ { print name }' tests/test_solarposition.py | sort -u)
python -m pytest -q -rs tests/test_solarposition.py -k 'not nrel_c' \
    $(printf -- '--deselect tests/test_solarposition.py::%s ' $left_out) | tee summary
if tail -n 1 summary | grep -q skipped; then
    echo "A skipped test is a failure." >&2
    exit 1
fi
