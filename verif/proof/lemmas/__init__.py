"""Lemmas: claims about a few clocks of a core, which hold whatever state it starts from."""
