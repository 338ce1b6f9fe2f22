"""`help()` is enough to use the library: everything public names its parameters and has an example that runs."""

import doctest
import inspect
import re

import numpy as np
import pandas as pd
import pytest

import survcore as sc


def public_callables():
    for name in sc.__all__:
        member = getattr(sc, name)
        if callable(member):
            yield name, member
        if inspect.isclass(member) and not issubclass(member, str | Exception):
            for method, value in inspect.getmembers(member, inspect.isroutine):
                if not method.startswith("_") and not inspect.ismethoddescriptor(value):
                    yield f"{name}.{method}", value


PUBLIC = dict(public_callables())


@pytest.mark.parametrize("name", PUBLIC)
def test_it_names_its_parameters_and_its_result(name):
    member, text = PUBLIC[name], inspect.getdoc(PUBLIC[name]) or ""
    assert "\nExamples\n" in text
    if not inspect.isclass(member):
        described = set(re.findall(r"\w+", " ".join(re.findall(r"^([\w, *]+?)(?: :.*)?$", text, re.MULTILINE))))
        assert set(inspect.signature(member).parameters) - {"self"} <= described
        assert "\nReturns\n" in text


@pytest.mark.parametrize("name", PUBLIC)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"sc": sc, "np": np, "pd": pd}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]) or "", names, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert attempted
    assert not failed
