"""The errors that a user can mend."""


class InputError(ValueError):
    """A file that cannot be read. The message names the cause and the remedy."""
