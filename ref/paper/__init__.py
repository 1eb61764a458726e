"""The experiments of the HARS paper, and its claims set beside their results."""
