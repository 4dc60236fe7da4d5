"""Converts and labels the arrays of other libraries. The kernel computes."""
