"""Searches the output of a carry register beside an LFSR for biased parities.

Sets of bits are masks, in which bit i is the bit i places back. A set S of the output is free of
the LFSR only if it is a multiple of its polynomial g. It is then the set f·S of the register's
bits, where f is the mix, and that is biased if it is a sum of a few of the register's own biased
sets B, each at its own delay. One adder has four such B, with the bias 1/2, so each B in the sum
halves the bias. Carries that share a lane are not independent, so each sum's bias is worked out.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from itertools import chain, islice, product
from operator import xor
from typing import NamedTuple

import numpy as np

from ..algebra.binary import places, polynomial, quotient_and_remainder, times
from ..integers import low_bits
from ..register import Register
from ..stream.packing import raw_blocks
from ..theory.fraction import on_cycle
from ..theory.multiples import NO_BIAS, MultipleSearch
from ..theory.one_adder import carry_errors
from ..theory.relations import Weakness, equations, margin_of, term_count
from ..theory.sum_bias import bias_of_sum

WINDOW = 160
"""Every sum of five sets or fewer is tried, with delays below this."""
FARTHEST_PAIR = 1024
"""The farthest e that is tried for a B + x^e·B' that f divides."""
SEARCHED = (
    "the register's biased sets times the powers 1, 2 and 4 of the LFSR's polynomial and of the "
    f"mix's; pairs of them up to {FARTHEST_PAIR} bits apart that the mix's divides; and every sum "
    f"of up to five within {WINDOW} bits"
)

_MOST_TAPS = 16  # of q, the LFSR and the mix, up to which there is a search
_WEIGHED = 12  # sums of each kind whose bias is worked out
_SAMPLE = 1 << 22  # bits on which a large bias is measured
_MEASURED_FROM = 10 / math.sqrt(_SAMPLE)

Sum = list[tuple[int, int]]
"""Pairs of a delay and a biased set of the register's bits."""


class Parity(NamedTuple):
    """A set of output bits, and the biased sets of the register that it is the sum of."""

    mask: int
    bias: float
    sets: int

    @property
    def margin(self) -> float:
        return margin_of(self.mask.bit_count(), math.log2(self.bias))


def mix_taps(mix: Sequence[int]) -> tuple[int, ...]:
    """The taps of the mix's polynomial f: how far each other mixed bit is behind the newest."""
    reach = max(mix, default=0)
    return tuple(sorted(reach - j for j in (0, *mix))[1:])


