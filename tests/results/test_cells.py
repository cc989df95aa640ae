"""How a run's events are gathered into cells, and how unfinished sizes are closed."""

from made_runs import SQUARE, cell, failed, run_of
from msgspec.structs import replace

from ssatest.results import events
from ssatest.results.cells import Cells, Place, Samples

AT_64 = Place(SQUARE, 64)


def sampled(*cells):
    return events.Sampled(0, cells, None, None)


def cells_of(*told, header=None):
    cells = Cells(header or run_of(ours="abc").header)
    for event in told:
        cells.add(event)
    return cells


def test_a_cell_keeps_its_shortest_call_and_its_shortest_conversion():
    samples = Samples()
    assert samples.least_conversion is None
    for seconds, conversion in ((3.0, 5.0), (1.0, None), (2.0, 4.0), (2.0, 6.0)):
        samples.add(cell(seconds=[seconds], conversion_seconds=conversion))
    assert (samples.least, samples.least_conversion) == (1, 4)


def test_a_size_lists_sampled_measured_and_failed_routines():
    cells = cells_of(sampled(cell("a", [1.0])), cell("b", 2.0), failed("c", 64))
    assert cells.names(AT_64) == {"a", "b", "c"}
    assert {name: m.seconds for name, m in cells.row(AT_64).items()} == {"a": 1, "b": 2}


def test_a_size_that_is_done_is_not_closed_again():
    done = events.SizeDone("square", "random", 64, None, None, None)
    assert list(cells_of(cell("a"), done).closing_events()) == []


def test_only_the_samples_of_a_routine_that_caches_results_are_discarded():
    first, second = sampled(cell("a", [1.0]), cell("b", [1.0])), sampled(cell("b", [1.0], 128))
    cells = cells_of(first, second, events.Remembers("a", 64, 9.0))
    assert (cells.names(AT_64), cells.names(Place(SQUARE, 128))) == ({"b"}, {"b"})


def test_sizes_are_closed_in_ascending_order_and_keep_b_bits():
    told = (sampled(cell("a", [1.0], bits, b_bits=bits // 2)) for bits in (128, 64))
    started = [e for e in cells_of(*told).closing_events() if isinstance(e, events.SizeStarted)]
    assert [(e.bits, e.b_bits) for e in started] == [(64, 32), (128, 64)]


def reference_among(names, moduli=()):
    """Return the reference routine at a size where the routines `names` were sampled.

    The header lists the routines in the order c, b, a.
    """
    header, moduli = run_of(plugins="cba").header, dict(moduli)
    routines = tuple(
        replace(info, claims=(events.Claims("square", modulus=moduli.get(info.name)),))
        for info in header.routines
    )
    told = sampled(*(cell(name, [1.0]) for name in names))
    return [*cells_of(told, header=replace(header, routines=routines)).closing_events()][
        -1
    ].reference


def test_the_first_routine_is_the_reference_only_if_another_has_the_same_modulus():
    assert reference_among("ab") == "b"
    assert reference_among("a") is None
    assert reference_among("abc", {"c": "97"}) is None
    assert reference_among("abc", {"c": "97", "a": "97"}) == "c"
