"""The d-vectorial feedback-with-carry shift register: description, golden model and theory."""

from .analysis import Analysis, analyze
from .describe import from_fraction, make_register
from .errors import InputError
from .fraction import jump
from .golden import states, step, symbols
from .packing import raw_blocks, words
from .recovery import Recovery, recover
from .register import Register, State
from .ring import Element, Ring
from .searching import norm_table, search
from .spec import dumps, load, loads, preset_names

__all__ = [
    "Analysis",
    "Element",
    "InputError",
    "Recovery",
    "Register",
    "Ring",
    "State",
    "analyze",
    "dumps",
    "from_fraction",
    "jump",
    "load",
    "loads",
    "make_register",
    "norm_table",
    "preset_names",
    "raw_blocks",
    "recover",
    "search",
    "states",
    "step",
    "symbols",
    "words",
]
