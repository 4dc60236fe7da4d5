"""Zones, and wall-clock times within them."""
