"""Finding HARS's parameters for a code."""
