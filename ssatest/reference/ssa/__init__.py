"""The Schönhage-Strassen algorithm, with Kortekaas's terms.

A number is loaded into a *container* of D = 2^k *elements*. Each element is an integer modulo
2^n + 1. The number of bits loaded into each element is the *content*. A transform turns the
convolution of two containers into D separate products, the *dyadic stage*. Modulo 2^n + 1 the roots
of unity that we need are powers of two, so the transform itself takes only additions and shifts.

Start with `one_page`, which is the whole algorithm in one file. The other modules add the three
convolutions, digits in any base, squaring and the choice of k. Read them in this order:

    ring              arithmetic modulo 2^n + 1
    transform         Gentleman-Sande and Cooley-Tukey
    layout, digits    the shape of a container, in any base
    stages            load, weight, dyadic stage, divide, carry
    convolution       acyclic, cyclic and negacyclic; `watching` follows them step by step
    sizing            k, n and content for operands of a given size
    driver            products, and recursion in the dyadic stage
    mersenne_fermat   a full product from two residues
"""

from ssatest.reference.ssa.convolution import Outcome, acyclic, cyclic, negacyclic
from ssatest.reference.ssa.driver import (
    cyclic_product,
    multiply,
    negacyclic_product,
    recursive_dyadic,
    square,
)
from ssatest.reference.ssa.layout import Layout
from ssatest.reference.ssa.ring import Ring
from ssatest.reference.ssa.sizing import Parameters, default_k, parameters, possible_k
from ssatest.reference.ssa.stages import Dyadic, classic_dyadic, dyadic_by
from ssatest.reference.ssa.watching import Stage, Step, Watch

__all__ = [
    "Dyadic",
    "Layout",
    "Outcome",
    "Parameters",
    "Ring",
    "Stage",
    "Step",
    "Watch",
    "acyclic",
    "classic_dyadic",
    "cyclic",
    "cyclic_product",
    "default_k",
    "dyadic_by",
    "multiply",
    "negacyclic",
    "negacyclic_product",
    "parameters",
    "possible_k",
    "recursive_dyadic",
    "square",
]
