"""argparse, with its complaints raised as InputError."""

import argparse
from typing import Any, NoReturn

from dvfcsr import InputError


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:500]}; see `{self.prog} --help`")
