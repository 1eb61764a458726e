"""The FIFO that a core needs behind a link of constant rate."""
