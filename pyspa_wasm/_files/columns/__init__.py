"""The cells of a table's columns: a sample to guess from, and the numbers in them."""
