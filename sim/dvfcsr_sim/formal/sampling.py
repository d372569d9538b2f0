"""The properties of the distribution stage: its definition, and that a stall changes nothing.

An induction cannot see through a pipeline that may stall for ever, so the claim is in two parts.
A stalled clock leaves every register of the stage as it was, and so can be struck from
any run. After `latency` advances in a row, the output is the definition's, whatever came before.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from amaranth import Cat, Const, Module, Mux, Signal, Value

from dvfcsr.distributions.bernoulli import Bernoulli, Threshold
from dvfcsr.distributions.normal import LEVEL_BITS, Normal
from dvfcsr.distributions.sampler import Sampler
from dvfcsr.distributions.shape import Field
from dvfcsr.distributions.triangular import Triangular
from dvfcsr.distributions.uniform import Uniform
from dvfcsr_hdl.parts.scope import wire
from dvfcsr_hdl.sampling.stage import latency_of, stage_registers, sum_pieces
from dvfcsr_hdl.sampling.uniform import signed_powers, sum_name

from .past import delayed


def samples_depth(sampler: Sampler) -> int:
    """The depth at which `stage_checks` closes."""
    return latency_of(sampler) + 1


def stage_checks(
    m: Module,
    sampler: Sampler,
    *,
    word: Value,
    threshold: Value | None,
    advance: Value,
    stall: Value,
    samples: Value,
    registers: Mapping[str, Value],
) -> Iterator[tuple[Value, Value]]:
    """Pairs of a case and what holds in it. `registers` has each of `stage_registers` by name.

    Nothing is claimed of a clock with neither `advance` nor `stall`, such as one in reset.
    """
    latency = latency_of(sampler)
    advanced, stalled = Signal(latency, name="advanced"), Signal(name="was_held")
    m.d.sync += [advanced.eq(Cat(advance, advanced)), stalled.eq(stall)]
    kept = Cat(*(registers[name] for name in stage_registers(sampler)), samples)
    yield stalled, kept == delayed(m, kept, "old_stage")

    starts = (i * sampler.stride for i in range(sampler.samples))
    definitions = [_Definition(m, sampler, word[start:], threshold) for start in starts]
    expected = Cat(definition.sample for definition in definitions)
    yield advanced.all(), samples == delayed(m, expected, "expected", latency)

    # A solver cannot match two trees of adders whole, so these lemmas take it one adder at a time.
    for piece in sum_pieces(sampler):
        if found := definitions[piece.sample].sums.get(piece.name):
            actual, carry_out = registers[piece.register], found.carries[piece.bits.stop :]
            wanted = Cat(_of(found.total, piece.bits), carry_out)[: len(actual)]
            wanted = delayed(m, wanted, f"expected_{piece.register}", piece.stage)
            yield advanced[: piece.stage].all(), actual == wanted


class _Sum(NamedTuple):
    total: Value
    carries: Value
    """Into each place."""


class _Definition:
    """One `sample` from its bits, and the `sums` on the way to a uniform one, by name."""

    def __init__(self, m: Module, sampler: Sampler, bits: Value, threshold: Value | None) -> None:
        self._m, self._bits = m, bits
        self.sums: dict[str, _Sum] = {}
        self.sample = Signal(sampler.bits, name="sampled")
        match shape := sampler.shape:
            case Normal():
                value = self._normal(shape)
            case Uniform():
                value = self._uniform(shape)
            case Triangular():
                value = _of(bits, shape.plus) - _of(bits, shape.minus)
            case Bernoulli():
                value = _of(bits, shape.draw) < shape.limit
            case Threshold():
                value = (_of(bits, shape.draw) < threshold) | (threshold == shape.always)
        m.d.comb += self.sample.eq(value)

    def _normal(self, shape: Normal) -> Value:
        m, bits = self._m, self._bits
        depth, level = _of(bits, shape.depth), Signal(range(shape.levels), name="level")
        m.d.comb += level.eq(shape.levels - 1)
        for i in reversed(range(shape.levels - 1)):
            with m.If(depth[: LEVEL_BITS * (i + 1)].any()):
                m.d.comb += level.eq(i)
        point = _chosen(shape.table, wire(m, Cat(_of(bits, shape.index), level), "address"))
        fine = _of(bits, shape.fine).shift_left(shape.fine_shift)
        coarse = _of(bits, shape.coarse).shift_left(shape.coarse_shift)
        total = point.shift_left(shape.point_shift) + fine + coarse - shape.fill_width
        magnitude = wire(m, total.shift_right(shape.fraction_bits), "magnitude")
        return Mux(_of(bits, shape.sign), -magnitude, magnitude)

    def _uniform(self, shape: Uniform) -> Value:
        """The product is a sum of shifts, grouped as the hardware groups them."""
        with_half = Cat(1, _of(self._bits, shape.draw))
        added, taken = signed_powers(shape.blocks)
        if sum(1 << x for x in added) - sum(1 << x for x in taken) != shape.blocks:
            raise AssertionError(f"the shifts do not multiply by {shape.blocks}")

        def multiple(exponents: list[int], side: str) -> Value:
            if len(exponents) < 2:
                return with_half.shift_left(exponents[0]) if exponents else Const(0)
            half, name = len(exponents) // 2, sum_name(side, exponents)
            lower, upper = multiple(exponents[:half], side), multiple(exponents[half:], side)
            total = wire(self._m, lower + upper, name)
            self.sums[name] = _Sum(total, wire(self._m, total ^ lower ^ upper))
            return total

        block = (multiple(added, "plus") - multiple(taken, "minus"))[len(with_half) :]
        return Cat(_of(self._bits, shape.place), block) + shape.low


def _of(bits: Value, field: Field) -> Value:
    return bits[field.start : field.stop]


def _chosen(table: Sequence[int], address: Value) -> Value:
    """The table's entry, by a tree of multiplexers: an induction would forget a memory's words."""
    entries = [Const(x) for x in table] + [Const(0)] * (2 ** len(address) - len(table))
    for bit in address:
        entries = [
            Mux(bit, odd, even) for even, odd in zip(entries[::2], entries[1::2], strict=True)
        ]
    return entries[0]
