"""Two rows and a carry, as one `+` or `-` in each lane, in the form that suits a carry chain."""

from collections.abc import Sequence

from amaranth import Cat, Const, Value

from .scope import Scope

Row = tuple[int, Sequence[Value]]
"""1, or -1 for a row whose bits are inverted; and its planes, lowest first."""
UNNAMED = ("one term", "the other term")


def _about_rows(names: Sequence[str], size: int, lanes: int) -> tuple[str, str]:
    if lanes == 1:
        return names[0], names[1]
    first = (
        f"{names[0]} in lanes: bits i, i + {lanes}, ... share a carry, so lane i adds them as "
        f"{size} bits."
    )
    return first, f"{names[1]}, likewise"


def _about_lanes(inverted: int, has_carry_out: bool, has_reset: bool) -> str:
    about = [
        "Each lane: left + right + carry.",
        "Each lane: left - right - borrow, above one bit that only brings the borrow in.",
        "Each lane: left + right + borrow, whose complement is the negative sum.",
    ][inverted]
    if not has_carry_out:
        return about
    top = "carry" if inverted == 0 else "borrow"
    extra = "the reset, which is 0 while the core runs,"
    if not has_reset:
        extra = "the top bit of left, which an XOR takes out again,"
    return f"{about} Its top bit is the {top} out. Adding {extra} saves an iCE40 a cell a lane."


def chain_sum(
    scope: Scope, first: Row, second: Row, carry: Value, width: int, names: Sequence[str] = UNNAMED
) -> list[Value]:
    """The planes of the sum, mod 2^width. A chain has no inverters, so none stands before it.

    An iCE40 puts a carry out and its flip-flop in one cell of the chain only if that cell has
    something to add. So one row gets an extra top bit: the scope's reset, which costs nothing, or
    else the row's own top bit, which an XOR removes. The same bit on both rows would cancel, but
    nextpnr-ice40's router can loop for ever on a LUT with one net on two inputs.
    """
    rows = sorted((first, second), key=lambda row: -row[0])
    size, lanes, inverted = len(first[1]), len(carry), sum(sign < 0 for sign, _ in rows)
    abouts = _about_rows(names if rows[0] is first else names[::-1], size, lanes)
    a, b = (
        scope.wire(Cat(plane[k] for k in range(lanes) for plane in planes), name, about)
        for (_, planes), name, about in zip(rows, ("left", "right"), abouts, strict=True)
    )
    has_carry_out = size == width - 1
    totals = []
    for lane in range(lanes):
        x, y, c = a.word_select(lane, size), b.word_select(lane, size), carry[lane]
        if has_carry_out:
            x = Cat(x, x[-1] if scope.reset is None else scope.reset)
        if inverted == 1:  # x + ~y + c. Most chains can subtract; the borrow comes from below.
            totals.append((Cat(0, x) - Cat(~c, y))[: width + 1])
        else:  # with both rows inverted, ~x + ~y + c = ~(x + y + ~c)
            totals.append(Cat(x + y + (~c if inverted else c), Const(0, width))[:width])
    about = _about_lanes(inverted, has_carry_out, has_reset=scope.reset is not None)
    sums = scope.lanes(totals, "lane", about)
    if inverted == 1:  # drop the borrow's place; the carry out is the borrow's complement
        sums = [Cat(total[1:-1], ~total[-1]) for total in sums]
    elif inverted == 2:
        sums = [~total for total in sums]
    planes: list[Value] = [Cat(total[i] for total in sums) for i in range(width)]
    if has_carry_out and scope.reset is None:
        _, left_planes = rows[0]
        planes[-1] ^= left_planes[-1]
    return planes
