"""The main job, and its second half alone."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from dvfcsr import Register
from dvfcsr.analysis import quick_analysis
from dvfcsr.errors import within

from .. import arguments, console, findings
from ..output import Folder, to_json, write_file
from . import Commands

if TYPE_CHECKING:
    from dvfcsr_hdl import Options

    from ..contenders import Contender

_CONTEXT_BITS = 512  # a larger register is not measured at other widths unasked


def _declare_build(parser: ArgumentParser) -> None:
    arguments.add_core(parser)
    arguments.add_target(parser)
    arguments.add_simulation(parser)
    parser.add_argument(
        "--quick", action="store_true", help="leave other widths and the LFSR out of the page"
    )
    arguments.add_folder(parser, "build/NAME")


def build(args: Namespace) -> int:
    """Write the Verilog, simulate it, measure it, and report."""
    register = arguments.register(args)
    from dvfcsr_hdl import to_verilog
    from dvfcsr_hdl.names import module_name
    from dvfcsr_sim import verify

    from .. import comparison, figures, page, tables, verdicts
    from ..synthesis import measure

    options, target = arguments.options(args), arguments.target(args)
    run = arguments.simulation(args)
    with within(args.spec):
        name = module_name(register, args.name)
        verilog = to_verilog(register, options, name)
    names = [f"{name}.v", "report.json", "report.html", "mismatch.vcd"]
    folder = Folder(args.folder or Path("build", name), names, args.force)
    for warning in findings.warnings(register):
        console.warn(warning)
    files: dict[str, str | bytes] = {f"{name}.v": verilog}
    folder.write(files)

    with within(args.spec):
        result = verify(register, options, name=name, progress=console.step, **run)
        measured = measure(verilog, target, console.step) if result.passed else None
    found = quick_analysis(register)
    simulation = verdicts.as_json(result, register, options)
    synthesis = measured and figures.as_json(measured, register, options)
    core: findings.Fields = [
        ("Core", " ".join([name, *options.flags()])),
        ("Register", findings.describe(register)),
        ("Period", findings.period_text(found)),
    ]
    sections = {"What was verified": [core[0], *verdicts.as_fields(simulation)]}
    rows = []
    if synthesis:
        sections["Area and timing"] = figures.as_fields(synthesis)
        context = _context(register, options, args.quick)
        if len(context) > 1:
            console.step("Measuring other widths and an LFSR for the page")
        rows = comparison.compare(context, target, comparison.default_jobs(), lambda: None)
    if result.waveform:
        files["mismatch.vcd"] = result.waveform

    report = {
        "name": name,
        "options": asdict(options),
        "analysis": found and findings.summary(found),
        "warnings": findings.warnings(register),
        "verification": simulation,
        "synthesis": synthesis,
        "rows": rows,
    }
    notes = tables.verdicts(rows, rows[0]["name"]) if rows else []
    files["report.json"] = to_json(report)
    files["report.html"] = page.render(f"dvfcsr build: {name}", register, sections, rows, notes)
    folder.write(files)
    lines = [*core, *[x for pairs in sections.values() for x in pairs][1:]]
    lines.append(("Files", ", ".join(str(folder.path / x) for x in files)))
    write_file(None, to_json(report) if args.json else console.fields(lines))
    return 0 if result.passed else 1


def _context(register: Register, options: Options, quick: bool) -> list[Contender]:
    """The core, the same register at nearby widths, and an LFSR of its size."""
    from ..contenders import lfsr, of_register

    size, bits = register.ring.symbol_bits, register.r * register.ring.symbol_bits
    widths = dict.fromkeys([options.width, 1, min(register.d, 32), 2 * min(register.d, 32)])
    if quick or bits > _CONTEXT_BITS:
        return []
    return [
        *(of_register(register, k * size, options, [options.arch]) for k in widths),
        lfsr(max(bits, 2), options.width * size, options.free_running),
    ]


def _declare_synth(parser: ArgumentParser) -> None:
    arguments.add_core(parser)
    arguments.add_target(parser)
    arguments.add_output(parser, json=True)


def synth(args: Namespace) -> None:
    """Report area and timing."""
    register = arguments.register(args)
    from dvfcsr_hdl import to_verilog

    from .. import figures
    from ..synthesis import measure

    options, target = arguments.options(args), arguments.target(args)
    with within(args.spec):
        verilog = to_verilog(register, options, args.name)
        report = figures.as_json(measure(verilog, target, console.step), register, options)
    for warning in findings.warnings(register):
        console.warn(warning)
    write_file(
        args.output, to_json(report) if args.json else console.fields(figures.as_fields(report))
    )


COMMANDS: Commands = {"build": (_declare_build, build), "synth": (_declare_synth, synth)}
