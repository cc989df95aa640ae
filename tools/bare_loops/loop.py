"""Time squarings in the same way as loop.c, for the peers `flint` and `decimal`."""

import decimal
import importlib
import sys
import timeit

from ssatest.routines.peers.in_python import to_decimal

name, value = sys.argv[1], int(input(), 16)
decimal.setcontext(decimal.Context(decimal.MAX_PREC, Emax=decimal.MAX_EMAX))
x = to_decimal(value) if name == "decimal" else importlib.import_module(name).fmpz(value)
timer = timeit.Timer("x * x", "x = number", globals={"number": x})
for line in sys.stdin:
    print(1e9 * timer.timeit(int(line)), flush=True)
