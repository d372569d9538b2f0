"""The result of a co-simulation, in words and as JSON."""

import math
from dataclasses import asdict
from typing import Any

from dvfcsr import Register
from dvfcsr.analysis import quick_analysis
from dvfcsr_hdl import Options
from dvfcsr_sim import Verification

from .findings import Fields


def as_json(result: Verification, register: Register, options: Options) -> dict[str, Any]:
    found, symbols = quick_analysis(register), result.coverage.longest_run * options.width
    share = None
    if found and found.period:
        on_cycle = min(max(symbols - found.preperiod, 0), found.period)
        share = math.log2(on_cycle) - math.log2(found.period) if on_cycle else None
    return {
        "passed": result.passed,
        "mismatch": result.mismatch,
        "simulator": result.simulator,
        "seed": result.seed,
        "probed": result.probed,
        "coverage": asdict(result.coverage) | {"symbols": symbols, "log2_period_share": share},
    }


def as_fields(report: dict[str, Any]) -> Fields:
    covered, share = report["coverage"], report["coverage"]["log2_period_share"]
    what = "the output, every cell and every carry" if report["probed"] else "the ports"
    if report.get("netlist"):
        what += f" of the {report['netlist']} netlist"
    counts = ("cycles", "words", "stalls", "resets", "reseeds", "lockups")
    extent = f"{covered['symbols']} symbols in a row from reset"
    if share == 0:
        extent += ": the whole period"
    elif share is not None:
        extent += (
            f": {2**share:.1%} of the period" if share > -9 else f": 2^{share:.0f} of the period"
        )
    return [
        ("Simulation", "passed" if report["passed"] else f"FAILED at {report['mismatch']}"),
        ("Compared", f"{what}, in {report['simulator']}, with --seed {report['seed']}"),
        ("Covered", ", ".join(f"{covered[key]} {key}" for key in counts) + "\n" + extent),
        ("Waveform", report.get("waveform")),
    ]
