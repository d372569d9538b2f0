"""σ mod p and σ div p for odd p, with no divider."""

from amaranth import Cat, Const, Module, Value

from .adder_tree import Planes, weighted_sum, wire

_TABLE_BITS = 6  # up to here, a truth table is a few LUTs


def divide(m: Module, sigma: Planes, p: int) -> tuple[list[Value], list[Value]]:
    """The planes of the quotient and of the remainder."""
    width, lanes = len(sigma), len(sigma[0])
    largest, digit_bits = (1 << width) - 1, (p - 1).bit_length()
    quotient_bits = (largest // p).bit_length()

    if width <= _TABLE_BITS:
        quotients, remainders = zip(*(divmod(x, p) for x in range(largest + 1)), strict=True)
        return (
            [_lookup(m, [x >> b & 1 for x in quotients], sigma) for b in range(quotient_bits)],
            [_lookup(m, [x >> b & 1 for x in remainders], sigma) for b in range(digit_bits)],
        )

    # With f = ceil(2^s / p), σ·f >> s is exact as long as σ·(f·p - 2^s) stays below 2^s.
    shift = next(
        s for s in range(width, width + digit_bits + 1) if largest * (-(1 << s) % p) >> s == 0
    )
    factor = -(-(1 << shift) // p)
    quotient = weighted_sum(m, [(factor, sigma)], 0, shift + quotient_bits, lanes)[shift:]
    return quotient, weighted_sum(m, [(1, sigma), (-p, quotient)], 0, digit_bits, lanes)


def _lookup(m: Module, table: list[int], index: Planes) -> Value:
    """table[index] in each lane: a tree of multiplexers, one word-wide operation for each level."""
    lanes = len(index[0])
    level: Value = Cat(Const(bit * ((1 << lanes) - 1), lanes) for bit in table)
    for plane in reversed(index):
        half = len(level) // 2
        select = plane.replicate(half // lanes)
        level = wire(m, level[half:] & select | level[:half] & ~select)
    return level
