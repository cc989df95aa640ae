"""The demo of the transform: first as a table of factors, then as the equivalent butterflies."""

from collections.abc import Iterator
from dataclasses import dataclass

from ssatest.messages import Message
from ssatest.reference.ssa import Ring, digits
from ssatest.reference.ssa.transform import butterflies, gentleman_sande
from ssatest.results import events
from ssatest.results.events import Event, Tally, hexes

# The largest container that is shown in a table or drawn as butterflies.
LARGEST_K = 5
LARGEST_ELEMENT_BITS = 128
EXAMPLE = 1234


def round_of(elements: int, distance: int, ring: Ring) -> tuple[events.Butterfly, ...]:
    """Return the butterflies of the round that pairs elements `distance` apart."""
    return tuple(events.Butterfly(*pair) for pair in sorted(butterflies(elements, distance, ring)))


@dataclass(frozen=True)
class TransformDemo:
    k: int
    element_bits: int
    base: int

    @classmethod
    def checked(cls, k: int, element_bits: int | None, base: int) -> "TransformDemo":
        """Return a demo with these parameters. Raises ValueError if they do not go together."""
        if not 1 <= k <= LARGEST_K:
            raise ValueError(
                Message("k can be 1 to {most} here: the tables have 2^k columns", most=LARGEST_K)
            )
        half = 1 << k - 1
        element_bits = element_bits or max(8, half)
        if element_bits > LARGEST_ELEMENT_BITS:
            raise ValueError(
                Message(
                    "an element in the tables has at most {most} bits", most=LARGEST_ELEMENT_BITS
                )
            )
        if element_bits % half:
            raise ValueError(
                Message(
                    "with k = {k} the element size must be a multiple of {bits}", k=k, bits=half
                )
            )
        return cls(k, element_bits, base)

    def load(self, number: int | None = None) -> list[int]:
        """Return the digits of `number`, one per element. Raise ValueError if they do not fit.

        Without a number, return as many digits of EXAMPLE as fit.
        """
        size, modulus = 1 << self.k, Ring(self.element_bits).modulus
        if number is None:
            return [x % modulus for x in digits.split(EXAMPLE, self.base, size + 1)[:size]]
        if number >= self.base**size:
            raise ValueError(
                Message(
                    "only {count} digits in base {base} fit: raise --k", count=size, base=self.base
                )
            )
        if max(loaded := digits.split(number, self.base, size)) >= modulus:
            raise ValueError(
                Message(
                    "the digit {digit} is not below the modulus {modulus}: raise --element-bits",
                    digit=max(loaded),
                    modulus=modulus,
                )
            )
        return loaded

    def events(self, loaded: list[int]) -> Iterator[Event]:
        """Yield the events that show the transform, computed by table and by butterflies.

        `loaded` holds the input elements, as `load` returns them. The table holds the twiddle
        factor by which each input is multiplied for each output.
        """
        size, ring = len(loaded), Ring(self.element_bits)
        g = 2 * ring.n // size
        exponents = tuple(tuple(i * j for i in range(size)) for j in range(size))
        factors = [[pow(2, g * e, ring.modulus) for e in row] for row in exponents]
        terms = [[f * x for f, x in zip(row, loaded, strict=True)] for row in factors]
        outputs = [sum(row) % ring.modulus for row in terms]

        x, containers = loaded.copy(), [hexes(loaded)]
        gentleman_sande(x, ring, lambda _: containers.append(hexes(x)))
        rounds = tuple(round_of(size, size >> number, ring) for number in range(1, self.k + 1))
        order = tuple(int(f"{i:0{self.k}b}"[::-1], 2) for i in range(size))

        yield events.MethodShown("transform")
        yield events.ParametersShown(
            {"k": self.k, "elements": size, "element_bits": ring.n, "root": g}
        )
        yield events.Transform(
            f"{1 << g:x}",
            f"{ring.modulus:x}",
            exponents,
            tuple(map(hexes, factors)),
            rounds,
            tuple(containers),
            order,
            hexes(outputs),
        )
        tallies = Tally("table", sum(map(len, terms))), Tally("butterflies", sum(map(len, rounds)))
        yield events.Counted("factors", tallies)
        yield events.Agreement("FFT", x == [outputs[j] for j in order], against="table")
