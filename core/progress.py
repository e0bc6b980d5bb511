"""Lets long work report its progress and be cancelled, without knowing who is listening."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float | None], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class CancelledError(Exception):
    """Raised by a listener to stop the work."""


def checkpoint(done: float | None = None) -> None:
    """A place where the work may be stopped; `done` is the share finished, if known."""
    if listener := _listener.get():
        listener(done)


@contextmanager
def watched(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
