"""What the columns of a table mean, and the numbers in them."""
