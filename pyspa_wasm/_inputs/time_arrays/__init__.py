"""Arrays of times and zones, by the rules of `times`."""
