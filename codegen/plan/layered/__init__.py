"""The plan of the layered core."""
