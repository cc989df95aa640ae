"""The operands on which routines are timed. The same seed gives the same operands.

There are three forms: "minimum" has only its top bit set, "maximum" is all ones, and "random".
"""

import random
from dataclasses import dataclass, replace

from ssatest.engine.lengths import LIMB_BYTES, Lengths
from ssatest.harness.worker.buffers import CHUNK, fill
from ssatest.results.modular import Modular

FORMS = ("minimum", "maximum", "random")


@dataclass(frozen=True)
class TimedOperands:
    lengths: Lengths
    form: str
    seed: int
    number: int = 0  # which variant of the operands this is; 0 is the original

    def variant(self, number: int) -> "TimedOperands":
        """Return different operands of the same kind.

        Random operands are drawn again. Minimum and maximum operands get a random lowest limb.
        """
        return replace(self, number=number)

    def write(self, which: int, limbs: memoryview) -> None:
        """Write one operand into `limbs`: a if `which` is 0, or b if `which` is 1.

        The operand's top bit is set, so the operand has exactly the requested number of bits.
        """
        bits = self.lengths.shorter_bits if which else self.lengths.a_bits
        variant = f" {self.number}" if self.number else ""
        generator = random.Random(f"{self.seed} {bits} {which}{variant}")
        if self.form == "random":
            for start in range(0, len(limbs), CHUNK):
                limbs[start : start + CHUNK] = generator.randbytes(min(CHUNK, len(limbs) - start))
        else:
            fill(limbs, 0xFF if self.form == "maximum" else 0)
            if variant:
                limbs[:LIMB_BYTES] = generator.randbytes(LIMB_BYTES)
        byte, bit = divmod(bits - 1, 8)
        limbs[byte] = limbs[byte] % (1 << bit) | 1 << bit
        fill(limbs[byte + 1 :], 0)

    def reduce(self, limbs: memoryview, modular: Modular) -> None:
        """Reduce an operand modulo m, in place. As an exception, "maximum" becomes m - 1."""
        value, excess = int.from_bytes(limbs, "little"), (1 << modular.bits) - modular.modulus
        value -= excess if self.form == "maximum" else 0
        limbs[:] = (value % modular.modulus).to_bytes(len(limbs), "little")
