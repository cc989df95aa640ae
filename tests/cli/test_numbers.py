import pytest

from ssatest.cli import numbers


@pytest.mark.parametrize(
    ("text", "bits"),
    {
        "4096": 4096, "2^20": 2**20, "2**20": 2**20, "1e6": 10**6,
        "1.5e3": 1500, "1_000_000": 10**6,
        "1.000.000": 10**6, "1,000,000": 10**6, "1 000 000": 10**6, "64k": 64_000, "64K": 64_000,
        "1.5G": 15 * 10**8, "1,5 Gbit": 15 * 10**8, "4Mi": 2**22, "4 Mibit": 2**22, "4.096": 4096,
        "0.500k": 500, "1.234,5k": 1_234_500, " 64 bits ": 64,
    }.items(),
)  # fmt: skip
def test_sizes_as_people_type_them(text, bits):
    assert numbers.size(text) == bits


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1.000", "ambiguous: it is 1 bits .* and 1000"),
        ("1,500k", "ambiguous"),
        ("64kB", "may mean bytes"),
        ("1.5", "not a whole number"),
        ("0", "out of range"),
        ("9^999", "out of range"),
        *(
            (text, "not a size")
            for text in ("", "-5", "nan", "inf", "1.2.3", "many", "2^", "1,00,000")
        ),
    ],
)
def test_what_is_no_size_says_why(text, reason):
    with pytest.raises(ValueError, match=reason):
        numbers.size(text)


def test_commas_in_a_list_of_sizes():
    assert numbers.sizes("64,128, 2^10,1e6,") == [64, 128, 1024, 10**6]
    assert (numbers.sizes("4,096"), numbers.sizes("1,2,3")) == ([4096], [1, 2, 3])
    for text in ("1,5G", "8,192"):
        with pytest.raises(ValueError, match="ambiguous"):
            numbers.sizes(text)


@pytest.mark.parametrize(
    ("parse", "texts"),
    [
        (numbers.seconds, ("nan", "inf", "0", "-1", "1e999", "soon")),
        (numbers.ratio, ("3:0", "0", "3:2:1", "-1:2", "a:b")),
        (numbers.integer, ("-5", "1.5", "12,34", "0x", "", "1e6")),
    ],
)
def test_other_bad_numbers_are_refused(parse, texts):
    for text in texts:
        with pytest.raises(ValueError, match=r"is not|out of range"):
            parse(text)
