"""Stopping on request. FLINT runs no Python signal handler until its call returns."""

import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection


def stop_at_once() -> None:
    """Let Ctrl-C end the process wherever it is."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def tidy() -> Iterator[None]:
    """Here there are tools or drafts to clear away, so a signal raises an exception."""
    handlers = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: _terminate}
    is_main = threading.current_thread() is threading.main_thread()
    taken = [x for x in handlers if is_main and signal.getsignal(x) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, handlers[number])
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _terminate(number: int, frame: object) -> None:
    sys.exit(128 + number)


def within_seconds(seconds: float, compute: Callable[[], str]) -> str | None:
    """The result, worked out in a child process, or None if that takes longer."""

    def work(answer: Connection) -> None:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, seconds)  # ends it even if the parent has gone
        answer.send(compute())

    reader, writer = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=work, args=(writer,))
    child.start()
    writer.close()
    try:
        return str(reader.recv())
    except (EOFError, OSError):
        return None
    finally:
        child.join()
