"""What the user has changed in the look of the charts. None of it changes a figure."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import Within

AxisEnd = Annotated[float, Within(-1e30, 1e30)]


@dataclass(frozen=True)
class ChartEdit:
    """The title and the axis ranges for the chart whose own title is `chart`. None leaves an end where it is.

    The ranges hold while the axes have the titles `x_title` and `y_title`. A percentage is given as a fraction.
    """

    chart: str = ""
    title: str = ""
    x_title: str = ""
    y_title: str = ""
    x_from: AxisEnd | None = None
    x_to: AxisEnd | None = None
    y_from: AxisEnd | None = None
    y_to: AxisEnd | None = None


@dataclass(frozen=True)
class ChartSettings:
    """Of three or more lines with bounds, only the one in `focus` is shaded, unless `shade_all` is set."""

    focus: str = ""
    shade_all: bool = False
    edits: tuple[ChartEdit, ...] = ()

    def edit_of(self, chart: str) -> ChartEdit:
        """The edit of the chart with this title, which is empty if the user has made none."""
        return next((edit for edit in self.edits if edit.chart == chart), ChartEdit(chart))
