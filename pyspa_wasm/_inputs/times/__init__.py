"""Times and dates in every form, and the calendars that they are in."""