class DuoRelations:
    """The biased parities of one generator, whose register has n = 1."""

    def __init__(self, register: Register) -> None:
        self._register, self._f_taps = register, mix_taps(register.mix)
        self.f, self.g = polynomial(self._f_taps), polynomial(register.lfsr)
        self.modulus = times(self.f, register.lfsr)
        errors = carry_errors(register)
        self.sets = errors[0] if errors else [MultipleSearch(register, ()).own_sets[0].mask]

    def products(self) -> list[Sum]:
        """Each B times f and g, their squares and their fourth powers. Fewest terms first."""
        multipliers = [
            times(
                polynomial(tuple(i * tap for tap in self._f_taps)),
                [k * x for x in self._register.lfsr],
            )
            for i, k in product((1, 2, 4), repeat=2)
        ]
        multipliers.sort(key=int.bit_count)
        return [[(t, b) for t in places(mask)] for mask in multipliers for b in self.sets]

    def pairs(self) -> Iterator[Sum]:
        """g times each B, and each B + x^e·B', that f divides."""
        for pair in divided_pairs(self.sets, self.f):
            yield [(t + e, b) for e, b in pair for t in places(self.g)]

    def short_sums(self) -> list[Sum]:
        """Sums of five sets or fewer that f·g divides, by meeting in the middle. Shortest first."""
        # Times a high power of x, a remainder is well mixed, and its low 64 bits stand for it.
        mixed = [b << 4 * self.modulus.bit_length() for b in self.sets]
        rests = [x % 2**64 for row in remainders(mixed, self.modulus, WINDOW) for x in row]
        kinds = len(self.sets)
        later = np.array([0, 0, *rests[kinds:]], np.uint64)  # the zeros stand for no set
        first, second = np.triu_indices(len(later), 1)
        sums = later[first] ^ later[second]
        order = np.argsort(sums, kind="stable")
        ordered, found = sums[order], set()
        for kind in range(kinds):
            wanted = ordered ^ np.uint64(rests[kind])
            places_in_order = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
            for hit in np.flatnonzero(ordered[places_in_order] == wanted)[:1000]:
                both = order[[hit, places_in_order[hit]]]
                members = [int(i) - 2 + kinds for i in (*first[both], *second[both]) if i > 1]
                found.add((kind, *sorted(i for i in members if members.count(i) == 1)))
        shortest = sorted(found, key=lambda members: (len(members), members[-1]))
        return [[(i // kinds, self.sets[i % kinds]) for i in members] for members in shortest]

    def parity(self, parts: Sum) -> Parity | None:
        """The set of output bits that is this sum, with its bias, or None if there is none."""
        total = reduce(xor, (b << t for t, b in parts))
        if total == 0 or quotient_and_remainder(total, self.modulus)[1]:
            return None
        mask, _ = quotient_and_remainder(total, self.f)
        bias = abs(bias_of_sum(self._register, parts))
        if bias >= _MEASURED_FROM:
            bias = measured_bias(self._register, mask, _SAMPLE)
        return Parity(mask, max(bias, NO_BIAS), len(parts))

    def parities(self) -> Iterator[Parity]:
        """What the search that `SEARCHED` describes finds, the quickest to weigh first."""
        products = self.products()
        # Those with the fewest terms have the largest bias, and f·g itself has the fewest bits.
        fewest = (x for x in products if len(x) in (len(products[0]), self.modulus.bit_count()))
        sums = chain(islice(self.pairs(), _WEIGHED), self.short_sums()[:_WEIGHED], fewest)
        return filter(None, map(self.parity, sums))


def divided_pairs(sets: Sequence[int], f: int) -> Iterator[Sum]:
    """Each B, and each B + x^e·B', that f divides. The least e comes first."""
    first, *later = remainders(sets, f, FARTHEST_PAIR)
    yield from ([(0, b)] for b, rest in zip(sets, first, strict=True) if rest == 0)
    for e, row in enumerate(later, 1):
        if not set(first).isdisjoint(row):
            for i, k in product(range(len(sets)), repeat=2):
                if first[i] == row[k]:
                    yield [(0, sets[i]), (e, sets[k])]


def remainders(masks: Sequence[int], modulus: int, count: int) -> list[list[int]]:
    """For each delay below `count`, the remainder of each mask at that delay."""
    rows = [[quotient_and_remainder(mask, modulus)[1] for mask in masks]]
    for _ in range(count - 1):
        rows.append([min(x << 1, x << 1 ^ modulus) for x in rows[-1]])
    return rows


def measured_bias(register: Register, mask: int, bits: int) -> float:
    """|P(0) - P(1)| for the XOR of a set of output bits, at `bits` places of the stream's cycle."""
    newest = mask.bit_length() - 1
    shifts = [newest - place for place in places(mask)]
    ones, left, held = 0, bits, b""
    for block in raw_blocks(on_cycle(register, 0)):
        held += block
        if (size := len(held) - newest // 8 - 1) > 0:  # the bytes at which a whole set starts
            output, count = int.from_bytes(held, "little"), min(8 * size, left)
            ones += low_bits(reduce(xor, (output >> shift for shift in shifts)), count).bit_count()
            left, held = left - count, held[size:]
        if left == 0:
            break
    return abs(1 - 2 * ones / bits)


@lru_cache(maxsize=4)
def parities_of(register: Register) -> list[Parity]:
    """The biased parities that are found. There is no search for n > 1, or with many taps."""
    sizes = len(register.lfsr), len(register.mix), *map(term_count, equations(register))
    if register.n > 1 or max(sizes) > _MOST_TAPS:
        return []
    return list(DuoRelations(register).parities())


def weakest_duo(register: Register) -> Weakness | None:
    """The parity of least margin that is found."""
    if not (found := parities_of(register)):
        return None
    best = min(found, key=lambda parity: (round(parity.margin, 6), parity.mask))
    return Weakness.of([(place, 0) for place in places(best.mask)], math.log2(best.bias))
