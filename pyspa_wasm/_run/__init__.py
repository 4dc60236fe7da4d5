"""The run step: tiles and threads."""
