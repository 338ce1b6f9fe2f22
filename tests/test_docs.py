"""Every Python sample in the docs runs, and every link leads somewhere."""

import re
import shutil
from pathlib import Path

import pytest

import survcore

ROOT = Path(__file__).resolve().parents[1]
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def samples(doc):
    return re.findall(r"^```python\n(.*?)^```", doc.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def anchors(doc):
    headings = re.findall(r"^#+ (.*)", doc.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("doc", [doc for doc in DOCS if samples(doc)], ids=lambda doc: doc.name)
def test_the_samples_run(doc, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets" / "examples", tmp_path / "assets" / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for sample in samples(doc):
        exec(compile(sample, doc.name, "exec"), names)
    assert names.keys() - {"__builtins__"}


@pytest.mark.parametrize("doc", DOCS, ids=lambda doc: doc.name)
def test_links_and_named_files_exist(doc):
    text = doc.read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub("`[^`]*`", "", text)):
        target = doc.parent / file if file else doc
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
    for path in re.findall(r"`((?:tests|survcore|benchmarks|scripts)/[\w/.]+)", text):
        assert (ROOT / path).exists(), path


def test_every_public_name_is_documented():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in survcore.__all__ if not re.search(rf"`(sc\.)?{name}\b", reference)] == []
