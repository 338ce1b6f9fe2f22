"""Numbers and lists as a reader sees them. Nothing here ever writes "nan" or "inf"."""

import math
from collections.abc import Callable, Iterable

MISSING = "–"
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def superscript(power: int) -> str:
    """A whole number in raised digits, as in "⁻¹²"."""
    return str(power).translate(_SUPERSCRIPT)


def number(value: float, digits: int | None = None, *, missing: str = MISSING) -> str:
    """The value to so many significant digits, with thousands separators.

    By default an estimate gets three, as in "2,240". A value that looks exact, as a count or a typed age does, is
    left as it is: one that is a whole number of quarters, or has no more than four digits.
    """
    if not math.isfinite(value):
        return missing
    if value == 0:
        return "0"
    digits = digits or _usual_digits(value)
    scientific = f"{value:.{digits - 1}e}"
    mantissa, exponent = scientific.split("e")
    power = int(exponent)
    if not -6 <= power < 12:
        return f"{_trimmed(mantissa)}×10{superscript(power)}"
    return _trimmed(f"{float(scientific):,.{max(digits - 1 - power, 0)}f}")


def _usual_digits(value: float) -> int:
    if 1 <= abs(value) < 1e12 and float(4 * value).is_integer():
        return 14
    return 4 if math.isclose(value, float(f"{value:.3e}"), rel_tol=1e-12) else 3


def precise_number(value: float) -> str:
    """The value to four digits, or more to keep its whole part, as a result prints its parameters: 134,651."""
    whole_digits = len(f"{abs(value):.0f}") if abs(value) < 1e12 else 0
    return number(value, max(4, whole_digits))


def number_beside(value: float, target: float, text: Callable[[float, int], str] = number) -> str:
    """The value to three digits, or to as many as keep it on its own side of the target: 7,496 beside 7,500."""
    for digits in range(3, 13):
        rounded = float(f"{value:.{digits - 1}e}")
        if (rounded > target, rounded < target) == (value > target, value < target):
            break
    return text(value, digits)


def _trimmed(digits: str) -> str:
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def percent(fraction: float, digits: int = 3, *, missing: str = MISSING) -> str:
    """A percentage. Near 100% it gains digits, so that 99.98% never reads as 100%."""
    if not math.isfinite(fraction):
        return missing
    if 1 - 1e-9 < fraction < 1 - 1e-13:
        return ">99.9999999%"
    if 0.99 < fraction < 1 - 1e-13:
        digits = max(digits, 1 - math.floor(math.log10(1 - fraction)))
    return f"{number(100 * fraction, digits)}%"


def p_value(p: float) -> str:
    """As in "p = 0.034", or "p < 0.0001"."""
    return "p < 0.0001" if p < 1e-4 else f"p = {number(p, 2)}"


def counted(count: float, noun: str, plural: str = "") -> str:
    """As in "1 failure", "1,697 suspensions"."""
    return f"{count:,.0f} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 6, last: str = "and") -> str:
    """As in "A, B and C", cut to "A, B and 4 more" if long."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    separator = "; " if any(", " in word for word in words) else ", "  # as in "170 °C, 300 V; 180 °C, 200 V and …"
    return f"{separator.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def with_unit(age: float, unit: str, *, missing: str = "not reached") -> str:
    """As in "13,600 km", or "1 year"."""
    return f"{number(age)} {singular(unit) if number(age) == '1' else unit}".strip() if math.isfinite(age) else missing


def singular(unit: str) -> str:
    """As in "month" for "months"."""
    return unit.removesuffix("s") if unit.isalpha() and len(unit) > 3 else unit


def b_life(fraction: float) -> str:
    """As in "B10" for the age by which a tenth has failed."""
    return f"B{number(100 * fraction, 4)}"
