import pytest

from fsiw_engine.timing.general import repair


@pytest.fixture
def unrepaired(monkeypatch):
    """A move as it is before the other steps make way."""
    monkeypatch.setattr(repair, "_ROUNDS", 0)
    monkeypatch.setattr(repair, "_HURRIED_ROUNDS", 0)
