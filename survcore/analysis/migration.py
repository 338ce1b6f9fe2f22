"""Bringing a saved analysis of an older format up to date, so that it shows the figures that it showed."""

from typing import Any


def migrate(document: dict[str, Any]) -> dict[str, Any]:
    """The document in the current format. Only its format and version have been checked."""
    return _with_simulated_flag(document)


def _with_simulated_flag(document: dict[str, Any]) -> dict[str, Any]:
    """Format 1 told simulated data only by the first words of their credit."""
    file = document.get("file")
    if not isinstance(file, dict):
        return document
    return document | {"file": file | {"simulated": str(file.get("credit")).startswith("Simulated data")}}
