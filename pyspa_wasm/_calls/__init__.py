"""The scalar, array and event calls."""
