"""Widgets bound to a setting by its path, such as "curves.estimator".

The analysis is the only state. A widget shows what the setting holds, and changes it before the page is drawn
again; its choices and limits come from the setting's annotation.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import streamlit as st

from survcore.analysis import Settings
from survcore.analysis.settings.rules import OneOf, SettingError, Within, shape_at, value_at, with_value
from survcore.basics.choices import Option
from survcore.errors import DataError
from survcore.ui import state
from survcore.ui.text import literal, note

Options = Mapping[str, Option]


def mirror(key: str, value: object, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments that make any widget show this value and report the user's change to it."""
    st.session_state[key] = value  # every time: a widget that the browser has dropped and drawn anew forgets it
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def change(path: str, value: object) -> None:
    state.set_settings(with_value(state.current_settings(), path, value))


def _current(path: str) -> Any:
    return value_at(state.current_settings(), path)


def _bound(path: str, label: str, shown: object, read: Callable[[Any], object] = lambda entered: entered) -> Any:
    def store(entered: object) -> None:
        try:
            change(path, read(entered))
        except SettingError as error:
            state.tell(f"“{label}” must be {error.wanted}.")
        except DataError as error:
            state.tell(str(error))

    return mirror(path, shown, store)


def _options(path: str, options: Options | None) -> Options:
    rule = shape_at(Settings, path).rule
    return options if options is not None else rule.table if isinstance(rule, OneOf) else {}


def _explained(help: str, options: Options) -> str:
    lines = [f"- **{literal(option.label)}**: {literal(option.help)}" for option in options.values() if option.help]
    return "\n".join([literal(help), "", *lines]).strip()


def _chosen(path: str, options: Options) -> str:
    return _current(path) if _current(path) in options else next(iter(options))


def select(
    path: str, label: str, help: str = "", *, options: Options | None = None, explain: bool = True, usual: str = ""
) -> str:
    """A drop-down list. With `explain`, a line beneath says when to pick the choice shown.

    `usual` is shown while the setting holds none of the choices.
    """
    table = _options(path, options)
    chosen = usual if usual and usual in table and _current(path) not in table else _chosen(path, table)
    names = {name: option.label for name, option in table.items()}
    tip = _explained(help, table if len(table) <= 10 else {}) or None
    st.selectbox(label, list(table), format_func=names.__getitem__, help=tip, **_bound(path, label, chosen))
    if explain and table[chosen].help:
        note(table[chosen].help)
    return chosen


def radio(path: str, label: str, help: str = "", *, options: Options | None = None) -> str:
    """A few choices, each one click away."""
    table = _options(path, options)
    chosen = _chosen(path, table)
    names = {name: literal(option.label) for name, option in table.items()}
    tip = _explained(help, table)
    st.radio(label, list(table), format_func=names.__getitem__, help=tip, **_bound(path, label, chosen))
    return chosen


def switch(path: str, label: str, *, options: Options | None = None, labelled: bool = False, usual: str = "") -> str:
    """A row of buttons of which one is down: for the views at the top of a page. `usual` stands in for None."""
    table = _options(path, options)
    chosen = usual if usual and _current(path) is None else _chosen(path, table)
    names = {name: literal(option.label) for name, option in table.items()}
    st.segmented_control(
        label,
        list(table),
        format_func=names.__getitem__,
        required=True,
        wrap=True,
        help=_explained("", table) if labelled else None,
        label_visibility="visible" if labelled else "collapsed",
        **_bound(path, label, chosen),
    )
    return chosen


def several(
    path: str, label: str, help: str = "", *, options: Options | None = None, most: int | None = None, empty: str = ""
) -> None:
    """Any number of the choices. `empty` says what picking none means."""
    table = _options(path, options)
    chosen = [name for name in _current(path) if name in table][:most]
    names = {name: option.label for name, option in table.items()}
    st.multiselect(
        label,
        list(table),
        format_func=names.__getitem__,
        help=literal(help) or None,
        max_selections=most,
        placeholder=empty or None,
        **_bound(path, label, chosen),
    )


def toggle(path: str, label: str, help: str = "", *, usual: bool = False) -> bool:
    """`usual` stands in for None."""
    shown = usual if _current(path) is None else _current(path)
    return st.toggle(label, help=literal(help) or None, **_bound(path, label, shown))


def number(path: str, label: str, help: str = "", *, empty: str = "automatic", step: float | None = None) -> None:
    """A number. If the setting may be None, the box may be cleared, and then shows `empty`."""
    _number_box(path, label, help, empty, step, factor=1)


def percentage(path: str, label: str, help: str = "", *, empty: str = "automatic", step: float = 1) -> None:
    """A fraction, typed in percent."""
    _number_box(path, label, help, empty, step, factor=100)


def _number_box(path: str, label: str, help: str, empty: str, step: float | None, factor: int) -> None:
    shape, value = shape_at(Settings, path), _current(path)
    whole = shape.kind is int

    def scaled(value: float | None, by: float) -> float | None:
        return value if value is None or whole else float(f"{value * by:.13g}")

    rule = shape.rule if isinstance(shape.rule, Within) else Within()
    least, most = (shape.kind(scaled(end, factor)) if abs(end) < 2**53 else None for end in (rule.least, rule.most))
    if step is None:
        step = 1 if whole or not value else 10.0 ** math.floor(math.log10(abs(value) * factor) - 0.5)
    box: Callable[..., object] = st.number_input
    box(
        literal(label),
        min_value=least,
        max_value=most,
        value=None if shape.optional else "min",
        step=shape.kind(step),
        format="%d" if whole else "%.10g",
        placeholder=empty if shape.optional else None,
        help=literal(help) or None,
        **_bound(path, label, scaled(value, factor), lambda entered: scaled(entered, 1 / factor)),
    )


def numbers(path: str, label: str, help: str = "", *, empty: str = "") -> None:
    """A list of numbers, typed with spaces, semicolons or a comma and a space between them."""
    shown = "; ".join(f"{value:.12g}" for value in _current(path))
    st.text_input(literal(label), help=literal(help) or None, placeholder=empty, **_bound(path, label, shown, _numbers))


def _numbers(typed: str) -> list[float]:
    values = []
    for word in filter(None, re.split(r",?\s+|;", typed.strip(" ,"))):
        grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", word)
        try:
            values.append(float(word.replace(",", "") if grouped else word))
        except ValueError:
            raise DataError(f"“{word}” is not a number. Write a list like this: 0.5; 100; 2,500") from None
    return values


def text(path: str, label: str, help: str = "", *, empty: str = "", lines: int = 1) -> None:
    box = st.text_input if lines == 1 else st.text_area
    box(literal(label), help=literal(help) or None, placeholder=empty, **_bound(path, label, _current(path)))


@contextmanager
def folded(label: str, key: str = "") -> Iterator[bool]:
    """A part that is folded away. It yields whether it is open: draw nothing while it is not."""
    fold = st.expander(literal(label), key=f"fold-{key or label}", on_change="rerun")
    with fold:
        yield bool(fold.open)
