"""The fully parallel bit-flipping decoder."""
