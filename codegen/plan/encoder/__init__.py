"""The encoder: one small machine, and a program for each mode."""
