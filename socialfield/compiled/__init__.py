"""Support for the Numba kernels."""
