"""The name under which methods written for the first release find `rank`."""

from fsiw_engine.timing.permutation.position_times import rank

__all__ = ["rank"]
