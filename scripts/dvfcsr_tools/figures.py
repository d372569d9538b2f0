"""A core's measurement, in words and as JSON."""

from dataclasses import asdict
from typing import Any

from dvfcsr import Register
from dvfcsr_hdl import Options
from dvfcsr_hdl.advice import advice

from .findings import Fields
from .targets import NO_DEVICE, Measurement


def as_json(found: Measurement, register: Register, options: Options) -> dict[str, Any]:
    bits = options.width * register.ring.symbol_bits
    return asdict(found) | {
        "bits_per_clock": bits,
        "throughput_mbps": found.fmax_mhz and round(bits * found.fmax_mhz, 1),
        "advice": advice(register, options),
    }


def tools_text(tools: dict[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in tools.items())


def as_fields(report: dict[str, Any]) -> Fields:
    gates = report["target"] == "gates"
    pairs: Fields = [
        ("Target", report["device"]),
        ("Tools", tools_text(report["tools"])),
        ("Cells" if gates else "Logic cells", report["cells"]),
        ("LUTs", report["luts"]),
        ("Flip-flops", report["flip_flops"]),
        ("Logic depth", f"{report['depth']}" + " generic gates" * gates),
    ]
    if gates:
        weights = ", ".join(f"{name} {x:g}" for name, x in report["nand2_weights"].items())
        pairs += [
            ("By type", ", ".join(f"{x} {name}" for name, x in report["cell_types"].items())),
            ("NAND2 equiv.", f"{report['nand2_equivalents']:g} in generic gates ({weights})"),
            ("Area", report["area"] and f"{report['area']:g}, in the library's unit"),
            ("Delay", report["delay_ns"] and f"{report['delay_ns']} ns, in logic alone"),
        ]
    if clocks := report["fmax_by_seed"]:
        spread = f", median of {len(clocks)} placements ({min(clocks):.0f} to {max(clocks):.0f})"
        pairs += [
            ("Clock", f"{report['fmax_mhz']:.1f} MHz" + spread * (len(clocks) > 1)),
            ("Throughput", f"{report['throughput_mbps']:.0f} Mbit/s"),
            ("Critical path", _path_text(report["critical_path"])),
        ]
    elif not report["flip_flops"]:
        pairs.append(("Clock", "none: the core reduces to a constant"))
    return [
        *pairs,
        ("Harness", report["harness"]),
        ("Advice", "\n".join(report["advice"]) or None),
        ("Note", NO_DEVICE),
    ]


def _path_text(steps: list[dict[str, Any]]) -> str:
    nets = [x for x in steps if x["kind"] == "routing"]
    total, routing = (sum(x["ns"] for x in part) for part in (steps, nets))
    # nextpnr names a cell after its flip-flop or its output, and then after the cells between.
    start, end = (x["name"].split("_SB_")[0].split("_TRELLIS_")[0] for x in (nets[0], steps[-1]))
    return (
        f"{total:.2f} ns, of which {routing:.2f} is routing, over {len(nets)} "
        f"net{'s' * (len(nets) > 1)} from {start} to {end}"
    )
