"""Caching results on the frozen value that they came from, so that they go when it goes."""

import functools
import inspect
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_MAX_CACHED = 24
_lock = threading.Lock()


class _Cache(dict[Hashable, OrderedDict[Hashable, Any]]):
    """An owner's results, by topic. A pickled or deep-copied owner starts with none."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Cache, ()


def get_or_compute(owner: object, topic: Hashable, key: Hashable, compute: Callable[[], Any]) -> Any:
    """What `compute` gave for this key before, or gives now. The owner keeps the latest results of each topic."""
    with _lock:
        results = vars(owner).setdefault("_memo", _Cache()).setdefault(topic, OrderedDict())
        if key in results:
            results.move_to_end(key)
            return results[key]
    result = compute()
    with _lock:
        results[key] = result
        if len(results) > _MAX_CACHED:
            results.popitem(last=False)
    return result


def cached_keys(owner: object, topic: Hashable) -> list[Any]:
    """The keys for which the owner holds a result of this topic. Nothing is computed."""
    with _lock:
        return list(vars(owner).get("_memo", {}).get(topic, ()))


def is_cached(function: Callable[..., Any], owner: object, *args: Hashable, **options: Hashable) -> bool:
    """Whether this call of a `cached_on_owner` function would return at once."""
    return (args, tuple(sorted(options.items()))) in cached_keys(owner, inspect.unwrap(function))


def cached_on_owner(function: Function) -> Function:
    """Cache a pure function on its first argument, a frozen object. The other arguments must be hashable."""
    topic = inspect.unwrap(function)

    @functools.wraps(function)
    def cached(owner: object, *args: Hashable, **options: Hashable) -> Any:
        key = args, tuple(sorted(options.items()))
        return get_or_compute(owner, topic, key, lambda: function(owner, *args, **options))

    return cast(Function, cached)
