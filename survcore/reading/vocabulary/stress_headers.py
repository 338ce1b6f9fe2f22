"""What a column's header says of a stress: its kind, its unit, and a temperature's scale."""

import re
import unicodedata
from dataclasses import dataclass

from survcore.reading.vocabulary.words import STRESS_UNITS

TEMPERATURE, HUMIDITY, MECHANICAL, OTHER = "temperature", "humidity", "mechanical", "other"

_WORDS = {  # how a word begins, without accents
    TEMPERATURE: (
        r"temp(?!s$|o$)|tmp$|deg(?:rees?)?[cfk]$|celsius|centigrade|fahrenheit|kelvin|oven|ambient|junction|t[ajc]$"
        r"|темп|.*温度"
    ),
    HUMIDITY: r"humid|rh$|moisture|.*feucht|humed|umid|влажн|.*湿度",
    MECHANICAL: (
        r"stress|strain|load|force|torque|amplitude|[mg]pa$|ksi$|kn$|spannungsamp|kraft|contrainte|carga|esfuerzo"
    ),
}
_DIFFERENCE = r"delta|δ|dt$|swing|range|rise|amplitude|ramp|rate"  # of temperature, as in thermal cycling
_SCALES = {
    "celsius": r"(?:deg(?:rees?)?)?c|cel|celsius|centigrade|oc|tempc",
    "fahrenheit": r"(?:deg(?:rees?)?)?f|fahrenheit|tempf",
    "kelvin": r"(?:deg(?:rees?)?)?k|kelvins?|tempk",
}
_UNITS = {**STRESS_UNITS, "volt": "V", "v/mm": "V/mm", "mv/cm": "MV/cm", "gpa": "GPa", "kw": "kW"}
_WRITTEN_OUT = {"temp": "Temperature", "volts": "Voltage", "volt": "Voltage", "kv": "Voltage", "rh": "Humidity"}


@dataclass(frozen=True)
class Header:
    """`label` is the header without its unit. `scale` is a temperature's, or None if the header gives none."""

    label: str
    kind: str
    unit: str = ""
    scale: str | None = None

    @property
    def noun(self) -> str:
        """The label within a sentence: "voltage". One that may be a name or a symbol keeps its capitals."""
        return self.label.lower() if self.label[1:].islower() and len(self.label) > 3 else self.label


def read_header(header: str) -> Header:
    """Take a header such as "Temp (°C)", "DegreesC" or "voltage_kv_mm" apart."""
    words = _words(header)
    bracketed = re.search(r"[(\[]([^)\]]{1,12})[)\]]\s*$", header)
    label = _label(header[: bracketed.start()] if bracketed else header) or header
    scale = next((name for name, pattern in _SCALES.items() if any(re.fullmatch(pattern, w) for w in words)), None)
    has_degrees = bool(re.search(r"[°º]\s*[cfk]\b|[℃℉]", header, re.IGNORECASE))
    if _says(words, _WORDS[HUMIDITY]):
        return Header(label, HUMIDITY, "% RH" if "%" in header else "")
    if has_degrees or _says(words, _WORDS[TEMPERATURE]) or (scale and ("t" in words or "degrees" in words)):
        if not _says(words, _DIFFERENCE):
            return Header("Temperature" if _is_only_a_unit(words) else label, TEMPERATURE, scale=scale)
        return Header(label, OTHER, bracketed[1].strip() if bracketed else "")
    if bracketed:
        written = bracketed[1].strip(" -")
        unit = _UNITS.get(written.lower(), written) if len(written) > 1 else written
    else:
        endings = ["/".join(words[-2:]), "".join(words[-2:]), "".join(words[-1:])]
        unit = next((_UNITS[ending] for ending in endings if ending in _UNITS and ending not in ("c", "k")), "")
    is_mechanical = _says(words, _WORDS[MECHANICAL]) and not _says(words, r"volt|[km]?v$|curr")
    return Header(label, MECHANICAL if is_mechanical else OTHER, unit)


def _label(header: str) -> str:
    """Without a closing unit, with a capital, and with a common short form written out."""
    parts = header.replace("_", " ").split()
    while len(parts) > 1 and parts[-1].lower().lstrip("°º") in {*_UNITS, "f", "mm", "cm", "%", "deg"}:
        parts.pop()
    label = re.sub(r"(?i)^(stress|test) (?=temp|volt|humid|current)", "", " ".join(parts))
    return _WRITTEN_OUT.get(label.lower().rstrip("."), label[:1].upper() + label[1:] if label.islower() else label)


def _words(header: str) -> list[str]:
    """In lower case and without accents, with "DegreesC" as two."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKD", header.replace("º", "°")))
    plain = "".join(letter for letter in spaced if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain.casefold())


def _says(words: list[str], pattern: str) -> bool:
    return any(re.match(pattern, word) for word in words)


def _is_only_a_unit(words: list[str]) -> bool:
    return all(re.fullmatch("|".join([*_SCALES.values(), "deg(?:rees?)?"]), word) for word in words)
