"""Runs a Yosys script on core.v and counts what comes out."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dvfcsr_sim import toolchain


def survey(folder: Path, script: Sequence[str], flags: str = "") -> tuple[dict[str, Any], int]:
    """The design's `stat`, and the most cells on a path between flip-flops."""
    report = [f"tee -q -o stat.json stat -json {flags}", "ltp t:*FF* t:FD* t:SRL* %u %u %n"]
    log = toolchain.yosys(["read_verilog core.v", *script, *report], folder)
    design = json.loads((folder / "stat.json").read_text())["design"]
    return design, max(int(re.findall(r"\(length=(-?\d+)\)", log)[-1]), 0)
