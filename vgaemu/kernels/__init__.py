"""What compiled code stands on: numba's settings, SIMD vectors and a thread pool."""
