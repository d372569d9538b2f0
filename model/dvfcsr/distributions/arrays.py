"""Many samples at once, in NumPy. Tests hold it to `Sampler.of_word`, which is the definition."""

import numpy as np
from numpy.typing import NDArray

from ..integers import low_bits
from .bernoulli import Bernoulli, Threshold
from .normal import INDEX_BITS, LEVEL_BITS, Normal
from .sampler import Sampler
from .shape import Field
from .triangular import Triangular
from .uniform import Uniform

Samples = NDArray[np.int64]

_PIECE_BITS = 54  # fits in 8 bytes at any offset in the first, and is a whole number of levels


class _Inputs:
    """The input bits of every sample, from which one field at a time is read."""

    def __init__(self, sampler: Sampler, raw: bytes) -> None:
        words = 8 * len(raw) // sampler.word_bits
        word_starts = np.arange(words) * sampler.word_bits
        self._starts = np.add.outer(
            word_starts, np.arange(sampler.samples) * sampler.stride
        ).ravel()
        self._from_byte = np.ndarray((len(raw) + 1,), "<i8", raw + bytes(8), strides=(1,))

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, field: Field) -> Samples:
        starts = self._starts + field.start
        values: Samples = (self._from_byte[starts >> 3] >> (starts & 7)) & ((1 << field.size) - 1)
        return values


def of_bytes(sampler: Sampler, raw: bytes, threshold: int = 0) -> Samples:
    """The samples of every whole word in `raw`, which is packed as `raw_blocks` packs it."""
    inputs = _Inputs(sampler, bytes(raw))
    match shape := sampler.shape:
        case Normal():
            return _normal(shape, inputs)
        case Uniform():
            return _uniform(shape, inputs)
        case Triangular():
            return inputs[shape.plus] - inputs[shape.minus]
        case Bernoulli():
            return _below(inputs, shape.draw, shape.limit)
        case Threshold():
            limit = threshold + 1 if threshold == shape.always else threshold
            return _below(inputs, shape.draw, limit)
    raise TypeError(shape)


def _normal(shape: Normal, inputs: _Inputs) -> Samples:
    level = np.full(len(inputs), shape.levels - 1)
    for piece in reversed(shape.depth.pieces(_PIECE_BITS)):
        depth = inputs[piece]
        zeros = np.bitwise_count((depth & -depth) - 1).astype(np.int64)
        level = np.where(depth, (piece.start - shape.depth.start + zeros) // LEVEL_BITS, level)
    table = np.array(shape.table, np.int64) << shape.point_shift
    point = table[(level << INDEX_BITS) + inputs[shape.index]]
    fill = (inputs[shape.fine] << shape.fine_shift) + (inputs[shape.coarse] << shape.coarse_shift)
    magnitude = (point + fill - shape.fill_width) >> shape.fraction_bits
    samples: Samples = np.where(inputs[shape.sign], -magnitude, magnitude)
    return samples


def _uniform(shape: Uniform, inputs: _Inputs) -> Samples:
    # The product can have 80 bits, so the draw is scaled in two halves.
    draw, half = inputs[shape.draw], shape.draw.size // 2
    lower = (draw & ((1 << half) - 1)) * shape.blocks + shape.blocks // 2
    block = ((draw >> half) * shape.blocks + (lower >> half)) >> (shape.draw.size - half)
    samples: Samples = (block << shape.place.size) + inputs[shape.place] + shape.low
    return samples


def _below(inputs: _Inputs, draw: Field, limit: int) -> Samples:
    if limit >> draw.size:
        return np.ones(len(inputs), np.int64)
    below = np.zeros(len(inputs), bool)
    for piece in draw.pieces(_PIECE_BITS):
        values, bound = inputs[piece], low_bits(limit >> piece.start - draw.start, piece.size)
        below = np.where(values == bound, below, values < bound)
    return below.astype(np.int64)
