"""The docs' examples are run, and their links followed."""

import doctest
import re
import shlex

import pytest

import dvfcsr
from dvfcsr_tools.cli import make_parser
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, kind):
    return re.findall(rf"(?ms)^```{kind}\n(.*?)^```", page.read_text("utf-8"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_true(page, cli):
    for block in blocks(page, "console"):
        for line, output in re.findall(r"(?m)^\$ dvfcsr (.*)\n((?:[^$].*\n)*)", block):
            assert cli(line).out == output
    for block in blocks(page, "sh"):
        for line in re.findall(r"(?m)^(?:dvfcsr|scripts/run) ([^|\n]*)", block):
            assert make_parser().parse_args(shlex.split(line, comments=True)).run
    for block in blocks(page, "toml"):
        assert dvfcsr.loads(block).taps == dvfcsr.load("paper151").taps
    session = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, "", "", 0)
    assert doctest.DocTestRunner().run(session).failed == 0

    for link, anchor in re.findall(r"\]\(([^)#:]+)(?:#(.*?))?\)", page.read_text("utf-8")):
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / link).read_text("utf-8"))
        assert not anchor or anchor in [x.lower().replace(" ", "-") for x in headings]
