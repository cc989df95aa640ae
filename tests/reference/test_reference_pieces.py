import pytest

from ssatest.reference import pieces


@pytest.mark.parametrize("bits", [1, 7, 64, 1000])
def test_join_undoes_split(bits, operands):
    for a in operands[::7]:
        parts = pieces.split(a, bits)
        assert all(0 <= part < 1 << bits for part in parts)
        assert pieces.join(parts, bits) == a


def test_join_takes_wide_and_negative_pieces(rng):
    for count in range(20):
        parts = [rng.randrange(-(2**40), 2**40) for _ in range(count)]
        assert pieces.join(parts, 9) == sum(part << (9 * i) for i, part in enumerate(parts))


def test_split_reads_each_bit_once_per_recursion_level(monkeypatch, spy):
    cut = spy(pieces.cut)
    monkeypatch.setattr(pieces, "cut", cut)
    pieces.split(2**65536 - 1, 64)
    assert sum(x.bit_length() for x, _ in cut.calls) == 10 * 65536


def test_join_writes_each_bit_once_per_recursion_level(monkeypatch, spy):
    join = spy(pieces.join)
    monkeypatch.setattr(pieces, "join", join)
    join([1] * 1024, 64)
    assert sum(len(parts) for parts, _ in join.calls) == 11 * 1024
