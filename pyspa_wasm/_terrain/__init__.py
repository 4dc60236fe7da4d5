"""What stands behind the class Terrain: its model, its geometry and its horizons."""
