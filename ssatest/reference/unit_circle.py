"""Complex roots of unity, correctly rounded.

A math library does not promise to round cos and sin correctly, and the angle passed to them would
already be rounded. So the roots are computed to 60 decimal digits, and then rounded once.
"""

from decimal import Context, Decimal, localcontext
from functools import cache

PRECISE = Context(prec=60)
PI = Decimal("3.14159265358979323846264338327950288419716939937510582097494459")

Precise = tuple[Decimal, Decimal]  # the real and the imaginary part


def precise_root(power: int, order: int) -> Precise:
    """Return exp(2 pi i * power / order), computed with 60 decimal digits.

    The whole quarter turns in the angle are exact. A Taylor series handles the rest of the angle.

    >>> [float(part) for part in precise_root(1, 3)]
    [-0.5, 0.8660254037844386]
    """
    quarters, rest = divmod(4 * power, order)
    with localcontext(PRECISE):
        angle = PI * rest / (2 * order)
        x = y = Decimal(0)
        term_x, term_y = map(Decimal, ((1, 0), (0, 1), (-1, 0), (0, -1))[quarters % 4])
        for n in range(1, 60):
            x, y = x + term_x, y + term_y
            term_x, term_y = -term_y * angle / n, term_x * angle / n
    return x, y


@cache
def roots(order: int) -> tuple[complex, ...]:
    """Return the powers 0 to order/2 - 1 of exp(2 pi i / order). `order` must be a multiple of 4.

    >>> roots(8)[1:3]
    ((0.7071067811865476+0.7071067811865476j), 1j)
    """
    cos, sin = precise_root(1, order)
    x, y = Decimal(1), Decimal(0)
    quarter = []
    with localcontext(PRECISE):
        for _ in range(order // 4):
            quarter.append(complex(x, y))
            x, y = x * cos - y * sin, x * sin + y * cos
    return (*quarter, *(1j * root for root in quarter))
