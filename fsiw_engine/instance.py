"""The name under which methods written for the first release import `Instance`."""

from fsiw_engine.kernels.permutation.instance import Instance

__all__ = ["Instance"]
