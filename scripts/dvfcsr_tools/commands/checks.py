"""Commands that check a core: by simulation and by proof."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from dvfcsr.errors import within

from .. import arguments, console, junit
from ..output import to_json, write_file, write_new
from . import Commands


def _declare_common(parser: ArgumentParser, verilog: str) -> None:
    arguments.add_core(parser)
    parser.add_argument("--verilog", type=Path, metavar="FILE", help=verilog)
    parser.add_argument(
        "--junit", type=arguments.file_to_write, metavar="FILE", help="write JUnit XML, always"
    )
    arguments.add_output(parser, json=True)


def _declare_verify(parser: ArgumentParser) -> None:
    _declare_common(parser, "check this file through its ports, in place of a generated core")
    parser.add_argument(
        "--netlist",
        type=str.lower,
        choices=("ice40", "ecp5", "xilinx"),
        help="synthesise first, and simulate the netlist",
    )
    parser.add_argument(
        "--exact-timing", action="store_true", help="hold --verilog to a generated core's latency"
    )
    parser.add_argument(
        "--waveform", type=Path, metavar="FILE", help="where a mismatch leaves its VCD file"
    )
    arguments.add_simulation(parser)


def verify(args: Namespace) -> int:
    """Compare the Verilog with the golden model, cycle by cycle."""
    with junit.Suite(args.junit, "verify", args.spec) as suite:
        register = arguments.register(args)
        import dvfcsr_sim

        from .. import verdicts

        options, text = arguments.options(args), arguments.user_verilog(args)
        run = arguments.simulation(args)
        with within(args.verilog or args.spec):
            result = dvfcsr_sim.verify(
                register,
                options,
                name=args.name,
                verilog=text,
                netlist=args.netlist,
                **run,
                exact_timing=args.exact_timing,
                progress=console.step,
            )
        report = verdicts.as_json(result, register, options) | {"netlist": args.netlist}
        summary = console.fields(verdicts.as_fields(report))
        suite.add("stream_matches_the_model", result.mismatch, summary)

    waveform = args.waveform if result.waveform else None
    if result.waveform and waveform:
        write_file(waveform, result.waveform)
    elif result.waveform:
        waveform = write_new("mismatch.vcd", result.waveform)
    report["waveform"] = waveform and str(waveform)
    write_file(
        args.output, to_json(report) if args.json else console.fields(verdicts.as_fields(report))
    )
    return 0 if result.passed else 1


def _declare_prove(parser: ArgumentParser) -> None:
    _declare_common(parser, "prove this file, which must keep the generated registers")
    arguments.add_timeout(parser, 300, "all the proofs")


def prove(args: Namespace) -> int:
    """Prove by induction that the Verilog follows the definition."""
    results = []
    with junit.Suite(args.junit, "prove", args.spec) as suite:
        register = arguments.register(args)
        import dvfcsr_sim

        options, text = arguments.options(args), arguments.user_verilog(args)
        with within(args.verilog or args.spec):
            proofs = dvfcsr_sim.prove(
                register,
                options,
                name=args.name,
                verilog=text,
                seconds=args.timeout,
                progress=console.step,
            )
        for proof in proofs:
            trace = str(write_new(f"{proof.name}.vcd", proof.trace)) if proof.trace else None
            results.append(asdict(proof) | {"trace": trace})
            failure = None if proof.status == "proved" else f"{proof.status} {proof.detail}".strip()
            suite.add(proof.name, failure, proof.claim)

    proved = all(proof.status == "proved" for proof in proofs)
    if args.json:
        write_file(args.output, to_json({"proved": proved, "properties": results}))
    else:
        lines = [
            (
                f"{x['name']:12} {x['status']}",
                "\n".join(
                    filter(None, [x["claim"], x["detail"], x["trace"] and f"see {x['trace']}"])
                ),
            )
            for x in results
        ]
        write_file(args.output, console.fields(lines) + "All proved.\n" * proved)
    return 0 if proved else 1


COMMANDS: Commands = {"verify": (_declare_verify, verify), "prove": (_declare_prove, prove)}
