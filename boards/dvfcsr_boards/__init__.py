"""A demo design, and the boards that it is built for. It has not run on a real device."""

from .catalogue import Board, find_board
from .demo import Demo

__all__ = ["Board", "Demo", "find_board"]
