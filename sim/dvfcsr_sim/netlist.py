"""Synthesis for FPGA families, and the netlists that the bench can run on."""

import re
from dataclasses import dataclass

from dvfcsr import InputError
from dvfcsr.errors import quoted

from . import toolchain
from .toolchain import Progress


@dataclass(frozen=True)
class Family:
    synthesis: str
    """The Yosys command. It adds no I/O or clock buffers: a core is part of a design."""
    models: str | None = None
    """Yosys's simulation models of the family's cells."""


FAMILIES = {
    "ice40": Family("synth_ice40", "ice40/cells_sim.v"),
    "ecp5": Family("synth_ecp5", "ecp5/cells_sim.v"),
    "xilinx": Family("synth_xilinx -flatten -noiopad -noclkbuf", "xilinx/cells_sim.v"),
    "gowin": Family("synth_gowin -noiopads"),
}


def simulation_netlist(verilog: str, top: str, target: str, progress: Progress) -> list[bytes]:
    """The synthesised netlist, and the models of its cells."""
    family = FAMILIES.get(target)
    if family is None or family.models is None:
        known = ", ".join(name for name, x in FAMILIES.items() if x.models)
        raise InputError(f"netlist: {quoted(target)} is unknown; choose from {known}")
    with toolchain.workspace() as folder:
        (folder / "core.v").write_text(verilog, "utf-8")
        script = ["read_verilog -sv core.v", f"{family.synthesis} -top {top}"]
        # One wire for each bit: an event on a wide vector would wake every cell that reads it.
        script += ["splitnets", "opt_clean -purge", "write_verilog -noattr netlist.v"]
        toolchain.yosys(script, folder, progress)
        netlist = (folder / "netlist.v").read_text("utf-8")
    return [netlist.encode(), _needed(_models(family.models), netlist).encode()]


def _needed(library: str, netlist: str) -> str:
    """The library without the cells that go unused: Icarus cannot parse them all."""
    module = re.compile(r"(?ms)^(?:\(\*[^\n]*\*\)\s*)*module\s+(\S+?)[\s(#;].*?\bendmodule\b")
    bodies = {found[1]: found[0] for found in module.finditer(library)}
    used: set[str] = set()
    texts = [netlist]
    while texts:
        new = set(re.findall(r"\w+", texts.pop())) & bodies.keys() - used
        used |= new
        texts += [bodies[name] for name in new]
    return module.sub(lambda found: found[0] * (found[1] in used), library)


def _models(name: str) -> str:
    """A library with its includes filled in."""
    path = toolchain.yosys_data(name)
    lines = []
    for line in path.read_text("utf-8").splitlines():
        if line.startswith("`include"):
            line = _models(f"{name.split('/')[0]}/{line.split(chr(34))[1]}")
        lines.append(line)
    return "\n".join(lines) + "\n"
