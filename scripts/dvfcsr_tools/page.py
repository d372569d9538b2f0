"""The report as one self-contained HTML page."""

import base64
from collections.abc import Mapping, Sequence
from itertools import islice

from jinja2 import Environment, PackageLoader, StrictUndefined

import dvfcsr
from dvfcsr import Register
from dvfcsr.analysis import quick_analysis

from . import findings, plots, tables
from .comparison import Row
from .diagram import layout
from .findings import Fields

_DIGITS = 8192
_LONGEST_VALUE = 600


def render(
    title: str,
    register: Register | None,
    sections: Mapping[str, Fields],
    rows: Sequence[Row],
    notes: Sequence[str],
    subject: str | None = None,
) -> str:
    """With no `sections`, the comparison comes first. `subject` is the row that is drawn."""
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    forms = [
        (f"{row['name']} at {row['bits_per_clock']}", row["form"] or f"failed: {row['error']}")
        for row in rows
    ]
    return templates.get_template("report.html").render(
        title=title,
        register=register,
        sections=sections,
        grid=tables.grid(rows),
        forms=forms,
        notes=notes,
        subject=subject,
        hardware_plots=_embedded(plots.hardware_plots(rows)),
        **(_about(register) if register else {"warnings": []}),
    )


def _about(register: Register) -> dict[str, object]:
    found = quick_analysis(register)
    analysis: Fields = [("Register", findings.describe(register)), ("q", register.q_text)]
    digits = (digit for symbol in dvfcsr.symbols(register) for digit in symbol)
    return {
        "warnings": findings.warnings(register),
        "diagram": layout(register),
        "analysis": [
            (label, value if len(str(value)) <= _LONGEST_VALUE else f"{str(value)[:200]} …")
            for label, value in (findings.as_fields(found) if found else analysis)
        ],
        "quality_plots": _embedded(plots.quality_plots(list(islice(digits, _DIGITS)))),
    }


def _embedded(pictures: Mapping[str, str]) -> dict[str, str]:
    return {
        name: "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
        for name, svg in pictures.items()
    }
