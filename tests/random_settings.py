"""Settings drawn at random from what their annotations allow, so that a new setting is swept without being listed."""

from dataclasses import fields, is_dataclass

import numpy as np

from survcore.analysis import Settings
from survcore.analysis.settings.rules import OneOf, shapes

_TEXTS = ["", "3.2", "814", "2024-01-01", "2025-06-30", "not a number"]


def random_settings(analysis, random, change=0.3):
    """Any view, with each other setting changed by this chance. Ages lie around those of the data, and past them."""
    return _group(Settings, analysis, random, change)


def _group(kind, analysis, random, change):
    changed = {}
    for field in fields(kind):
        shape = shapes(kind)[field.name]
        if is_dataclass(shape.kind) and shape.many:
            changed[field.name] = tuple(_group(shape.kind, analysis, random, change) for _ in range(random.integers(2)))
        elif is_dataclass(shape.kind):
            changed[field.name] = _group(shape.kind, analysis, random, change)
        elif field.name == "groups":
            changed["groups"] = tuple(name for name in analysis.all_groups if random.random() < change)
        elif field.name == "view" or (field.name != "sections" and random.random() < change):
            values = [_value(shape, analysis, random) for _ in range(random.integers(1, 5))]
            changed[field.name] = tuple(dict.fromkeys(values)) if shape.many else values[0]
    return kind(**changed)


def _value(shape, analysis, random):
    rule = shape.rule
    if isinstance(rule, OneOf):
        return str(random.choice(list(rule.table)))
    if shape.kind is bool:
        return bool(random.integers(2))
    if shape.kind is str:
        return str(random.choice(_TEXTS))
    if shape.kind is int:
        return int(np.clip(random.choice([0, 1, 2, 7, 30]), rule.least, rule.most))
    if rule.most < 1e20:
        return float(random.choice([rule.least, rule.most, *random.uniform(rule.least, rule.most, 4)])) or rule.most
    age = random.choice(analysis.data.age) * random.choice([0, 0.01, 0.5, 1, 1, 1, 1.1, 3, 1000])
    return float(np.clip(age, rule.least, rule.most)) or (1.0 if rule.above else 0.0)
