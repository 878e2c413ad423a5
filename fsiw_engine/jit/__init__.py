"""All that knows numba: the kernel decorators, vector lanes, the cache, instruction levels and warm-up."""
