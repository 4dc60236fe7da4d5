"""Reads and writes the files of users."""
