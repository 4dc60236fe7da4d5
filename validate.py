#!/usr/bin/env python3
"""Check pyspa-wasm against published values, and time it. See --help."""

from pyspa_wasm._cli.validate import validate

if __name__ == "__main__":
    validate()
