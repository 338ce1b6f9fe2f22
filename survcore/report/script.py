"""A short Python script that works a report's figures out again, through the public API alone."""

import pprint
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from textwrap import indent

from survcore.analysis import Analysis, Source
from survcore.analysis.unit_factors import age_factors
from survcore.errors import NotEstimable
from survcore.report.script_steps import STEPS, Steps
from survcore.report.script_steps.lines import WHOLE_FILE
from survcore.sections.catalog import reported_parts
from survcore.version import __version__

_OPENING = '''"""The main figures of a report by survcore {version}. Usage: python THIS_SCRIPT [{usage}]"""

import sys
from math import inf
from pathlib import Path

import pandas as pd

import survcore as sc

{reading}
level = {level!r}
pd.set_option("display.max_rows", 200, "display.max_columns", None, "display.width", 160)
'''
_ONE_FILE = """NAME = {name!r}
MAPPING = {mapping}

file = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name(NAME)
if not file.exists():
    sys.exit(f"Put {{NAME}} beside this script, or give its path. The Report page offers it as Data file.")
reading = sc.read(file, MAPPING)"""
_COMPARED_FILES = """NAMES = {names!r}
# Each group's file, and how it is read.
GROUPS = {groups}

files = {{name: Path(__file__).with_name(name) for name in NAMES}} | dict(zip(NAMES, map(Path, sys.argv[1:])))
for name, file in files.items():
    if not file.exists():
        sys.exit(f"Put {{name}} beside this script, or give the paths of {{NAMES}}. The Report page offers the files.")
readings = {{group: sc.read(files[name], mapping) for group, (name, mapping) in GROUPS.items()}}
reading = sc.combine_readings(readings{factors})"""
_UNITS = """units = reading.data
groups = {str(name): data for name, data in units.by_group().items()}
print(units)
"""
_SHOWN = """shown = units.to_frame().assign(group=units.group.astype(str))
units = sc.LifeData(**shown[shown["group"].isin({names!r})])
"""


def script(analysis: Analysis) -> bytes:
    """Write the script. Users' text goes in only through `repr`, and never in a comment."""
    source = analysis.source
    usage, reading = ("DATA_FILE ...", _compared_files(source)) if source.compared else ("DATA_FILE", _one_file(source))
    pieces = [_OPENING.format(version=__version__, usage=usage, reading=reading, level=analysis.level)]
    if analysis.reading.data is not None:
        pieces.append(_UNITS)
        if len(analysis.groups) < len(analysis.all_groups):
            pieces.append(_SHOWN.format(names=list(analysis.groups)))
    for part in reported_parts(analysis):
        if part.name in STEPS and (section := part(analysis)) and section.tone != "refused":
            with suppress(NotEstimable):
                code = "".join(_loops(STEPS[part.name](analysis)))
                if code:
                    pieces.append(f'print("\\n== {part.title} ==")\n{code}')
    return "\n".join(pieces).encode()


def _one_file(source: Source) -> str:
    return _ONE_FILE.format(name=_base_name(source), mapping=_as_code(source.reading.mapping, "MAPPING = "))


def _compared_files(source: Source) -> str:
    groups = {file.label: (_base_name(file), file.reading.mapping) for file in source.files}
    factors = age_factors({file.label: file.reading for file in source.files})
    return _COMPARED_FILES.format(
        names=list(dict.fromkeys(name for name, _ in groups.values())),
        groups=_as_code(groups, "GROUPS = "),
        factors=f", factors={factors!r}" if factors else "",
    )


def _base_name(file: Source) -> str:
    return file.name.replace("\\", "/").rpartition("/")[2] or "data"


def _as_code(value: object, after: str) -> str:
    return pprint.pformat(value, width=100, sort_dicts=False).replace("\n", "\n" + " " * len(after))


def _loops(steps: Steps) -> Iterator[str]:
    """Yield the code for the steps, with one loop over neighbouring groups that take the same lines."""
    for lines, alike in groupby(steps, key=lambda step: step[1]):
        code, names = "".join(f"{line}\n" for line in lines), [name for name, _ in alike]
        if WHOLE_FILE in names:
            yield code
        elif named := [name for name in names if name is not None]:
            yield f"for name in {named!r}:\n" + indent(f"data = groups[name]\nprint(name)\n{code}", " " * 4)
        if None in names:
            yield f'data = units\nprint("All together")\n{code}'
