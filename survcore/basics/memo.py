"""Remembering results beside the frozen value that they came from, so that they go when it goes."""

import functools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_REMEMBERED = 24
_lock = threading.Lock()


def recall(owner: object, topic: Hashable, key: Hashable, compute: Callable[[], Any]) -> Any:
    """What `compute` gave for this key before, or gives now. The owner keeps the latest results of each topic."""
    with _lock:
        results = vars(owner).setdefault("_memo", {}).setdefault(topic, OrderedDict())
        if key in results:
            results.move_to_end(key)
            return results[key]
    result = compute()
    with _lock:
        results[key] = result
        if len(results) > _MOST_REMEMBERED:
            results.popitem(last=False)
    return result


def remembered(function: Function) -> Function:
    """Cache a pure function on its first argument, a frozen object. The other arguments must be hashable."""

    @functools.wraps(function)
    def cached(owner: object, *args: Hashable, **options: Hashable) -> Any:
        key = args, tuple(sorted(options.items()))
        return recall(owner, function, key, lambda: function(owner, *args, **options))

    return cast(Function, cached)
