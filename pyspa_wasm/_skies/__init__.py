"""What stands behind the class CumulativeSky: its weather, its tables and their sums."""
