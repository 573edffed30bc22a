"""A kernel's machine code, and so its last bit, does not depend on what else its process has compiled."""

import re
import subprocess
import sys

import numpy as np

from critplane_kernels.compiling import inline, kernel, lean
from critplane_kernels.history import measure


def test_a_helper_rounds_alike_whoever_calls_it_first():
    @lean
    def product_less_one(a, b):
        return a * b - 1

    @inline
    def fusing(a, b):
        return product_less_one(a, b)

    fusing.compile("(float64, float64)")

    @kernel
    def plain(a, b):
        return product_less_one(a, b)

    plain._cache.disable()
    assert plain(0.1, 10.0) == 0  # fused, it is 5.6e-17


SQUARES = """
import sys
import numba
from critplane_kernels import compiling

getattr(compiling, sys.argv[1])(lambda a: a**2).compile("(float64,)")
square_less = compiling.inline(lambda a, b: a**2 - b)
print(numba.njit(lambda a, b: square_less(a, b))(0.1, 0.1**2))
"""


def test_a_square_rounds_alike_whoever_took_one_first():
    one, other = (
        subprocess.check_output([sys.executable, "-c", SQUARES, first]) for first in ("inline", "lean")
    )
    assert one == other


def test_a_kernel_shares_no_helper_with_another():
    @kernel
    def sizes(one, other):
        return measure(one).total_shear, measure(other).total_shear

    sizes._cache.disable()  # code from the cache cannot be inspected
    assert sizes(np.eye(6)[3:4], 2 * np.eye(6)[3:4]) == (1, 2)
    (code,) = sizes.inspect_llvm().values()
    assert re.findall(r"define (\w+) [^\n]*7history7measure", code) == ["internal"]
