"""Commands for a real board: its bitstream, and the check of what it sends."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from dvfcsr.capture import MAX_CAPTURE_BYTES, check_capture
from dvfcsr.errors import within
from dvfcsr.textfile import read_bytes

from .. import arguments, console
from ..output import Folder, to_json, write_file
from . import Commands


def _declare_board(parser: ArgumentParser) -> None:
    parser.add_argument(
        "board",
        metavar="BOARD",
        help="icebreaker, icestick, ice40_hx8k_b_evn, ulx3s (or ulx3s_12f, _25f, _45f, _85f), "
        "or tang_nano_9k",
    )
    arguments.add_core(parser)
    parser.add_argument(
        "--baud", type=arguments.number, default=115200, help="of the UART (default 115200)"
    )
    arguments.add_folder(parser, "build/BOARD")


def board(args: Namespace) -> int:
    """Build a bitstream: generator and checker in a loop, with LEDs and a UART."""
    register = arguments.register(args)
    from dvfcsr_boards import Demo, find_board

    from ..bitstream import make_bitstream
    from ..placement import TooLargeError
    from ..targets import NO_DEVICE

    chosen, options = find_board(args.board), arguments.options(args)
    image = (args.name or "demo") + chosen.suffix
    folder = Folder(args.folder or Path("build", chosen.name), [image, "report.json"], args.force)
    divisor = chosen.divisor(args.baud)
    with within(args.spec):
        demo = Demo(register, options, divisor)
    try:
        built = make_bitstream(chosen, demo, console.step)
    except TooLargeError as error:
        console.say(f"dvfcsr: {args.spec} on {chosen.name} {error}")
        return 1

    met = built.fmax_mhz >= chosen.clock_mhz
    path = folder.path / image
    report = {
        "board": chosen.name,
        "cells": built.cells,
        "fmax_mhz": built.fmax_mhz,
        "clock_mhz": chosen.clock_mhz,
        "timing_met": met,
        "baud": args.baud,
        "bitstream": image if met else None,
    }
    folder.write({"report.json": to_json(report)} | ({image: built.image} if met else {}))
    clock = f"{built.fmax_mhz:.1f} MHz {'meets' if met else 'MISSES'} the board's"
    lines: list[tuple[str, object]] = [
        ("Board", chosen.name),
        ("Logic cells", built.cells),
        ("Clock", f"{clock} {chosen.clock_mhz:g} MHz"),
    ]
    if met:
        lines += [
            ("Bitstream", path),
            ("Program", chosen.programming(path)),
            ("LEDs", "0: locked; 1: an error was counted; 2, if any: blinks while sending"),
            ("UART", f"{args.baud} baud, 8N1; check a dump with `dvfcsr capture SPEC FILE`"),
        ]
    else:
        lines.append(("Advice", "no bitstream was written; try --arch galois or a smaller --width"))
    write_file(
        None, to_json(report) if args.json else console.fields([*lines, ("Note", NO_DEVICE)])
    )
    return 0 if met else 1


def _declare_capture(parser: ArgumentParser) -> None:
    arguments.add_spec(parser)
    parser.add_argument("file", type=Path, metavar="FILE", help="the bytes that were received")
    parser.add_argument(
        "--ignore", type=arguments.number, default=0, metavar="N", help="skip the first N bytes"
    )
    arguments.add_output(parser, json=True)


def capture(args: Namespace) -> int:
    """Check a dump of a board's UART, from anywhere in the stream."""
    register = arguments.register(args)
    with within(args.file):
        found = check_capture(register, read_bytes(args.file, MAX_CAPTURE_BYTES)[args.ignore :])
    first = None if found.first_error is None else found.first_error + args.ignore
    report = asdict(found) | {"first_error": first, "passed": found.passed}
    lines: list[tuple[str, object]] = [
        ("Capture", "matches the stream" if found.passed else "FAILED"),
        ("Bytes", found.size),
        ("Wrong bits", found.wrong_bits),
        ("Slips", found.slips),
        ("Unmatched", f"{found.unmatched} bytes" if found.unmatched else None),
        ("First error", None if first is None else f"byte {first}"),
    ]
    if found.unmatched == found.size:
        lines.append(("Hint", "check the spec and the baud rate, and capture in raw mode"))
    elif found.first_error is not None and found.first_error < 16:
        lines.append(("Hint", "a receiver that joins in mid-byte garbles a few; see --ignore"))
    write_file(args.output, to_json(report) if args.json else console.fields(lines))
    return 0 if found.passed else 1


COMMANDS: Commands = {"board": (_declare_board, board), "capture": (_declare_capture, capture)}
