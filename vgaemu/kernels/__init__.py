"""What compiled code stands on: the decorators, the compiler and its cache, SIMD and threads."""
