"""Keeps Amaranth's output clean under `verilator --lint-only -Wall`."""

import re
from collections import Counter

_OPERATOR = re.compile(
    r"""cell \$(?P<kind>add|sub|shr|eq|ne|lt|le|gt|ge) (?P<name>\S+)
    parameter \\A_SIGNED (?P<signed>\d)
    parameter \\B_SIGNED \d
    parameter \\A_WIDTH (?P<A_WIDTH>\d+)
    parameter \\B_WIDTH (?P<B_WIDTH>\d+)
    parameter \\Y_WIDTH (?P<Y_WIDTH>\d+)
    connect \\A (?P<A>.*)
    connect \\B (?P<B>.*)
"""
)
_TOP_BIT = re.compile(r"(?:\{ )?(?:\d+'(?P<constant>.)|(?P<wire>\S+) \[(?P<index>\d+))")

_UNUSED = """\
  // {reason}
  /* verilator lint_off UNUSEDSIGNAL */
{lines}  /* verilator lint_on UNUSEDSIGNAL */
"""
_FILE_NAME = r"""// The name of this file is the user's choice.
/* verilator lint_off DECLFILENAME */
\g<0>/* verilator lint_on DECLFILENAME */
"""


def with_equal_widths(rtlil: str) -> str:
    """Gives each operand back the top bits that Amaranth trims, so that widths agree."""

    def widened(cell: re.Match[str]) -> str:
        width = max(int(cell[f"{port}_WIDTH"]) for port in "ABY")
        text = cell[0]
        for port in "A" if cell["kind"] == "shr" else "AB":
            fill, top = "1'0 ", _TOP_BIT.match(cell[port])
            if cell["signed"] == "1" and top:
                fill = (
                    f"1'{top['constant']} "
                    if top["constant"]
                    else f"{top['wire']} [{top['index']}] "
                )
            size = cell[f"{port}_WIDTH"]
            operand = f"{{ {fill * (width - int(size))}{cell[port]} }}"
            text = text.replace(f"\\{port}_WIDTH {size}\n", f"\\{port}_WIDTH {width}\n")
            text = text.replace(f"connect \\{port} {cell[port]}\n", f"connect \\{port} {operand}\n")
        return text

    return _OPERATOR.sub(widened, rtlil)


def with_waivers(verilog: str) -> str:
    """Each waiver covers a few declarations and gives its reason."""
    uses = Counter(re.findall(r"\b[a-z]\w+", verilog))

    def temporaries(found: re.Match[str]) -> str:
        reason = "Each operator has its full result here, and not every bit is needed."
        return _UNUSED.format(reason=reason, lines=found[0])

    def alias(found: re.Match[str]) -> str:
        reason = "Another name for a register, kept for waveforms."
        return _UNUSED.format(reason=reason, lines=found[0]) if uses[found[1]] == 2 else found[0]

    verilog = re.sub(r"(?m)(^  wire (\[\d+:0\] )?_\d+_;\n)+", temporaries, verilog)
    verilog = re.sub(r"(?m)^  wire (?:\[\d+:0\] )?([a-z]\w+);\n", alias, verilog)
    return re.sub(r"(?m)^module .*\n", _FILE_NAME, verilog)
