"""What the names of columns say. No module outside this folder looks into a name."""
