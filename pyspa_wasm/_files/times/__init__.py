"""The times of a table."""
