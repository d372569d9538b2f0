"""Runs a cocotb module on Verilog text, in a process of its own.

cocotb's runner reads the environment and prints freely, and a design may never let time advance.
A child process keeps all that from the caller.
"""

import json
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from dvfcsr.errors import InputError, ToolError

from . import toolchain

WAVEFORM = "dump.vcd"

_DUMPER = """\
module dvfcsr_dumper; initial begin $dumpfile("{file}"); $dumpvars(0, {top}); end endmodule
"""


def simulate(
    folder: Path,
    sources: Sequence[bytes],
    top: str,
    module: str,
    job: Mapping[str, Any],
    *,
    simulator: str,
    language: str = "2012",
    waves: bool = False,
    seconds: float | None = None,
) -> list[str]:
    """The messages of the tests that failed. The module finds `job` through `read_job`."""
    if waves and simulator == "icarus":
        sources = [*sources, _DUMPER.format(file=WAVEFORM, top=top).encode()]
    files = ["design.v", *(f"library_{i}.v" for i in range(1, len(sources)))]
    for name, source in zip(files, sources, strict=True):
        (folder / name).write_bytes(source)
    launch: dict[str, object] = {
        "files": files,
        "top": top,
        "module": module,
        "simulator": simulator,
    }
    launch |= {"language": language, "waves": waves, "path": sys.path}
    (folder / "launch.json").write_text(json.dumps(launch))
    (folder / "job.json").write_text(json.dumps(job))

    env = toolchain.verilator_environment() if simulator == "verilator" else {}
    command = toolchain.python_module(__name__)
    output = toolchain.run(command, folder, env=env, seconds=seconds, check=False)
    if not (folder / "built").exists():
        log = folder / "build.log"
        text = (log.read_text(errors="replace") if log.exists() else "") or output
        raise InputError(f"does not compile: {toolchain.complaint(text.replace(f'{folder}/', ''))}")
    # Outside pytest the runner raises nothing, and a run of no tests looks like a pass.
    results = folder / "results.xml"
    cases = list(ElementTree.parse(results).iter("testcase")) if results.exists() else []
    if not cases:
        raise ToolError(f"{simulator} ran no test: {toolchain.complaint(output)}")
    problems = (x for case in cases for x in case if x.tag in ("failure", "error", "skipped"))
    return [x.get("message") or x.get("error_msg") or toolchain.complaint(output) for x in problems]


def read_job() -> Any:
    return json.loads(Path("job.json").read_text())


def _launch() -> None:
    from cocotb_tools.runner import get_runner

    launch, here = json.loads(Path("launch.json").read_text()), Path.cwd()
    sys.path[:] = [path for path in launch["path"] if path]
    for name in list(os.environ):
        if name.startswith(("COCOTB_", "PYTEST_")) or name in ("WAVES", "GUI"):
            del os.environ[name]
    os.environ["COCOTB_REWRITE_ASSERTION_FILES"] = ""  # else pytest recompiles every import
    waves, icarus = launch["waves"], launch["simulator"] == "icarus"
    if icarus:
        arguments = [f"-g{launch['language']}", *(["-s", "dvfcsr_dumper"] if waves else [])]
        os.environ["SIM_CMD_SUFFIX"] = "-vcd" * waves  # the runner would ask for FST, or none
    else:
        # A run is short, so the time goes to the compiler: ask it for no optimisation.
        # The wheel's makefile lacks the last two, of which large designs need the second.
        settings = ["OPT_FAST=-O0 OPT_GLOBAL=-O0", "PYTHON3=python3", "CFG_CXXFLAGS_PCH_I=-include"]
        os.environ["MAKEFLAGS"] = " ".join(settings)
        arguments = ["-Wno-fatal", "-Wno-lint", "-Wno-style", "--no-timing"]
    runner = get_runner(launch["simulator"])
    runner.build(
        sources=launch["files"],
        hdl_toplevel=launch["top"],
        build_args=arguments,
        defines={"NO_ICE40_DEFAULT_ASSIGNMENTS": 1},
        build_dir=here / "sim",
        timescale=("1ns", "1ps"),
        waves=waves and not icarus,
        log_file=here / "build.log",
    )
    Path("built").touch()
    runner.test(
        test_module=launch["module"],
        hdl_toplevel=launch["top"],
        test_dir=here,
        results_xml=str(here / "results.xml"),
        waves=waves and not icarus,
    )


if __name__ == "__main__":
    _launch()
