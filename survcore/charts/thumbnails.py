"""Small pictures of data, as plain SVG: they have no axes, and a page shows a dozen at once."""

from collections.abc import Sequence

import numpy as np

from survcore.basics.arrays import Floats
from survcore.charts.style import COLOURS, INK

_WIDTH, _HEIGHT, _MARGIN = 72, 44, 5
_BASE = _HEIGHT - _MARGIN


def thumbnail_svg(mark: str, series: Sequence[tuple[Floats, Floats]]) -> str:
    """Each series of x and y as "steps", "points" or "bars", scaled to fill the picture."""
    finite = [(x[np.isfinite(y)], y[np.isfinite(y)]) for x, y in series if np.isfinite(y).any()]
    every_x = np.concatenate([[], *(x for x, _ in finite)])
    every_y = np.concatenate([[0] if mark == "bars" else [], *(y for _, y in finite)])
    shapes = [
        _MARKS[mark](
            _scaled(x, every_x, _MARGIN + 3, _WIDTH - _MARGIN - 3), _scaled(y, every_y, _BASE, _MARGIN), colour
        )
        for (x, y), colour in zip(finite, COLOURS, strict=False)
    ]
    frame = f'<rect width="{_WIDTH}" height="{_HEIGHT}" rx="5" fill="{INK}" fill-opacity=".13"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">{frame}{"".join(shapes)}</svg>'


def _scaled(values: Floats, among: Floats, least: float, most: float) -> Floats:
    return least + (most - least) * (values - among.min()) / (np.ptp(among) or 1)


def _steps(x: Floats, y: Floats, colour: str) -> str:
    path = "".join(f"H{across:.1f}V{down:.1f}" for across, down in zip(x[1:], y[1:], strict=True))
    return f'<path d="M{x[0]:.1f} {y[0]:.1f}{path}" fill="none" stroke="{colour}" stroke-width="1.6"/>'


def _points(x: Floats, y: Floats, colour: str) -> str:
    path = "".join(f"M{across:.1f} {down:.1f}h0" for across, down in zip(x, y, strict=True))
    return f'<path d="{path}" stroke="{colour}" stroke-width="3.6" stroke-linecap="round"/>'


def _bars(x: Floats, y: Floats, colour: str) -> str:
    path = "".join(f"M{across:.1f} {_BASE}V{down:.1f}" for across, down in zip(x, y, strict=True))
    return f'<path d="{path}" stroke="{colour}" stroke-width="4"/>'


_MARKS = {"steps": _steps, "points": _points, "bars": _bars}
