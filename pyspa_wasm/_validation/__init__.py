"""Checks against outside references, for validate.py."""
