"""A user's table as a whole: its format, and which of its lines are rows."""
