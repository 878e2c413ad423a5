"""The one error that users are meant to read."""


class InputError(ValueError):
    """A file, a plan or an option can't be used. The message names the place and the cause."""
