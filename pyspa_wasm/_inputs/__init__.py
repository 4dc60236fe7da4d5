"""Checks what callers pass, and converts it to what the kernel reads."""
