"""A disk that takes only so many bytes of any file."""

from contextlib import contextmanager

import pytest


@contextmanager
def files_limited_to(size):
    resource = pytest.importorskip("resource", reason="Windows can't limit the size of a file")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
