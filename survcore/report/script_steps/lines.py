"""Lines of the exported script that several pages write alike."""

from collections.abc import Iterator

Steps = Iterator[tuple[str | None, list[str]]]
"""A group's name, or None for all the units shown, and the lines that give its figures from its `data`."""
WHOLE_FILE = ""
"""In place of a group's name, for lines that work from the `reading` and need no `data`."""
TOTAL_FORECAST = "sum(forecasts[1:], forecasts[0])"


def conditioned_data(age: float | None) -> str:
    return f"data.given({age!r})" if age else "data"


def print_with_bounds(label: str, source: str, question: str, asked: float, how: str, given: str = "") -> str:
    """A line that prints a figure and its bounds."""
    interval = "interval" if (source, question) == ("curve", "survival") else f"{question}_interval"
    at = repr(float(asked))
    return f'print("{label}", {source}.{question}({at}{given}), *{source}.{interval}({at}, level, {how}{given}))'
