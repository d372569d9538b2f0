"""Measures contenders side by side: one row each, from the best of its forms."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import as_completed
from dataclasses import asdict
from itertools import islice
from typing import Any

import dvfcsr_sim
from dvfcsr import InputError
from dvfcsr.complexity import complexity_profile
from dvfcsr.errors import ToolError
from dvfcsr_sim import toolchain
from dvfcsr_sim.verification import verify_words

from .cache import cached
from .contenders import TOP, Contender, Form, output_bits
from .known_answers import WrongOutputError
from .synthesis import measure
from .targets import Target

Row = dict[str, Any]

_MEASURED = ("cells", "luts", "flip_flops", "depth", "fmax_mhz", "fmax_by_seed", "harness")
_MEASURED_IN_GATES = ("nand2_equivalents", "area", "delay_ns")
ROW_KEYS = (
    *("name", "family", "d", "bits_per_clock", "form", "state_bits", "log2_period"),
    *_MEASURED,
    *_MEASURED_IN_GATES,
    *("throughput_mbps", "throughput_per_cell", "linear_complexity", "complexity_bits", "error"),
)
_CHECKED_WORDS = 800


def default_jobs() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def compare(
    contenders: Sequence[Contender], target: Target, jobs: int, tick: Callable[[], object]
) -> list[Row]:
    """A job that fails gives a row with an `error`, and is tried again next time."""

    def row(contender: Contender) -> Row:
        known = {key: getattr(contender, key) for key in ROW_KEYS[:4]}
        result = dict.fromkeys(ROW_KEYS) | known
        try:
            key = ["row", known, contender.key, asdict(target)]
            return result | dict(cached(key, lambda: _best(contender, target)))
        except (InputError, ToolError, WrongOutputError) as error:
            return result | {"error": str(error)}

    with toolchain.workers(jobs) as pool:
        futures = [pool.submit(row, contender) for contender in contenders]
        for _ in as_completed(futures):
            tick()
        return [future.result() for future in futures]


def _best(contender: Contender, target: Target) -> Row:
    contender.check()
    width = contender.bits_per_clock
    measured = []
    for form in contender.forms():
        verilog = form.verilog()
        _check(form, verilog, width)
        measured.append((form, asdict(measure(verilog, target))))

    def merit(figures: dict[str, Any]) -> float:
        """Throughput for its area; with no clock, a shallow path stands in for a fast one."""
        size = figures["area"] or figures["nand2_equivalents"] or figures["cells"]
        return float((figures["fmax_mhz"] or 1 / (figures["depth"] + 4)) / max(size, 1))

    form, figures = max(measured, key=lambda pair: merit(pair[1]))
    count = max(4096, 4 * form.state_bits)
    speed = figures["fmax_mhz"] and figures["fmax_mhz"] * width
    return {key: figures[key] for key in (*_MEASURED, *_MEASURED_IN_GATES)} | {
        "form": form.label,
        "state_bits": form.state_bits,
        "log2_period": form.log2_period and round(form.log2_period, 1),
        "throughput_mbps": speed and round(speed, 1),
        "throughput_per_cell": speed and round(speed / figures["cells"], 2),
        "linear_complexity": complexity_profile(output_bits(form, width, count))[-1],
        "complexity_bits": count,
    }


def _check(form: Form, verilog: str, width: int) -> None:
    if form.register is not None:
        result = dvfcsr_sim.verify(
            form.register,
            form.options,
            verilog=verilog,
            exact_timing=True,
            cycles=400,
            seed=1,
            waveform=False,
        )
    else:
        words = list(islice(form.words(), _CHECKED_WORDS))
        result = verify_words(verilog, TOP, words, width, "out_tready" not in verilog)
    if not result.passed:
        raise WrongOutputError(f"differs from its model: {result.mismatch}")
