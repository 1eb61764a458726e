"""Layered min-sum in the arithmetic of the layered core."""
