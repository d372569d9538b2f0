"""A comparison's rows as a table, and what they show in a few sentences."""

import csv
import io
from collections.abc import Callable, Sequence
from typing import NamedTuple

from . import console
from .comparison import ROW_KEYS, Row


class Column(NamedTuple):
    key: str
    title: str
    show: Callable[[Row], str]


def _plain(key: str, title: str, form: str = "") -> Column:
    return Column(key, title, lambda row: format(row[key], form))


def _spread(row: Row) -> str:
    return f"{min(row['fmax_by_seed']):.0f}-{max(row['fmax_by_seed']):.0f}"


_COLUMNS = (
    _plain("name", "generator"),
    _plain("d", "d"),
    _plain("bits_per_clock", "bits/clk"),
    _plain("state_bits", "state"),
    _plain("log2_period", "log2 period", ".1f"),
    _plain("cells", "cells"),
    _plain("luts", "LUTs"),
    _plain("flip_flops", "FFs"),
    _plain("nand2_equivalents", "NAND2", ".0f"),
    _plain("area", "area", "g"),
    _plain("delay_ns", "delay ns", ".2f"),
    _plain("depth", "depth"),
    _plain("fmax_mhz", "MHz", ".0f"),
    Column("fmax_by_seed", "spread", _spread),
    _plain("throughput_mbps", "Mbit/s", ".0f"),
    _plain("throughput_per_cell", "per cell", ".1f"),
    _plain("linear_complexity", "lin. compl."),
)


def grid(rows: Sequence[Row]) -> list[list[str]]:
    """The titles and the cells. A column with nothing in it is left out."""
    columns = [x for x in _COLUMNS if any(row[x.key] is not None for row in rows)]
    cells = [["-" if row[x.key] is None else x.show(row) for x in columns] for row in rows]
    return [[column.title for column in columns], *cells]


def as_text(rows: Sequence[Row]) -> str:
    return console.table(grid(rows))


def as_markdown(rows: Sequence[Row]) -> str:
    titles, *cells = grid(rows)
    lines = [titles, ["---", *["---:"] * (len(titles) - 1)], *cells]
    return "".join("| " + " | ".join(map(markdown_text, line)) + " |\n" for line in lines)


def markdown_text(text: str) -> str:
    return "".join("\\" + c if c in "\\`*_[]<>|&" else c for c in text)


def as_csv(rows: Sequence[Row]) -> str:
    def cell(value: object) -> object:
        if isinstance(value, list):
            return " ".join(map(str, value))
        # A spreadsheet would take such text for a formula.
        is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if is_formula else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(ROW_KEYS)
    writer.writerows([cell(row[key]) for key in ROW_KEYS] for row in rows)
    return text.getvalue()


def verdicts(rows: Sequence[Row], subject: str) -> list[str]:
    """Where the rows named `subject` lose and win against the others of their width."""
    sentences = []
    for ours in (row for row in rows if row["name"] == subject and not row["error"]):
        width = ours["bits_per_clock"]
        others = [x for x in rows if x["bits_per_clock"] == width and x["name"] != subject]
        key, what, sign = ("throughput_per_cell", "throughput per cell", 1)
        if ours[key] is None:
            key = next(x for x in ("area", "nand2_equivalents", "cells") if ours[x] is not None)
            what, sign = "size", -1
        sides: dict[bool, list[str]] = {True: [], False: []}
        for other in (x for x in others if x[key] and ours[key]):
            ratio = ours[key] / other[key]
            sides[sign * (ratio - 1) < 0].append(f"{other['name']} ({ratio:.2f}x)")
        parts = [
            f"{verb} {', '.join(sides[loses])}"
            for loses, verb in ((True, "loses to"), (False, "matches or beats"))
            if sides[loses]
        ]
        if parts:
            sentences.append(
                f"In {what} at {width} bit{'s' * (width > 1)} a clock, {subject} "
                f"({ours['state_bits']} bits, d = {ours['d']}) {'; it '.join(parts)}."
            )
    return sentences
