"""Users' own frames: reading, checking and writing them, a batch at a time."""
