"""Every algorithm in plain Python, to be read next to the papers.

    primitive     the product of small integers, by Python's own `*`
    pieces        cutting a number up and putting it together again
    classic       the schoolbook method
    karatsuba     three half-size products in place of four
    toom3, toom4  five products of a third of the size, or seven of a quarter
    toom          2k - 1 products of a k-th of the size, on any points
    ssa           Schönhage-Strassen: a transform modulo 2^n + 1
    ntt           a transform modulo small primes
    fft           a transform over the complex numbers, with a proven bound on its rounding
    unit_circle   the roots of unity for `fft`
    slicing       a long operand times a short one
    by_squaring   a product from two squares

Operands are non-negative and of any two lengths. An algorithm always does its top level itself,
however small the operands. Karatsuba, Toom and SSA pass their sub-products to a callback. Without
a callback they call themselves, until the operands are small enough for Classic.

The papers are Kortekaas's on SSA and SSAtest.exe, and Zuras's "More on Squaring and Multiplying
Large Integers".
"""
