"""Bits of the status that a kernel gives each node."""

NOT_FINITE, UNSETTLED, ILL_DEFINED, MISSES_AMPLITUDE = 1, 2, 4, 8
