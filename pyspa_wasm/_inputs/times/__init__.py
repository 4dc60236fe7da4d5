"""One time, date or zone. None of this needs NumPy."""
