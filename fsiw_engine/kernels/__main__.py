"""`python -m fsiw_engine.kernels` compiles every kernel that is not in the cache yet."""

from fsiw_engine.warmup import all_overloads

missing = [(kernel, signature) for kernel, signature in all_overloads() if not kernel._cache.holds(signature)]
for count, (kernel, signature) in enumerate(missing, 1):
    print(f"Compiling kernel {count} of {len(missing)}: {kernel.__name__}", flush=True)
    kernel.compile(signature)
