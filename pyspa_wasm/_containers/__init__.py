"""The unwrap and label steps, with a module for each library."""
