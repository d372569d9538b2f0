"""Finds the cheapest generators of one adder beside an LFSR that have no large bias.

    q + 1 = π^r + π^s        g = 1 + four taps, the last of them L        f = 1 + x^j + x^k

With every delay K or more, and k no more than r - K, a core for K bits a clock has r + d + L + K
flip-flops, each behind one LUT at most. The search goes through r + L in order. docs/duo.md gives
the reason for each rule that it keeps, and `duo_weakness.py` the meaning of f, g and the sets B.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, combinations, islice

from ..algebra.binary import polynomial, times
from ..algebra.factoring import Budget
from ..discovery.one_adder import Adder, field_bits, long_period
from ..errors import whole_number
from ..integers import ceil_div
from ..limits import MAX_D
from ..options import Options
from ..register import Register
from ..specs.default_state import mixed_state
from ..theory.lfsr import analyze_lfsr
from ..theory.one_adder import carry_errors
from .duo_weakness import (
    FARTHEST_PAIR,
    WINDOW,
    DuoRelations,
    Parity,
    divided_pairs,
    measured_bias,
    mix_taps,
)

WIDTHS = range(8, 65)
LANES = 8
MARGIN, PERIOD_BITS = 60, 100

_OWN_PERIOD_BITS = 51  # of each register: after one period of either, the other shows alone
_LEAST_DEGREE = 73  # of f·g, as in duo32; each bit less doubles the sums that pass by chance
_ALL_TERMS = 15  # of f·g, when none cancel
SHORT_BITS, SHORT_BIAS, ANY_BIAS = 64, 0.001, 0.005
_MEASURED_SHARE = 1 / 8  # of its limit, from which a calculated bias is measured too
_ERROR_SHARE = 1 / 16  # of its limit, which is the standard error of that measurement
_FIELD_WORDS, _FIELD_BYTES = 4, 10**14  # the words of a tuple, and the data of a collision test
_SIGMAS = 6  # at which that test sees a bias

_MOST_PERIOD_BITS = 256
_TOTALS = 64  # values of r + L that are tried
_IMBALANCE = 12  # by which either register may pass the shortest that would do
_MIXES = 8  # that are tried with one register
_LFSRS = 4  # of one length, that are tried with one mix
_SECONDS = 2  # to factor 2^L - 1


def duo_registers(
    width: int,
    *,
    d: int | None = None,
    margin: float = MARGIN,
    bits: int = PERIOD_BITS,
    seed: int = 0,
    progress: Callable[[], object] = lambda: None,
) -> Iterator[Register]:
    """Fewest flip-flops first. Each has its `[core]` table, and a period of 2^bits or more.

    `d` is 8 unless it is given. `seed` chooses the carry register's start state.
    """
    whole_number("width", width, WIDTHS[0], WIDTHS[-1])
    whole_number("bits", bits, 2, _MOST_PERIOD_BITS)
    whole_number("seed", seed, 0, 2**64)
    lanes = LANES if d is None else whole_number("d", d, 1, MAX_D)
    shortest = max(_OWN_PERIOD_BITS, width + 2, bits // 2 - _IMBALANCE)

    @cache
    def registers(r: int) -> list[tuple[Register, int]]:
        """Each long-lived register of this length, ready to run, with its period."""
        adders = (Adder(lanes, near, 1, r, 1) for near in range(width, r))
        periods = ((x.register(), long_period(x, _OWN_PERIOD_BITS)) for x in adders)
        options = Options(arch="galois", width=width)
        return [
            (replace(x, state=mixed_state(x, seed), options=options), period)
            for x, period in periods
            if period
        ]

    least_total = max(2 * shortest, bits - 1)
    for total in range(least_total, least_total + _TOTALS):
        for r in range(shortest, total - shortest + 1):
            length = total - r
            for bare, period in registers(r):
                progress()
                if length > _OWN_PERIOD_BITS and math.lcm(period, 2**length - 1) >> bits:
                    candidates = (
                        bare.with_lfsr(taps, mix=mix)
                        for mix in _mixes(bare)
                        for taps in _lfsrs(width, length, mix)
                    )
                    yield from islice((x for x in candidates if keeps_the_rules(x, margin)), 1)


@cache
def _mixes(register: Register) -> list[tuple[int, int]]:
    """The longest few mixes whose f divides no near pair of the register's biased sets.

    Among those of one length, the one whose nearest pair is farthest comes first.
    """
    (sets,) = carry_errors(register)

    def least_distance(j: int, k: int) -> int:
        pair = next(divided_pairs(sets, polynomial(mix_taps((j, k)))), None)
        return pair[-1][0] if pair else FARTHEST_PAIR

    def best_first(k: int) -> list[tuple[int, int]]:
        distances = {(j, k): least_distance(j, k) for j in range(1, k)}
        far = (mix for mix, distance in distances.items() if distance >= WINDOW)
        return sorted(far, key=distances.__getitem__, reverse=True)

    reaches = range(register.r - register.options.width, 1, -1)
    return list(islice(chain.from_iterable(map(best_first, reaches)), _MIXES))


@cache
def _lfsrs(width: int, length: int, mix: tuple[int, int]) -> list[tuple[int, ...]]:
    """The first few primitive LFSRs of four taps, each `width` or more back, that suit this mix.

    Those that give f·g too few terms do not count towards the few, as they come in long runs.
    """
    f, cells = polynomial(mix_taps(mix)), (1,) * length
    candidates = ((*nearer, length) for nearer in combinations(range(width, length), 3))
    suited = (taps for taps in candidates if _is_long_and_whole(times(f, taps)))
    primitive = (taps for taps in suited if analyze_lfsr(taps, cells, _budget(length)).primitive)
    return list(islice(primitive, _LFSRS))


@cache
def _budget(length: int) -> Budget:
    """One for all LFSRs of this length, which keeps the factors of 2^length - 1 that it finds."""
    return Budget(_SECONDS)


def _is_long_and_whole(product: int) -> bool:
    """Whether the polynomial f·g has the degree that the rules ask for, and all its terms."""
    return product.bit_length() > _LEAST_DEGREE and product.bit_count() >= _ALL_TERMS


def keeps_the_rules(register: Register, margin: float = MARGIN) -> bool:
    """Whether f·g is long and has all its terms, no short sum passes, and each bias is small.

    A true bias can be several times the calculated one, so those near their limit are measured.
    """
    relations = DuoRelations(register)
    if not _is_long_and_whole(relations.modulus) or relations.short_sums():
        return False
    doubtful = []
    for parity in relations.parities():
        limit = SHORT_BIAS if parity.mask.bit_count() <= SHORT_BITS else ANY_BIAS
        too_weak = parity.margin < margin or parity.bias > limit
        if too_weak or _shows_in_a_field(parity, register.options.width):
            return False
        if parity.bias >= _MEASURED_SHARE * limit:
            doubtful.append((parity.mask, limit))
    return all(_measures_below(register, mask, limit) for mask, limit in doubtful)


def _measures_below(register: Register, mask: int, limit: float) -> bool:
    """Whether a parity's bias in the stream is three standard errors or more below the limit."""
    error = _ERROR_SHARE * limit
    return measured_bias(register, mask, bits=round(error**-2)) + 3 * error <= limit


def _shows_in_a_field(parity: Parity, width: int) -> bool:
    """Whether a collision test on tuples of one field of a few words would see this parity.

    Its bias ε adds a share ε² to the collisions, so the test needs (sigmas / ε²)² of them.
    """
    for size in {width, 32, 64}:
        words = ceil_div(parity.mask.bit_length(), size)
        if words <= _FIELD_WORDS:
            cells = 2 ** (field_bits(parity.mask, size) * words)
            tuples = math.sqrt(2 * cells) * _SIGMAS / parity.bias**2
            if tuples * words * size / 8 < _FIELD_BYTES:
                return True
    return False
