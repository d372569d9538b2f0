"""Arguments that several commands share."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flint import fmpz

from dvfcsr import Register, load
from dvfcsr.errors import quoted, whole_number, within
from dvfcsr.fraction import is_huge
from dvfcsr.textfile import read_text

from . import console

if TYPE_CHECKING:
    from dvfcsr_hdl import Options

    from .targets import Target

TARGETS = ("ice40", "ecp5", "xilinx", "gowin", "gates")
MAX_NUMBER_BITS = 1 << 18
MAX_SOURCE_BYTES = 256 << 20


def number(text: str) -> int:
    """A count as people type it: 1000, 1_000, 0x3e8, 1e3, 10^3, 2**64, 3*2^64 or 2^64-1."""
    plain = text.lower().replace("_", "").replace("**", "^").strip()
    found = re.fullmatch(r"(?:([0-9]+)\*)?([0-9]+)(?:([e^])([0-9]{1,40}))?([+-][0-9]+)?", plain)
    if re.fullmatch("0x[0-9a-f]+", plain):
        value = int(plain, 16)
    elif found:
        factor, base = fmpz(found[1] or "1"), fmpz(found[2])
        if found[3] == "e":
            factor, base = factor * base, fmpz(10)
        exponent = int(found[4] or 1)
        if exponent * max(base.bit_length() - 1, 1) > MAX_NUMBER_BITS:
            raise ArgumentTypeError(f"{quoted(text)} is past the limit of 2^{MAX_NUMBER_BITS}")
        value = int(factor * base**exponent + fmpz((found[5] or "0").lstrip("+")))
    else:
        value = -1
    if value < 0:
        raise ArgumentTypeError(f"{quoted(text)} is not a whole number, such as 1000 or 10^40")
    if value.bit_length() > MAX_NUMBER_BITS + 1:
        raise ArgumentTypeError(f"{quoted(text)} is past the limit of 2^{MAX_NUMBER_BITS}")
    return value


def numbers(text: str) -> list[int]:
    return [number(part) for part in text.split(",") if part.strip()] or [number(text)]


def _seconds(text: str) -> float:
    try:
        if 0 <= (value := float(text)) <= 1e6:
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{quoted(text)} is not a number of seconds from 0 to 1000000")


def _coefficients(text: str) -> list[int]:
    try:
        return [int(part) for part in text.strip("[] ").replace(",", " ").split()]
    except ValueError:
        raise ArgumentTypeError(f"{quoted(text)} is not a list of integers, such as 1,1") from None


def file_to_write(text: str) -> Path:
    if not text or text.endswith("/"):
        raise ArgumentTypeError(f"{quoted(text)} is no file name")
    return Path(text)


def add_spec(parser: ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC", help="a spec file, or a preset from `dvfcsr list`")


def register(args: Namespace) -> Register:
    found = load(args.spec)
    if is_huge(found):
        console.warn("this register is huge: jumps, Galois cores and guards can take minutes")
    return found


def add_output(parser: ArgumentParser, json: bool = False) -> None:
    parser.add_argument(
        "-o", "--output", type=file_to_write, metavar="PATH", help="write the result here"
    )
    if json:
        parser.add_argument("--json", action="store_true", help="give the result as JSON")


def add_folder(parser: ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-o", "--output", dest="folder", type=Path, metavar="DIR", help=f"default: {default}"
    )
    parser.add_argument("--force", action="store_true", help="replace files that were edited")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def add_skip(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--skip", type=number, default=0, metavar="N", help="start at symbol N, such as 10^40"
    )


def add_timeout(parser: ArgumentParser, default: int, purpose: str) -> None:
    text = f"time for {purpose} (default {default})"
    parser.add_argument("--timeout", type=_seconds, default=default, metavar="SECONDS", help=text)


def add_ring(parser: ArgumentParser) -> None:
    parser.add_argument("--p", type=number, default=2, help="the prime (default 2)")
    parser.add_argument("--d", type=number, default=1, help="pi^d = p (default 1)")
    parser.add_argument("--n", type=number, default=1, help="digits in a symbol (default 1)")
    parser.add_argument("--beta", type=_coefficients, metavar="B0,B1", help="beta^n, as in a spec")


def ring(args: Namespace) -> dict[str, Any]:
    return {"p": args.p, "d": args.d, "n": args.n, "beta": args.beta}


def add_width(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--width", type=number, default=1, metavar="K", help="symbols in a word (default 1)"
    )


def add_name(parser: ArgumentParser) -> None:
    parser.add_argument("--name", help="the module's name (default: from the spec)")


def add_core(parser: ArgumentParser) -> None:
    add_spec(parser)
    parser.add_argument(
        "--arch",
        type=str.lower,
        choices=("fibonacci", "galois"),
        default="fibonacci",
        help="the paper's form (default), or the transposed one, which is faster",
    )
    add_width(parser)
    add_name(parser)
    parser.add_argument("--free-running", action="store_true", help="no handshake on the output")
    parser.add_argument("--seed-port", action="store_true", help="take seeds at run time")
    parser.add_argument("--guard", action="store_true", help="restart from a stuck state")


def options(args: Namespace) -> Options:
    from dvfcsr_hdl import Options
    from dvfcsr_hdl.names import check_name

    if args.name is not None:
        check_name(args.name)
    return Options(
        arch=args.arch,
        width=args.width,
        free_running=args.free_running,
        seed_port=args.seed_port,
        guard=args.guard,
    )


def add_simulation(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--sim", type=str.lower, choices=("icarus", "verilator"), help="default: the first found"
    )
    parser.add_argument("--cycles", type=number, metavar="N", help="about how many to simulate")
    parser.add_argument("--seed", type=number, metavar="N", help="repeat an earlier run")


def simulation(args: Namespace) -> dict[str, Any]:
    from dvfcsr_sim.toolchain import choose_simulator
    from dvfcsr_sim.verification import MAX_CYCLES

    whole_number("cycles", 1 if args.cycles is None else args.cycles, 1, MAX_CYCLES)
    whole_number("seed", args.seed or 0, 0, 2**64)
    return {"simulator": choose_simulator(args.sim), "cycles": args.cycles, "seed": args.seed}


def add_target(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--target", type=str.lower, choices=TARGETS, help="default: ice40, or gates with --liberty"
    )
    parser.add_argument(
        "--seeds", type=number, default=5, metavar="N", help="place with seeds 1 to N (default 5)"
    )
    parser.add_argument("--liberty", type=Path, metavar="FILE", help="map to this cell library")


def target(args: Namespace) -> Target:
    from .targets import Target

    library = None
    if args.liberty:
        with within(args.liberty):
            library = read_text(args.liberty, MAX_SOURCE_BYTES)
    name = args.target or ("gates" if args.liberty else "ice40")
    return Target(name, args.seeds, library, args.liberty and args.liberty.name)


def user_verilog(args: Namespace) -> str | None:
    if args.verilog is None:
        return None
    with within(args.verilog):
        return read_text(args.verilog, MAX_SOURCE_BYTES)
