"""The bias of a sum of a binary register's biased sets, each at its own delay, for n = 1.

Each set is biased by q at its delay t. Their sum is biased by q·Σ ±π^t, for every choice of signs,
and its bias is the sum of those relations' Fourier coefficients. Where the sets share no lane, that
is the product of their biases. `relations.py` has the formula for one coefficient.

The result is an estimate: other multiples of q can bias the same bits, and they are left out.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import xor

import numpy as np

from ..register import Register
from .relations import Relation, combination, equations

_MOST_SETS = 16  # whose signs are all tried; more are taken to be independent
_TAIL = 12  # laps past a weight's last digit, after which an angle is too small to count
_ODD_FACTORS = (1, 3, 5, 7)


def bias_of_sum(register: Register, parts: Sequence[tuple[int, int]]) -> float:
    """P(0) - P(1) for the XOR of these pairs of a delay and a set. Bit i of a set is i back."""
    (own,), d = equations(register), register.d
    delays = [delay for delay, _ in parts]
    alone = [_biases_alone(own, d, mask) for _, mask in parts]
    if len(parts) > _MOST_SETS:
        return math.prod(whole for _, whole in alone)
    relations = [combination([(own, delay, 1)], d) for delay in delays]
    total = _over_all_signs(relations, d, reduce(xor, (mask << t for t, mask in parts)))
    # The factors ±3, ±5, … are left out of that sum. They scale each set as they do alone.
    return total * math.prod(whole / first for first, whole in alone if first)


@lru_cache(maxsize=16)
def _biases_alone(own: Relation, d: int, mask: int) -> tuple[float, float]:
    """The bias that ±q gives a set, and that which all its odd multiples do."""
    terms = [_over_all_signs([combination([(own, 0, k)], d)], d, mask) for k in _ODD_FACTORS]
    return terms[0], sum(terms)


def _over_all_signs(relations: Sequence[Relation], d: int, mask: int) -> float:
    """The sum of a set's Fourier coefficients for Σ ±relation. Each sign has an axis of its own."""
    weights = [dict(relation) for relation in relations]
    coefficients = np.ones((2,) * len(relations), complex)
    for lane in range(d):
        present = [(axis, x[lane]) for axis, x in enumerate(weights) if lane in x]
        longest = max([mask.bit_length() // d, *(weight.bit_length() for _, weight in present)])
        laps = range(longest + _TAIL)
        angles = np.zeros((1,) * len(relations) + (len(laps),))
        for axis, weight in present:
            own = np.array([weight % (2 << lap) / (2 << lap) for lap in laps])
            shape = [2 if i == axis else 1 for i in range(len(relations))]
            angles = angles + np.array([1, -1]).reshape(*shape, 1) * own
        in_the_set = np.array([1 - 2 * (mask >> lane + lap * d & 1) for lap in laps])
        coefficients *= ((1 + in_the_set * np.exp(2j * np.pi * angles)) / 2).prod(axis=-1)
    return float(coefficients.sum().real)
