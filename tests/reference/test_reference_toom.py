from operator import mul

import pytest

from ssatest.reference import toom
from ssatest.reference.toom import INFINITY, METHODS, Method, Point


def matrix(text):
    return tuple(tuple(map(int, row.split())) for row in text.split(";"))


def k_way(family, k):
    return Method(k, k, toom.FAMILIES[family](k))


# (family, k): Q, the diagonal of D, and R, as Zuras prints them.
PRINTED = {
    ("cook", 3): (
        "16 4 1; 9 3 1; 4 2 1; 1 1 1; 0 0 1",
        (24, 12, 24, 12, 1),
        "1 -4 6 -4 1; -3 14 -24 18 -5; 11 -56 114 -104 35; -3 16 -36 48 -25; 0 0 0 0 1",
    ),
    ("knuth", 3): (
        "4 2 1; 1 1 1; 0 0 1; 1 -1 1; 4 -2 1",
        (24, 12, 24, 12, 1),
        "1 -4 6 -4 1; 1 -2 0 2 -1; -1 16 -30 16 -1; -1 8 0 -8 1; 0 0 1 0 0",
    ),
    ("zuras", 3): (
        "1 0 0; 4 2 1; 1 1 1; 1 2 4; 0 0 1",
        (1, 6, 2, 6, 1),
        "1 0 0 0 0; -21 2 -12 1 -6; 7 -1 10 -1 7; -6 1 -12 2 -21; 0 0 0 0 1",
    ),
    ("cook", 4): (
        "216 36 6 1; 125 25 5 1; 64 16 4 1; 27 9 3 1; 8 4 2 1; 1 1 1 1; 0 0 0 1",
        (720, 240, 144, 48, 360, 60, 1),
        """1 -6 15 -20 15 -6 1; -5 32 -85 120 -95 40 -7; 17 -114 321 -484 411 -186 35;
        -15 104 -307 496 -461 232 -49; 137 -972 2970 -5080 5265 -3132 812;
        -10 72 -225 400 -450 360 -147; 0 0 0 0 0 0 1""",
    ),
    ("knuth", 4): (
        "27 9 3 1; 8 4 2 1; 1 1 1 1; 0 0 0 1; -1 1 -1 1; -8 4 -2 1; -27 9 -3 1",
        (720, 240, 144, 48, 360, 60, 1),
        """1 -6 15 -20 15 -6 1; 1 -4 5 0 -5 4 -1; -1 12 -39 56 -39 12 -1; -1 8 -13 0 13 -8 1;
        2 -27 270 -490 270 -27 2; 1 -9 45 0 -45 9 -1; 0 0 0 1 0 0 0""",
    ),
}

PRINTED_5_WAY_R = matrix("""
          1     0    0    0      0    0    0     0       0;
      -2100   -42   -2    3    700    1    1   -21   -9100;
      54600   588   76  -24 -14000  -24  -29   483    1050;
       -700   770 -102  -47  -9100   -5   10   154  146300;
    -219450 -2079   97  102  59500  102   97 -2079 -219450;
     146300   154   10   -5  -9100  -47 -102   770    -700;
       1050   483  -29  -24 -14000  -24   76   588   54600;
      -9100   -21    1    1    700    3   -2   -42   -2100;
          0     0    0    0      0    0    0     0       1""")


@pytest.mark.parametrize(("family", "k"), PRINTED)
def test_matrices_are_those_in_the_paper(family, k):
    q, d, r = PRINTED[family, k]
    method = k_way(family, k)
    assert (method.q_a, method.q_b, method.d, method.r) == (matrix(q), matrix(q), d, matrix(r))


def test_the_4_way_method_is_that_in_the_paper():
    method = METHODS["toom4"]
    assert method.q_a == matrix("1 0 0 0; 8 4 2 1; -8 4 -2 1; 1 1 1 1; 1 -2 4 -8; 1 2 4 8; 0 0 0 1")
    assert method.d == (1, 180, 120, 360, 120, 180, 1)


