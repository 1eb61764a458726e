"""Throughput against area over the sizes of one design."""
