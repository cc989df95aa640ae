"""The size from which one routine should take over from another."""

from collections.abc import Mapping


def takeover(slower: Mapping[int, float], faster: Mapping[int, float]) -> int | None:
    """Return the size from which to use `faster` instead of `slower`, or None for never.

    Both arguments map sizes to seconds. The loss at a size is the fraction by which the routine in
    use is slower than the better of the two. As in GMP's tuner, the answer minimises the sum of the
    losses over all sizes. The answer need not be the first size at which the curves cross.
    """
    best: tuple[float, int | None] = (0, None)
    change = 0.0  # in the summed loss, if `faster` takes every size from here on
    for bits in sorted(slower.keys() & faster.keys(), reverse=True):
        x, y = slower[bits], faster[bits]
        change += (y - x) / min(x, y)
        if change < best[0]:
            best = (change, bits)
    return best[1]
