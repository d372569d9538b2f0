"""The inputs that the bench applies, clock by clock."""

import random
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

from dvfcsr import Register
from dvfcsr.describe import blank_register
from dvfcsr.fraction import state_for
from dvfcsr_hdl import Options, seed_word
from dvfcsr_hdl.plan import GuardBounds, fill, network_for, words_to_expose

from .monitor import PATIENCE


class Inputs(NamedTuple):
    rst: bool = False
    ready: bool = True
    seed: int | None = None


class Seeds(NamedTuple):
    """Seed words worth trying."""

    bits: int = 0
    on_cycle: tuple[int, ...] = ()
    stuck: tuple[int, ...] = ()
    patience: int = 0  # words until the guard must have fired
    depth: int = 1  # words until every bit of a seed has reached the output


def seeds_for(register: Register, options: Options, rng: random.Random) -> Seeds:
    if not options.seed_port:
        return Seeds()
    network = network_for(register, options)
    return Seeds(
        network.state_bits,
        tuple(seed_word(register, options, rng.getrandbits(10)) for _ in range(2)),
        tuple(islice(_stuck_words(register, options, rng), 2)),
        GuardBounds.of(network).words + 2 if options.guard else 0,
        words_to_expose(network, 2 * network.numerator_height) + 1,
    )


def _stuck_words(register: Register, options: Options, rng: random.Random) -> Iterator[int]:
    """Words for streams whose lanes are constant. The carries of some such streams do not fit."""
    network, ring = network_for(register, options), register.ring
    blank = blank_register(ring, register.taps)
    for attempt in range(24):
        rows = [[-rng.getrandbits(1) for _ in range(ring.n)] for _ in range(ring.d)]
        y = -register.q * ring.element(rows if attempt % 2 else rows[:1] * ring.d)
        contents = fill(network, options, blank.with_state(state_for(blank, y)))
        if network.holds(contents):
            yield network.word(contents)


def stimulus(rng: random.Random, cycles: int, options: Options, seeds: Seeds) -> Iterator[Inputs]:
    """About `cycles` clocks: one long run from reset, then short ones between resets and seeds.

    A seed port gets as many clocks again, for random seeds that are each followed to the output.
    """

    def run(clocks: int) -> Iterator[Inputs]:
        for i in range(clocks):
            if i % 32 == 0:
                eager = 1 if options.free_running else rng.choice([1, 0.9, 0.5, 0.5, 0.15])
            yield Inputs(ready=rng.random() < eager)

    def either() -> bool:
        return options.free_running or rng.random() < 0.5

    yield from [Inputs(rst=True, ready=False)] * 2
    yield from run(max(cycles // 2, PATIENCE + 20))
    if not options.free_running:
        yield from [Inputs(ready=False)] * 40

    for _ in range(cycles // seeds.depth if options.seed_port else 0):
        yield Inputs(ready=either(), seed=rng.getrandbits(seeds.bits))
        yield from [Inputs()] * seeds.depth

    words = [*seeds.stuck, *seeds.on_cycle, 0, (1 << seeds.bits) - 1]
    left = cycles // 2
    for turn in count():
        if options.seed_port and turn % 4:
            word = words.pop() if words else rng.getrandbits(seeds.bits)
            if rng.random() < 0.25:  # a second seed straight after the first
                yield Inputs(ready=either(), seed=rng.getrandbits(seeds.bits))
            yield Inputs(ready=either(), seed=word)
            if word in seeds.stuck:
                yield from run(seeds.patience)
                yield from [Inputs()] * seeds.patience
        else:
            # One clock of reset must do, stalled or not, and it outranks a seed.
            seed = rng.getrandbits(seeds.bits) if options.seed_port and turn % 8 else None
            yield Inputs(rst=True, ready=turn == 4 or (turn > 0 and either()), seed=seed)
        clocks = rng.choice([3, 20, max(cycles // 16, 40)])
        yield from run(clocks)
        left -= clocks
        if left <= 0 and turn >= 4 and not (options.seed_port and words):
            return
