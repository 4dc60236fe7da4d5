"""Loads and runs WebAssembly. No other part of the package imports wasmtime."""
