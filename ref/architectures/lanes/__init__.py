"""The paper's decoder, and the variants that the paper compares it with."""
