"""Commands that tell about a register and its output."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import islice

import dvfcsr
from dvfcsr import InputError, Register
from dvfcsr.errors import whole_number, within
from dvfcsr.fraction import is_huge
from dvfcsr.spec import load_preset

from .. import arguments, console, findings
from ..interrupts import within_seconds
from ..output import opened, to_json, write_file
from . import Commands

_DEFAULT_COUNT = 32


def _declare_sequence(parser: ArgumentParser) -> None:
    arguments.add_spec(parser)
    parser.add_argument(
        "-n",
        "--count",
        type=arguments.number,
        help=f"symbols, or words for hex (default {_DEFAULT_COUNT}; raw has no end)",
    )
    arguments.add_skip(parser)
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=("text", "json", "hex", "raw"),
        default="text",
        help="a symbol a line (default), a list, a word a line for $readmemh, or packed bytes",
    )
    arguments.add_width(parser)
    arguments.add_output(parser)


def sequence(args: Namespace) -> None:
    """Print the golden model's output."""
    register = arguments.register(args)
    with within(args.spec):
        register = dvfcsr.jump(register, args.skip)
    count = whole_number("count", _DEFAULT_COUNT if args.count is None else args.count, 0, 2**62)
    if args.format != "raw":
        blocks: Iterable[bytes] = _joined(_lines(register, args.format, count, args.width))
    elif args.output is None and sys.stdout.isatty():
        raise InputError("format: raw bytes would garble the terminal; use a pipe or -o")
    elif args.count is None and args.output and (args.output.is_file() or not args.output.exists()):
        raise InputError("count: endless output would fill the disk; give -n, or use a pipe")
    else:
        blocks = dvfcsr.raw_blocks(register, args.count)
    with opened(args.output) as file:
        file.writelines(blocks)


def _lines(register: Register, form: str, count: int, width: int) -> Iterator[str]:
    symbols = islice(dvfcsr.symbols(register), count)
    if form == "text":
        yield from (" ".join(map(str, symbol)) + "\n" for symbol in symbols)
    elif form == "hex":
        digits = -(-width * register.ring.symbol_bits // 4)
        yield from (f"{word:0{digits}x}\n" for word in islice(dvfcsr.words(register, width), count))
    else:
        yield "["
        yield from (", " * bool(i) + json.dumps(symbol) for i, symbol in enumerate(symbols))
        yield "]\n"


def _joined(lines: Iterator[str]) -> Iterator[bytes]:
    return iter(lambda: "".join(islice(lines, 256)).encode(), b"")


def _declare_analyze(parser: ArgumentParser) -> None:
    arguments.add_spec(parser)
    arguments.add_timeout(parser, 10, "factoring")
    parser.add_argument(
        "--matrices", action="store_true", help="show M, M' and the fractions even when large"
    )
    arguments.add_output(parser, json=True)


def analyze(args: Namespace) -> None:
    """Work out the period, the norm and the rest, without walking the sequence."""
    register = dvfcsr.load(args.spec)

    def report() -> str:
        found = dvfcsr.analyze(register, args.timeout)
        if args.json:
            return to_json(findings.as_json(found, args.matrices))
        return console.fields(findings.as_fields(found, args.matrices))

    # For a huge register even the norm takes minutes, so the time limit covers it too.
    text = within_seconds(2 * args.timeout + 1, report) if is_huge(register) else report()
    if text is None and args.json:
        text = to_json(findings.unfinished_json(register))
    write_file(args.output, text or console.fields(findings.unfinished_fields(register)))


def list_presets(args: Namespace) -> None:
    """Show the presets, each with its period."""
    found = [dvfcsr.analyze(load_preset(name)) for name in dvfcsr.preset_names()]
    found.sort(key=lambda x: x.period or 0)
    if args.json:
        write_file(args.output, to_json({"presets": [findings.summary(x) for x in found]}))
        return
    rows = [["preset", "p", "d", "n", "r", "taps", "maximal", "period"]]
    for x in found:
        register = x.register
        sizes = (register.p, register.d, register.n, register.r, len(register.nonzero_taps))
        period = findings.magnitude(x.period or 0)
        rows.append([str(register.name), *map(str, sizes), findings.yes_no(x.maximal), period])
    write_file(args.output, console.table(rows))


COMMANDS: Commands = {
    "sequence": (_declare_sequence, sequence),
    "analyze": (_declare_analyze, analyze),
    "list": (lambda parser: arguments.add_output(parser, json=True), list_presets),
}
