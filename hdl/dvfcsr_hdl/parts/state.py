"""The flip-flops that hold a core's place in its stream: the register's, then the scrambler's."""

from functools import cache
from itertools import accumulate, pairwise

from amaranth import Const, Module, Value

from dvfcsr import Register
from dvfcsr.options import Options

from ..planning.plan import network_for, scrambler_bits, start_words, state_bits
from .datapath import Datapath, Splice
from .parameters import Parameters
from .scrambler import Scrambler
from .source import in_reset


class State:
    """A register and its scrambler, which reset, load and step as one.

    `word` is their output. `datapath` is the register's part, whose new digits `splice`
    may change. After reset they emit stream `stream`, or in an exported file the one that its
    parameter STREAM chooses.
    """

    def __init__(
        self,
        m: Module,
        register: Register,
        options: Options,
        stream: int,
        parameters: Parameters,
        splice: Splice | None,
    ) -> None:
        self._m, self._stream, self._parameters = m, stream, parameters
        self._has_streams = options.streams is not None
        self._bits, self._network = state_bits(register, options), network_for(register, options)
        self._start_words = cache(lambda index: start_words(register, options, index))

        reset_word = self._start_words(stream)[0]
        sync_reset = in_reset() if options.reset == "sync" else None  # an async one is no data
        start = self._network.contents(reset_word)
        self.datapath = Datapath(m, self._network, start, splice, sync_reset)
        self.word, self._updates = self.datapath.word, self.datapath.updates
        if register.scrambler:
            length, init = scrambler_bits(register, options), reset_word >> self._network.state_bits
            scrambler = Scrambler(m, self.word, register.scrambler, length, init)
            self.word, self._updates = scrambler.word, self._updates + scrambler.updates

        self._reset_values = self._constant("START", 0)
        if self._has_streams:
            signals = (signal for signal, _ in self._updates)
            parameters.resets += zip(signals, self._reset_values, strict=True)

    def mixing_start(self) -> list[Value]:
        """What each register holds as a number begins to be mixed in, where reset will not do."""
        return self._constant("MIX_START", 1)

    def seed_values(self, word: Value) -> list[Value]:
        """What a seed word puts in each register."""
        values = self.datapath.seed_values(word[: self._network.state_bits])
        return values + self._fields(word)[len(values) :]

    def drive(
        self, *, moving: Value, restarting: Value, loading: Value, loads: list[Value] | None
    ) -> None:
        """Steps, restarts, or takes `loads` if there are any. Each outranks those before it."""
        m = self._m
        with m.If(moving):
            self._assign([stepped for _, stepped in self._updates])
        with m.If(restarting):
            self._assign(self._reset_values)
        if loads is not None:
            with m.If(loading):
                self._assign(loads)

    def _assign(self, values: list[Value]) -> None:
        pairs = zip(self._updates, values, strict=True)
        self._m.d.sync += [signal.eq(value) for (signal, _), value in pairs]

    def _constant(self, name: str, which: int) -> list[Value]:
        """One of the two `start_words`, cut into the value of each register."""
        word = Const(self._start_words(self._stream)[which], self._bits)
        if self._has_streams:
            word = self._parameters.add(self._m, name, word, lambda i: self._start_words(i)[which])
        return self._fields(word)

    def _fields(self, word: Value) -> list[Value]:
        starts = [0, *accumulate(len(signal) for signal, _ in self._updates)]
        return [word[start:stop] for start, stop in pairwise(starts)]
