"""The `dvfcsr` command. Commands import Amaranth and other heavy libraries only when they run."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

from dvfcsr import InputError
from dvfcsr.errors import ToolError, quoted, suggestion

from . import console, interrupts, junit
from .commands import boards, build, checks, comparing, cores, finding, streams
from .output import check_target

_GROUPS = (build, cores, streams, finding, checks, comparing, boards)
_RUN_TOOLS = ("build", "synth", "verify", "prove", "compare", "board")
_INPUTS = ("spec", "file", "verilog", "liberty")
_OUTPUTS = ("output", "junit", "waveform", "html", "folder")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-\d")  # `--beta -1,1` is no flag

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:500]}; see `{self.prog} --help`")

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
            command.set_defaults(run=run, command=name)
            declare(command)
    return parser


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    try:
        return make_parser().parse_args(argv)
    except InputError as error:
        # A CI job must not find an earlier run's report after a mistyped flag.
        named = [x.removeprefix("--junit=") for x in argv if x.startswith("--junit=")]
        named += [x for flag, x in pairwise(argv) if flag == "--junit"]
        if named and argv[0] in ("verify", "prove") and named[-1].endswith(".xml"):
            with junit.Suite(Path(named[-1]), argv[0], "") as suite:
                suite.add("arguments", str(error), "", "error")
        raise


def _check_paths(args: argparse.Namespace) -> None:
    inputs = [Path(x) for key in _INPUTS if (x := getattr(args, key, None))]
    outputs = [Path(x) for key in _OUTPUTS if (x := getattr(args, key, None))]
    for i, path in enumerate(outputs):
        check_target(path, inputs)
        if os.path.realpath(path) in map(os.path.realpath, outputs[:i]):
            raise InputError(f"{path}: is named for two results, and one would be lost")


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        interrupts.stop_at_once()
        # Amaranth would say this of a component that bad input left half made.
        warnings.filterwarnings("ignore", ".* created but never used")
    try:
        args = _parse(sys.argv[1:] if argv is None else argv)
        _check_paths(args)
        with interrupts.tidy() if args.command in _RUN_TOOLS else nullcontext():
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
