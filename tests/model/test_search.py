import pytest

import dvfcsr


@pytest.mark.parametrize(
    ("p", "d", "n", "bits"),
    [(2, 1, 1, 32), (2, 2, 2, 64), (2, 2, 2, 8), (2, 3, 1, 20), (2, 4, 3, 48), (3, 1, 1, 30),
     (3, 2, 2, 40), (5, 2, 1, 24), (7, 1, 2, 40), (2, 32, 1, 64), (251, 2, 1, 60)],
)  # fmt: skip
def test_search_finds_sparse_maximal_registers(p, d, n, bits):
    register = dvfcsr.search(p=p, d=d, n=n, bits=bits)
    found = dvfcsr.analyze(register, 0)
    assert (found.maximal, found.preperiod, found.period) == (True, 0, abs(found.norm) - 1)
    assert bits <= found.norm.bit_length() <= bits + max(4, 2 * register.ring.symbol_bits)
    assert len(register.nonzero_taps) <= 3


def test_search_repeats_with_its_seed():
    first, again, other = (dvfcsr.search(d=2, n=2, bits=48, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_taps_are_placed_for_the_width():
    register = dvfcsr.search(d=8, n=2, bits=96, taps=3, width=8)
    a, b, c = (i for i, _ in register.nonzero_taps)
    assert min(a - 8, b - a, c - b) >= 8


@pytest.mark.parametrize("shape", [{"width": 32}, {"p": 5}])
def test_half_the_period_is_offered_where_the_whole_is_impossible(shape):
    with pytest.raises(dvfcsr.InputError, match=r"no maximal register.*--half"):
        dvfcsr.search(bits=96, **shape)
    found = dvfcsr.analyze(dvfcsr.search(bits=96, half=True, **shape))
    assert 2 * found.period == abs(found.norm) - 1


def test_an_empty_search_says_so():
    with pytest.raises(dvfcsr.InputError, match="no maximal register among"):
        dvfcsr.search(d=2, bits=40, taps=1)
