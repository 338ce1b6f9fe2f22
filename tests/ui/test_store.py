import weakref

from survcore.analysis import Analysis, Source
from survcore.sections.catalog import PARTS
from survcore.ui.store import Store, Visit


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
