"""The errors that users are meant to read."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, a plan or an option can't be used. The message names the place and the cause."""


class LimitError(InputError):
    """There is more of something than docs/limits.md allows. Nothing else need be wrong."""


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Puts the name of an option or a field in front of any InputError, which stays of its kind."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise
