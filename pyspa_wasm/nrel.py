"""NREL's own code as a second engine, for those who have installed it. See docs/validation.md."""

from pyspa_wasm._calls.nrel_engine import NrelEngine

__all__ = ["NrelEngine"]
