"""The `dvfcsr` command. Commands import Amaranth and other heavy libraries only when they run."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from dvfcsr import InputError
from dvfcsr.errors import ToolError, quoted, suggestion

from . import console
from .commands import boards, build, checks, comparing, cores, finding, streams
from .output import check_target

_GROUPS = (build, cores, streams, finding, checks, comparing, boards)
_INPUTS = ("spec", "file", "verilog", "liberty")
_OUTPUTS = ("output", "junit", "waveform", "html", "folder")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"dvfcsr: {message[:500]}; see `{self.prog} --help`\n")

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            hint = suggestion(str(value), action.choices)
            raise argparse.ArgumentError(action, f"{quoted(value)} is unknown; {hint}")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"dvfcsr {version('dvfcsr')}")
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="dvfcsr",
        description="Hardware for d-vectorial feedback-with-carry shift registers.",
        epilog="Start with `dvfcsr build paper151`. Exit codes: 0 success, 1 a check failed, "
        "2 bad input or a missing tool.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for group in _GROUPS:
        for name, (declare, run) in group.COMMANDS.items():
            command = subparsers.add_parser(name, help=run.__doc__, description=run.__doc__)
            command.set_defaults(run=run)
            declare(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = make_parser().parse_args(argv)
    if argv is None:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that tools and drafts go too
    try:
        inputs = [Path(x) for key in _INPUTS if (x := getattr(args, key, None))]
        for key in _OUTPUTS:
            if path := getattr(args, key, None):
                check_target(Path(path), inputs)
        return int(args.run(args) or 0)
    except (InputError, ToolError) as error:
        console.say(f"dvfcsr: {error}")
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        console.say(f"dvfcsr: {error}")
        return 2
    except KeyboardInterrupt:
        console.say("dvfcsr: interrupted")
        return 130
