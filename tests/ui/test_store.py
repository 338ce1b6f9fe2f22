import weakref

import pandas as pd

from survcore.analysis import Analysis, Source
from survcore.sections.catalog import PARTS
from survcore.ui.store import Store, Visit, memory_of


def visit():
    return Visit(Source.open("a.csv", b"Hours,Status\n10,Failed\n20,Failed\n30,Running\n40,Failed\n"))


def held(store, keys):
    return [key for key in keys if store.get(key)]


def test_the_visit_left_alone_for_longest_goes():
    store = Store(most_visits=2)
    store.put("a", visit())
    store.put("b", visit())
    store.get("a")
    store.put("c", visit())
    assert held(store, "abc") == ["a", "c"]


def test_a_visit_without_data_goes_before_one_with_data():
    store = Store(most_visits=2)
    for key, coming in {"a": visit(), "b": Visit(), "c": visit()}.items():
        store.put(key, coming)
    assert held(store, "abc") == ["a", "c"]


def test_size_is_bounded_too_but_the_newest_visit_always_stays():
    store = Store(most_bytes=1)
    store.put("a", visit())
    store.put("b", visit())
    assert held(store, "ab") == ["b"]


def test_data_that_go_take_every_result_with_them():
    store = Store()
    store.put("a", visit())
    for part in PARTS.values():
        part(Analysis(store.get("a").source))
    data = weakref.ref(store.get("a").source.reading.data)
    store.put("a", visit())
    assert data() is None


def test_a_visit_that_no_tab_has_open_goes_before_an_older_one_that_is_open():
    store = Store(most_visits=2, is_open=lambda key: key == "a")
    for key in "abc":
        store.put(key, visit())
    assert held(store, "abc") == ["a", "c"]


def test_the_cells_of_a_file_count_at_their_unpacked_size_and_once_however_many_share_them():
    rows = 20_000
    frame = pd.DataFrame({"Hours": range(1, rows + 1), "Status": "Failed"} | {f"Note {n}": "x" * 150 for n in range(9)})
    source = Source.open("a.parquet", frame.to_parquet())
    assert len(source.content) < 9 * 150 * rows / 100
    assert memory_of([Visit(source)]) == memory_of([Visit(source), Visit(source)]) > 9 * 150 * rows
