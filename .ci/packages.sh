#!/usr/bin/env bash
# Builds the wheel, the npm tarball and the manual, in the given folder.
set -euo pipefail
mkdir -p "$1"
pip install -e ".[docs]" build
python -m build --outdir "$1" --quiet
npm pack --silent --pack-destination "$1"
sphinx-build --quiet --fail-on-warning --doctree-dir "$1/doctrees" docs "$1/manual"
