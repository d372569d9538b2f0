"""JUnit XML, for CI systems."""

import time
from pathlib import Path
from types import TracebackType
from xml.etree import ElementTree

from .output import write_file


class Suite:
    """Collects results, and writes them on the way out. An exception is recorded as an error."""

    def __init__(self, path: Path | None, command: str, spec: str) -> None:
        self._path, self._command = path, command
        self._suite = ElementTree.Element("testsuite", name=_legal(f"dvfcsr {command} {spec}"))
        self._start = time.monotonic()

    def add(self, name: str, problem: str | None, output: str, kind: str = "failure") -> None:
        case = ElementTree.SubElement(
            self._suite, "testcase", classname=f"dvfcsr.{self._command}", name=name
        )
        if problem is not None:
            ElementTree.SubElement(case, kind, message=_legal(problem)).text = _legal(problem)
        ElementTree.SubElement(case, "system-out").text = _legal(output)

    def __enter__(self) -> "Suite":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if error is not None:
            self.add(self._command, str(error) or "interrupted", "", "error")
        if self._path is None:
            return
        for key, tag in {"tests": "testcase", "failures": "failure", "errors": "error"}.items():
            self._suite.set(key, str(len(list(self._suite.iter(tag)))))
        self._suite.set("time", f"{time.monotonic() - self._start:.1f}")
        root = ElementTree.Element("testsuites")
        root.append(self._suite)
        ElementTree.indent(root)
        write_file(self._path, ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def _legal(text: str) -> str:
    """XML has no way to write most control characters."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
