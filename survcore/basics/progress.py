"""Long loops report here. Whoever listens can show a bar, and can stop the work by raising."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Step = TypeVar("Step")
Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_outer: ContextVar[tuple[str, float, float] | None] = ContextVar("outer", default=None)


def with_progress(steps: Collection[Step], label: str) -> Iterator[Step]:
    """The steps, reporting the fraction done before each. An inner loop fills its outer loop's current step."""
    listener = _listener.get()
    if listener is None:
        yield from steps
        return
    outer = _outer.get()
    label, start, width = outer or (label, 0.0, 1.0)
    try:
        for index, step in enumerate(steps):
            done = start + width * index / len(steps)
            listener(label, done)
            _outer.set((label, done, width / len(steps)))
            yield step
    finally:
        _outer.set(outer)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Within this block, every loop `with_progress` calls `listener(label, fraction_done)`."""
    listener_before, outer_before = _listener.set(listener), _outer.set(None)
    try:
        yield
    finally:
        _listener.reset(listener_before)
        _outer.reset(outer_before)
