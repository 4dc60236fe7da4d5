"""The calculator page, and a server for static files."""
