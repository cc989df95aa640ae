"""Big-integer squaring and multiplication, from Classic to Schönhage-Strassen, NTT and FFT.

The four functions below and the `ssatest` command are the public interface. Every submodule is
internal and may change; `ssatest.reference` is there to be read.

>>> import ssatest
>>> ssatest.square(-12), ssatest.multiply(2**64, -3, algorithm="ssa")
(144, -55340232221128654848)
"""

from ssatest._library import multiply, multiply_into, square, square_into
from ssatest._version import VERSION

__version__ = VERSION
__all__ = ["multiply", "multiply_into", "square", "square_into"]
