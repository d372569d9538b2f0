"""The comparison with LFSRs, FCSRs and the usual alternatives."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import dvfcsr
from dvfcsr import InputError, Register
from dvfcsr.errors import quoted, suggestion, whole_number
from dvfcsr.limits import MAX_D
from dvfcsr.packing import MAX_WIDTH
from dvfcsr.searching import MAX_BITS

from .. import arguments, console
from ..output import Folder, to_json, write_file
from . import Commands

if TYPE_CHECKING:
    from ..contenders import Contender

_FORMATS = {".txt": "table", ".json": "json", ".csv": "csv", ".md": "markdown", ".html": "html"}
_FILES = ("report.html", "report.json", "report.csv", "report.md", "throughput.svg", "clock.svg")
_MOST_ROWS = 1000


def _declare(parser: ArgumentParser) -> None:
    def sweep(flag: str, text: str) -> None:
        parser.add_argument(flag, type=arguments.numbers, nargs="+", metavar="N", help=text)

    parser.add_argument("spec", nargs="?", metavar="SPEC", help="a register to match")
    sweep("--bits", "state bits (default 128, or the spec's); several make a sweep")
    sweep("--bits-per-clock", "default 32, or d symbols of the spec")
    sweep("--d", "d for d-fcsr and d-vfcsr (default: the symbols in a word)")
    sweep("--width", "symbols of the spec in a word, in place of --bits-per-clock")
    parser.add_argument(
        "--arch",
        type=str.lower,
        choices=("fibonacci", "galois"),
        help="for the spec (default: the better one)",
    )
    parser.add_argument("--families", nargs="+", metavar="NAME", help="only these rows")
    ports = parser.add_mutually_exclusive_group()
    ports.add_argument("--handshake", action="store_true", help="give every core the handshake")
    ports.add_argument("--free-running", action="store_true", help="give none (the default)")
    arguments.add_target(parser)
    parser.add_argument("--jobs", type=arguments.number, metavar="N", help="default: one a core")
    forms = parser.add_mutually_exclusive_group()
    forms.add_argument("--format", type=str.lower, choices=_FORMATS.values(), help="default: table")
    for form in ("json", "csv", "markdown"):
        forms.add_argument(
            f"--{form}", dest="format", action="store_const", const=form, help=f"--format {form}"
        )
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="a file, by default in its suffix's format; or a folder/, for every format",
    )
    parser.add_argument(
        "--html", type=Path, metavar="FILE", help="default: build/compare/report.html"
    )
    parser.add_argument("--force", action="store_true", help="replace files that were edited")


def compare(args: Namespace) -> int:
    """Measure a d-VFCSR beside LFSRs, FCSRs, xoshiro128++ and Trivium."""
    register = dvfcsr.load(args.spec) if args.spec else None
    from dvfcsr_sim import toolchain

    from .. import comparison, page, plots, tables

    contenders, omitted = _contenders(args, register)
    target = arguments.target(args)
    jobs = comparison.default_jobs() if args.jobs is None else args.jobs
    whole_number("jobs", jobs, 1, 256)
    toolchain.choose_simulator()
    output, form, folder = _destinations(args)
    for program in target.tools():
        toolchain.prepare(program, console.step)
    with console.counter("Measuring", "rows", len(contenders)) as tick:
        rows = comparison.compare(contenders, target, jobs, tick)

    subject = rows[0]["name"] if register else "d-vfcsr"
    report = {
        "target": target.name,
        "device": target.device,
        "tools": target.tools(),
        "seeds": target.seeds if target.placer else None,
        "handshake": args.handshake,
        "rows": rows,
    }
    notes = report["notes"] = [*tables.verdicts(rows, subject), *omitted, *_method(report)]
    pictured, caption = (register, None) if register else _pictured(contenders, rows)
    texts = {
        "table": "\n".join(
            [
                tables.as_text(rows),
                *(textwrap.fill(x, 100, break_on_hyphens=False) for x in notes),
                "",
            ]
        ),
        "json": to_json(report),
        "csv": tables.as_csv(rows),
        "markdown": "\n".join(
            [tables.as_markdown(rows), *(tables.markdown_text(x) + "\n" for x in notes)]
        ),
        "html": page.render(f"dvfcsr compare: {target.device}", pictured, {}, rows, notes, caption),
    }
    write_file(output, texts[form])
    if args.html:
        write_file(args.html, texts["html"])
    if folder:
        files = {f"report{suffix}": texts[name] for suffix, name in _FORMATS.items()}
        folder.write(files | {f"{k}.svg": x for k, x in plots.hardware_plots(rows).items()})
        console.say(f"The page is {folder.path / 'report.html'}")
    failed = [row for row in rows if row["error"]]
    for row in failed:
        console.warn(f"{row['name']} at {row['bits_per_clock']} bits a clock: {row['error']}")
    return 1 if failed else 0


def _destinations(args: Namespace) -> tuple[Path | None, str, Folder | None]:
    """Where the table goes, its format, and the folder for the page."""
    if args.output and (args.output.endswith("/") or Path(args.output).is_dir()):
        return None, args.format or "table", Folder(Path(args.output), _FILES, args.force)
    output = Path(args.output) if args.output else None
    form = args.format or _FORMATS.get(output.suffix.lower() if output else "", "table")
    if args.html or form == "html":
        return output, form, None
    return output, form, Folder(Path("build/compare"), _FILES, args.force)


def _sweep(name: str, given: list[list[int]] | None, low: int, high: int) -> list[int]:
    values = dict.fromkeys(chain.from_iterable(given or []))
    return [whole_number(name, value, low, high) for value in values]


def _contenders(args: Namespace, register: Register | None) -> tuple[list[Contender], list[str]]:
    from dvfcsr_hdl import Options

    from ..contenders import FAMILIES, PRESETS, lineup, of_register

    known = [*FAMILIES, *PRESETS]
    families = [x for names in args.families or [] for x in names.lower().split(",") if x]
    for name in families:
        if name not in known:
            raise InputError(f"families: {quoted(name)} is unknown; {suggestion(name, known)}")
    sizes = _sweep("bits", args.bits, 4, MAX_BITS)
    widths = _sweep("bits-per-clock", args.bits_per_clock, 1, MAX_WIDTH)
    ds = _sweep("d", args.d, 1, MAX_D)
    entries: list[Contender | str] = []
    if register is None:
        if args.width or args.arch:
            raise InputError("width, arch: these go with a SPEC; without one, use --bits-per-clock")
        sizes, widths = sizes or [128], widths or [32]
    else:
        symbol = register.ring.symbol_bits
        widths += [k * symbol for k in _sweep("width", args.width, 1, MAX_WIDTH // symbol)]
        widths = widths or [min(register.d, max(32 // symbol, 1)) * symbol]
        sizes = sizes or [min(max(register.r * symbol, 4), MAX_BITS)]
        archs = [args.arch] if args.arch else ["galois", "fibonacci"]
        for width in widths:
            if width % symbol:
                raise InputError(
                    f"bits-per-clock: {width} is no multiple of the {symbol} bits in a symbol of "
                    f"{args.spec}"
                )
            options = Options(free_running=not args.handshake)
            entries.append(of_register(register, width, options, archs))
    if len(sizes) * len(widths) * (len(known) + 2 * len(ds)) > _MOST_ROWS:
        raise InputError(f"this sweep is past the limit of {_MOST_ROWS} rows")
    for width in widths:
        for bits in sizes:
            entries += lineup(families or known, bits, width, ds, not args.handshake)

    omitted = list(dict.fromkeys(x for x in entries if isinstance(x, str)))
    unique: dict[object, Contender] = {}
    for x in entries:
        if not isinstance(x, str):
            unique.setdefault((x.name, x.bits_per_clock, str(x.key)), x)
    if not unique:
        raise InputError(f"families: nothing to measure: {' '.join(omitted)}")
    return list(unique.values()), omitted


def _pictured(
    contenders: list[Contender], rows: list[dict[str, Any]]
) -> tuple[Register | None, str | None]:
    """The register that the page draws: that of the first d-VFCSR row, or of any other."""
    for row in sorted(rows, key=lambda row: row["family"] != "d-vfcsr"):
        if row["d"] and not row["error"]:
            forms = contenders[rows.index(row)].forms()
            return next(form.register for form in forms if form.label == row["form"]), row["name"]
    return None, None


def _method(report: dict[str, Any]) -> list[str]:
    from ..figures import tools_text
    from ..gates import NAND2_WEIGHTS
    from ..targets import NO_DEVICE

    text = f"{report['device']}; {tools_text(report['tools'])}; "
    text += "with the handshake" if report["handshake"] else "free-running"
    if seeds := report["seeds"]:
        text += (
            f"; clock: median of placement seeds 1 to {seeds}" if seeds > 1 else "; one placement"
        )
    if report["target"] == "gates":
        text += "; NAND2 weights: " + ", ".join(f"{k} {x:g}" for k, x in NAND2_WEIGHTS.items())
    return [
        f"{text}. {NO_DEVICE}",
        "Each core passed a cocotb run against its model, and each family a published known "
        "answer. Linear complexity is measured on 4096 bits or more, where random bits give half; "
        "it says nothing of other statistics.",
    ]


COMMANDS: Commands = {"compare": (_declare, compare)}
