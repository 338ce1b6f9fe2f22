"""The fonts that come with survcore, so that no script turns into boxes on a machine that has none for it."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

FAMILY = "Noto Sans"
_PACKAGES = ("manimgx_fonts", "noto_cjk_sans_jp_regular")


@cache
def font_folders() -> list[str]:
    found = [find_spec(package) for package in _PACKAGES]
    return [str(Path(package.origin).parent) for package in found if package and package.origin]
