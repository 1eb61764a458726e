"""Layered min-sum, for the codes and links that bit flipping cannot serve."""
