"""Progress and warnings, which go to standard error, and plain-text layout."""

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager


def say(text: str) -> None:
    sys.stderr.write(f"{text}\n")


def step(name: str) -> None:
    say(f"{name} ...")


def warn(text: str) -> None:
    say(f"warning: {text}")


@contextmanager
def counter(what: str, unit: str, total: int | None = None) -> Iterator[Callable[[], object]]:
    """A progress bar that appears after a second. In a log it updates rarely."""
    from tqdm import tqdm

    pause = 0.1 if sys.stderr.isatty() else 10
    with tqdm(desc=what, unit=f" {unit}", total=total, delay=1, mininterval=pause) as bar:
        yield bar.update


def fields(pairs: Iterable[tuple[str, object]]) -> str:
    """Labels with their values beside them, wrapped. A value of None is left out."""
    shown = [(label, str(value)) for label, value in pairs if value is not None]
    margin = max(len(label) for label, _ in shown) + 2
    lines = []
    for label, value in shown:
        parts = [
            part
            for line in value.split("\n")
            for part in textwrap.wrap(
                line, 100 - margin, break_long_words=False, break_on_hyphens=False
            )
        ]
        lines.append(label.ljust(margin) + ("\n" + " " * margin).join(parts))
    return "\n".join(lines) + "\n"


def table(rows: Sequence[Sequence[str]]) -> str:
    """Columns, of which the first is text and the rest numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join(
        "  ".join(
            cell.ljust(width) if i == 0 else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        + "\n"
        for row in rows
    )