def test_the_5_way_method_is_that_in_the_paper_but_for_a_misprint():
    method = METHODS["toom5"]
    assert method.q_a == matrix("""
        1 0 0 0 0; 16 8 4 2 1; 16 -8 4 -2 1; 81 27 9 3 1; 1 1 1 1 1;
        1 3 9 27 81; 1 -2 4 -8 16; 1 2 4 8 16; 0 0 0 0 1""")
    assert method.d == (1, 2100, 12600, 8400, 12600, 8400, 12600, 2100, 1)

    # The paper has the first and last columns swapped in the seven inner rows.
    first, *inner, last = PRINTED_5_WAY_R
    assert method.r == (first, *((row[-1], *row[1:-1], row[0]) for row in inner), last)


@pytest.mark.parametrize(
    ("name", "pieces", "points"),
    [
        ("toom3", (3, 3), "inf 2 1 1/2 0"),
        ("toom4", (4, 4), "inf 2 -2 1 -1/2 1/2 0"),
        ("toom5", (5, 5), "inf 2 -2 3 1 1/3 -1/2 1/2 0"),
        ("toom32", (3, 2), "-1 0 1 inf"),
        ("toom42", (4, 2), "-1 0 1 2 inf"),
        ("toom43", (4, 3), "-2 -1 0 1 2 inf"),
        ("toom52", (5, 2), "-2 -1 0 1 2 inf"),
        ("toom53", (5, 3), "-2 -1 0 1/2 1 2 inf"),
        ("toom62", (6, 2), "-2 -1 0 1/2 1 2 inf"),
    ],
)
def test_named_methods_have_the_expected_pieces_and_points(name, pieces, points):
    method = METHODS[name]
    assert (method.a_pieces, method.b_pieces) == pieces
    assert " ".join(map(str, method.points)) == points


def test_karatsuba_is_the_2_way_method():
    assert k_way("zuras", 2).r == matrix("1 0 0; -1 1 -1; 0 0 1")
    assert Method(2, 2, (INFINITY, Point(-1), Point(0))).r == matrix("1 0 0; 1 -1 1; 0 0 1")


@pytest.mark.parametrize("family", toom.FAMILIES)
@pytest.mark.parametrize("k", [2, 3, 6, 9])
def test_every_family_of_points_multiplies_correctly_for_any_k(family, k, rng):
    method = k_way(family, k)
    for a, b in [(0, 1), (2**3000 - 1, 2**3000 - 1), (rng.getrandbits(9999), 3**5000)]:
        assert toom.square(a, method) == a * a
        assert toom.multiply(a, b, method) == a * b


def test_arbitrary_points_multiply_correctly(operand_pairs):
    method = Method(2, 3, (Point(7, 3), Point(-5), Point(2, -9), Point(4, 6)))
    for a, b in operand_pairs:
        assert toom.multiply(a, b, method) == a * b


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_toom_takes_one_non_negative_product_per_point(method, operand_pairs, spy):
    for a, b in operand_pairs:
        assert toom.multiply(a, b, method, part := spy(mul)) == a * b
        assert len(part.calls) == len(method.points)
        assert min(map(min, part.calls)) >= 0


def test_toom_takes_one_non_negative_square_per_point(operands, spy):
    for a in operands:
        assert toom.square(a, METHODS["toom4"], part := spy(lambda x: x * x)) == a * a
        assert len(part.calls) == 7
        assert min(map(min, part.calls)) >= 0


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_sub_product_operands_are_about_one_piece_long_in_either_order(method, spy):
    a, b = 2 ** (500 * method.a_pieces) - 1, 2 ** (500 * method.b_pieces) - 1
    part = spy(mul)
    toom.multiply(a, b, method, part)
    toom.multiply(b, a, method, part)
    assert max(map(max, part.calls)).bit_length() <= 507


@pytest.mark.parametrize(
    ("pieces", "points", "message"),
    [
        ((3, 3), toom.cook(2), "take 5 points, not 3"),
        ((2, 2), (Point(1, 2), Point(0), Point(-2, -4)), "are the same"),
        ((3, 1), toom.cook(2), "at least 2 pieces"),
    ],
)
def test_impossible_methods_are_refused(pieces, points, message):
    with pytest.raises(ValueError, match=message):
        Method(*pieces, points)


def test_an_unequal_method_cannot_square():
    with pytest.raises(ValueError, match="cannot square"):
        toom.square(5, METHODS["toom32"])
