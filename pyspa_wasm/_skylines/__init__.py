"""What stands behind the class Skyline: its points, its joins and its files."""
