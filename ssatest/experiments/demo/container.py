"""Choosing a container that a reader can follow: few elements, filled with decimal digits."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ssatest.experiments.demo.convolution import LARGEST_K, Convolution, ConvolutionDemo
from ssatest.reference.pieces import ceil_div

# For each k, the most decimal digits in an element before the next k is tried.
SMALL = {3: 1, 4: 4}
ANY_SIZE = {**SMALL, 5: 8, 6: 16, 7: 32}


def _candidates(
    convolution: Convolution,
    sizes: dict[int, int],
    k: int | None,
    element_bits: int | None,
    base: int | None,
    steps: bool,
) -> Iterator[ConvolutionDemo]:
    """Yield a demo for each container to try, smallest first.

    `sizes` maps each k to the most decimal digits that an element may hold.
    """
    for size, widest in (sizes if k is None else {k: max(sizes.values())}).items():
        if element_bits or not 1 <= size <= LARGEST_K:
            yield ConvolutionDemo(convolution, size, element_bits or 64, base, steps)
            continue
        for radix in [base] if base else [10**width for width in range(1, widest + 1)]:
            needed, multiple = size + (radix * radix - 1).bit_length(), max(8, 1 << size)
            yield ConvolutionDemo(
                convolution, size, ceil_div(needed, multiple) * multiple, radix, steps
            )


def smallest(
    convolution: Convolution,
    operands: Sequence[int],
    sizes: dict[int, int],
    k: int | None = None,
    element_bits: int | None = None,
    base: int | None = None,
    steps: bool = True,
) -> ConvolutionDemo | None:
    """Return a demo with the smallest container that holds the operands, or None if none does.

    Any of `k`, `element_bits` and `base` that is given stays fixed. The keys of `sizes` are the
    values of k to try. Each key maps to the most decimal digits that an element may hold.

    >>> smallest("acyclic", [1234, 5678], SMALL).layout
    Layout(k=3, element_bits=16, base=10)
    >>> smallest("acyclic", [10**19, 10**19], SMALL).layout
    Layout(k=4, element_bits=32, base=1000)
    """
    for demo in _candidates(convolution, sizes, k, element_bits, base, steps):
        with suppress(ValueError):
            demo.check_fits(*operands)
            return demo
    return None
