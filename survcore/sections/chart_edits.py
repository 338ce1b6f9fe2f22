"""A chart as the user wants it: their title, their axis ranges, and the group in focus."""

from dataclasses import replace

from survcore.analysis.settings.charts import ChartEdit, ChartSettings
from survcore.basics.cache import cached_on_owner
from survcore.charts.adjusting import axes_of, competing_for_shade, with_axes, with_focus
from survcore.charts.axes import Axis
from survcore.sections.section import Chart


def edited(chart: Chart, settings: ChartSettings) -> Chart:
    """The chart with the settings applied. A range that its axis cannot show is passed over."""
    if chart.small:
        return chart
    edit, focus = edit_in_force(chart, settings), focus_of(chart, settings)
    is_changed = focus or any(end is not None for end in _ends(edit)) or edit.title.strip()
    return _edited(chart, edit, focus) if is_changed else chart


def edit_in_force(chart: Chart, settings: ChartSettings) -> ChartEdit:
    """The user's edit of this chart, without ranges that were set for axes that it no longer has."""
    edit, axes = settings.edit_of(chart.title), axes_of(chart.spec)
    if axes is None:
        return ChartEdit(chart.title, edit.title)
    x, y = axes
    if edit.x_title != x.title:
        edit = replace(edit, x_title=x.title, x_from=None, x_to=None)
    if edit.y_title != y.title:
        edit = replace(edit, y_title=y.title, y_from=None, y_to=None)
    return edit


def focus_of(chart: Chart, settings: ChartSettings) -> str:
    """The one name whose bounds are shaded, or "" if all are."""
    names = [] if settings.shade_all else names_to_focus_on(chart)
    return next((name for name in (settings.focus, chart.focus, *names) if name in names), "")


@cached_on_owner
def names_to_focus_on(chart: Chart) -> list[str]:
    return competing_for_shade(chart.spec)


def edited_axes(axes: tuple[Axis, Axis], edit: ChartEdit) -> tuple[Axis | None, Axis | None]:
    """Each axis over the range of the edit, or None where it cannot show that range."""
    x_from, x_to, y_from, y_to = _ends(edit)
    x, y = axes
    return (
        x if x_from is None and x_to is None else x.between(x_from, x_to),
        y if y_from is None and y_to is None else y.between(y_from, y_to),
    )


def _ends(edit: ChartEdit) -> tuple[float | None, ...]:
    return edit.x_from, edit.x_to, edit.y_from, edit.y_to


@cached_on_owner
def _edited(chart: Chart, edit: ChartEdit, focus: str) -> Chart:
    spec, caption = chart.spec, chart.caption
    if axes := axes_of(spec):
        x, y = edited_axes(axes, edit)
        spec = with_axes(spec, x or axes[0], y or axes[1])
    if focus:
        spec = with_focus(spec, focus)
        caption = f"{caption} Only the bounds of {chart.legend.get(focus, focus)} are shaded.".strip()
    return replace(chart, title=edit.title.strip() or chart.title, spec=spec, caption=caption)
