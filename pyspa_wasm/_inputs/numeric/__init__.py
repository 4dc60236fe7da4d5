"""Coordinates and numeric options, with their units."""
