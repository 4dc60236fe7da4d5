"""The intervals of sunlight(): by their lengths, or by their two ends."""
