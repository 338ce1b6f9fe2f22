"""Widgets bound to an entry of the mapping."""

from collections.abc import Callable
from typing import Any

from survcore.reading.mapping import changed
from survcore.ui import state, widgets


def change(**entries: Any) -> None:
    """Read the file again with these entries. For widgets' callbacks."""
    if analysis := state.held_analysis():
        state.set_mapping(changed(analysis.reading.mapping, **entries))


def bound(entry: str, shown: object, read: Callable[[Any], object] = lambda entered: entered) -> dict[str, Any]:
    return widgets.mirror(f"mapping.{entry}", shown, lambda entered: change(**{entry: read(entered)}))
