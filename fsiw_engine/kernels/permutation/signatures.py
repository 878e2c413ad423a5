"""The type under which kernels take an Instance."""

from fsiw_engine.jit.internals import typeof
from fsiw_engine.kernels.permutation.instance import Instance

INSTANCE = typeof(Instance.bare([[1]]))
