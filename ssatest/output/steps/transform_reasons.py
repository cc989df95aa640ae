"""The steps of the SSA page that say why the transform works, and why it can be undone.

A is the polynomial whose coefficients are the first operand's digits. L and H are the polynomials
made of the lower half and the upper half of those coefficients.
"""

from collections.abc import Iterator, Sequence

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.steps.figures import DemoStep, Equation, Equations, grid, marked
from ssatest.output.steps.ssa_reasons import MOST_TERMS, Reasons, polynomial


def halving(ssa: Reasons, coefficients: Sequence[int], chapter: str) -> Iterator[DemoStep]:
    """Yield the steps that derive the first round of butterflies from A's coefficients."""
    low, high = coefficients[: ssa.size // 2], coefficients[ssa.size // 2 :]
    yield _even_and_odd_points(ssa, low, high, chapter)
    yield _twiddle_factors(ssa, low, high, chapter)


def _even_and_odd_points(
    ssa: Reasons, low: Sequence[int], high: Sequence[int], chapter: str
) -> DemoStep:
    """Return the step that splits the polynomial A into its lower half L and its upper half H."""
    half = len(low)
    rows = [
        (f"w^{j}", "-1" if j % 2 else "1", "L(x) - H(x)" if j % 2 else "L(x) + H(x)")
        for j in range(min(ssa.size, 4))
    ]
    text = [
        template(
            "Turning the coefficients into the values at all {size} points is called the "
            "transform. It is fast because it keeps cutting the problem in half."
        ),
        template(
            "Cut A into two shorter polynomials. L gets the lower half of the coefficients, and H "
            "the upper half. Then A(x) = L(x) + x^{half} · H(x)."
        ),
        template(
            "Since w^{half} ≡ -1, the factor x^{half} is always 1 or -1 at our points. It is 1 at "
            "the even points, which are w^0, w^2 and so on. It is -1 at the odd points. So we can "
            "evaluate L + H at the even points, and L - H at the odd points."
        ),
    ]
    if not any(high):
        text.append(template("In this example H is 0, because the number is short."))
    return ssa.step(
        chapter,
        template("The transform cuts the problem in half"),
        text,
        Equations([Equation("L(x)", "", polynomial(low)), Equation("H(x)", "", polynomial(high))]),
        grid(("x", f"x^{half}", "A(x)"), rows, (), marked(range(len(rows)), [2])),
    )


def _twiddle_factors(
    ssa: Reasons, low: Sequence[int], high: Sequence[int], chapter: str
) -> DemoStep:
    """Return the step that introduces twiddle factors, and applies them to L - H."""
    rows = [
        (f"x^{i}", str(p - q), f"w^{i} = 2^{ssa.g * i}", str((p - q << ssa.g * i) % ssa.modulus))
        for i, (p, q) in enumerate(zip(low, high, strict=True))
    ]
    return ssa.step(
        chapter,
        template("Twiddle factors make both halves alike"),
        [
            template(
                "We need L + H only at the even points, so we can cut it in half just as we cut "
                "A. That cut does not work at the odd points, where we need L - H. So we first "
                "turn L - H into a polynomial for the even points. This is possible because each "
                "odd point is w times an even point."
            ),
            template(
                "Define M(x) = L(w·x) - H(w·x). Then M at an even point equals L - H at the next "
                "odd point. For example, M(w^0) = L(w^1) - H(w^1). Replacing x by w·x turns each "
                "x^i into w^i · x^i. So take the coefficients of L - H, and multiply coefficient "
                "i by w^i. That w^i is called a twiddle factor."
            ),
            template(
                "Now two polynomials remain, L + H and M. Each is half as long as A, and needs "
                "half as many points. That is the same problem at half the size, so we can halve "
                "again. Each halving is called a round. The first round puts L + H in the first "
                "half of the container, and M in the second half."
            ),
        ],
        grid(
            (Message("power"), "L - H", Message("twiddle factor"), "M"),
            rows,
            (),
            marked(range(len(rows)), [3]),
        ),
    )


def way_back(ssa: Reasons, coefficients: Sequence[int], chapter: str) -> DemoStep:
    """Explain how a transform is undone, using a butterfly from A's first round."""
    half = ssa.size // 2
    first = min(1, half - 1)
    p, q, shift = coefficients[first], coefficients[first + half], first * ssa.g
    total, twiddled = (p + q) % ssa.modulus, (p - q << shift) % ssa.modulus
    difference, back = (p - q) % ssa.modulus, (2 * ssa.n - shift) % (2 * ssa.n)
    rows = [
        Equation("s", f"{p} + {q}", str(total)),
        Equation("d", f"({p} - {q}) × 2^{shift}", str(twiddled)),
        Equation("d / t", f"{twiddled} × 2^{back}", str(difference)),
        Equation("s + d / t", f"{total} + {difference}", f"2 × {p}"),
        Equation("s - d / t", f"{total} - {difference}", f"2 × {q}"),
    ]
    return ssa.step(
        chapter,
        template("Why there is a way back"),
        [
            template(
                "We now have the values of C, and we want its coefficients. The transform turns "
                "coefficients into values, so we undo it, one butterfly at a time."
            ),
            template(
                "A butterfly turns p and q into s = p + q and d = (p - q) × t, where t is its "
                "twiddle factor. To undo that, first divide d by t, which gives p - q. Then take "
                "a sum and a difference again: (p + q) + (p - q) = 2p, and (p + q) - (p - q) = "
                "2q. So undoing a round gives the old numbers back, but doubled. We will correct "
                "that at the end."
            ),
            template(
                "Dividing by t is only a shift too. Since 2^{twice_n} ≡ 1, dividing by 2^{shift} "
                "is the same as multiplying by 2^{back}. The lines below make and then undo a "
                "butterfly with p = {p}, q = {q} and t = 2^{shift}."
            ),
        ],
        Equations(rows, "≡"),
        p=p,
        q=q,
        shift=shift,
        back=back,
    )


def reversal(ssa: Reasons, chapter: str) -> DemoStep:
    """Explain why the coefficients come out in reverse order."""
    rows = [
        (f"w^{i}", f"w^{-i % ssa.size}", f"x^{i}", str(-i % ssa.size))
        for i in range(min(ssa.size, MOST_TERMS))
    ]
    head = (
        Message("dividing by"),
        Message("is multiplying by"),
        Message("power"),
        Message("element"),
    )
    return ssa.step(
        chapter,
        template("A shortcut that reverses the order"),
        [
            template(
                "The next steps take a shortcut. They multiply by each twiddle factor instead of "
                "dividing by it, so that a program can use the same factors in both directions. "
                "All the coefficients still come out right, but they land in other elements."
            ),
            template(
                "Since w^{size} ≡ 1, dividing by w^1 is the same as multiplying by w^{last}, as "
                "the table shows. So the shortcut uses w^1 wherever the true way back uses "
                "w^{last}, and the other way round. The element that should get the coefficient "
                "of x^1 therefore gets that of x^{last}, and so on."
            ),
        ],
        grid(head, rows, (), marked(range(len(rows)), [1, 3])),
    )
