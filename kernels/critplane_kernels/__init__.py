"""Numba kernels of critplane: arrays in, arrays out. Private to critplane."""
